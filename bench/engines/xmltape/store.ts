import { type OpenOptions, openStore, type Store } from 'xmltape';
import { type Command, nodeCommand, runCommand } from '../../command.js';
import { folderBytes } from '../../files.js';
import { projectPath } from '../../project.js';
import type { BuildFigures } from '../engine.js';

export interface Layout {
  pageSize?: number;
  compress?: boolean;
  textIndex?: boolean;
}

export interface BuiltStore {
  path: string;
  build: BuildFigures & { storeBytes: number };
}

export async function buildStore(
  xmlPath: string,
  path: string,
  layout: Layout & { multi?: boolean } = {},
): Promise<BuiltStore> {
  const script = projectPath('bench/out/engines/xmltape/build.js');
  const { output, peakMemoryBytes } = await runCommand(
    nodeCommand(script, xmlPath, path, JSON.stringify(layout)),
  );
  return { path, build: { ms: Number(output), peakMemoryBytes, storeBytes: folderBytes(path) } };
}

/** Opens the store with an empty buffer and no result cache. */
export function openUncached({ path }: Pick<BuiltStore, 'path'>, options: OpenOptions = {}): Store {
  return openStore(path, { ...options, cache: false });
}

export function withStore<Result>(
  built: Pick<BuiltStore, 'path'>,
  use: (store: Store) => Result,
  options?: OpenOptions,
): Result {
  const store = openUncached(built, options);
  try {
    return use(store);
  } finally {
    store.close();
  }
}

/** `xmltape query`, as a user runs it, except that no earlier result is reused. */
export function queryCommand({ path }: BuiltStore, xpath: string, ...flags: string[]): Command {
  return nodeCommand(projectPath('dist/cli/main.js'), 'query', path, xpath, '--no-cache', ...flags);
}
