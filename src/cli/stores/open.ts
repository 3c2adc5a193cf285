import { statSync } from 'node:fs';
import { openStore, type QueryOptions, type Store, type Strategy } from '../../index.js';
import { toXmlTapeError, XmlTapeError } from '../../support/errors.js';
import { shellPath } from '../../support/format.js';
import { type Arguments, FEWEST_BUFFER_PAGES } from '../arguments.js';
import { printDiagnostic } from '../output.js';
import { contentFlags, refuseReadingFlags } from './file-flags.js';
import { hasTextIndex } from './read-store.js';

/** Returns the store folder for the first operand, which is a store or an XML file. A file is indexed if needed. */
export function locateStore(args: Arguments): Promise<string> {
  const [path] = args.operands;
  return findStore(path, args).catch((error: unknown) => {
    throw toXmlTapeError(error, `open ${path}`);
  });
}

async function findStore(path: string, args: Arguments): Promise<string> {
  const textIndex = args.has('text-index');
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats?.isDirectory()) {
    refuseReadingFlags(args);
    if (!textIndex || hasTextIndex(path)) return path;
    throw new XmlTapeError(
      'INVALID_ARGUMENT',
      `${path} has no text index, and here --text-index builds one only for a FILE\n` +
        `Add one with: xmltape rebuild ${shellPath(path)} --text-index`,
    );
  }
  if (path === '-' || (stats && !stats.isFile())) {
    throw new XmlTapeError(
      'INVALID_ARGUMENT',
      `${path} is a stream, not a store or a file\nIndex it first: xmltape index - -o STORE`,
    );
  }
  const { findCurrentStore, namedStore, stateOf } = await import('./default-stores.js');
  if (stats) {
    const flags = contentFlags(args);
    const current = findCurrentStore(path, flags);
    if (current && current.flags !== flags)
      printDiagnostic(`Using ${current.store}, which was indexed with ${current.flags}`);
    if (current && (!textIndex || hasTextIndex(current.store))) return current.store;
    return (await import('./first-use.js')).indexOnFirstUse(path, args);
  }
  const advice = stateOf(namedStore(path))
    ? `Did you mean ${namedStore(path)}?`
    : "Give an XML file, or a folder that 'xmltape index' wrote.";
  throw new XmlTapeError('STORE_NOT_FOUND', `there is no store or file at ${path}\n${advice}`);
}

/** Opens the store that the first operand names, calls `use` with it and its folder, and closes it. */
export async function withStore<Result>(
  args: Arguments,
  use: (store: Store, storePath: string) => Result | Promise<Result>,
): Promise<Result> {
  const options = {
    bufferPages: args.integer('buffer-pages', FEWEST_BUFFER_PAGES),
    cache: !args.has('no-cache'),
    // The process ends after one query, so caching its result would gain nothing.
    cacheBytes: 0,
  };
  const storePath = await locateStore(args);
  const store = openStore(storePath, options);
  try {
    return await use(store, storePath);
  } finally {
    store.close();
  }
}

export function queryOptions(args: Arguments): QueryOptions {
  return {
    limit: args.integer('limit'),
    offset: args.integer('offset'),
    variables: Object.fromEntries(
      Object.entries(args.pairs('var')).map(([name, value]) => [name.replace(/^\$/, ''), value]),
    ),
    namespaces: args.pairs('ns'),
    ignoreNamespaces: args.has('ignore-ns'),
    timeoutMs: args.integer('timeout'),
    strategy: args.string('strategy') as Strategy | undefined,
  };
}
