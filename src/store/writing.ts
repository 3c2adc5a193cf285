/** The calls that write a store. A program that only queries never loads the builder or the XML parser. */

import type { ChangeSettings } from '../build/build-store.js';
import type { Input } from '../input/sources/inputs.js';
import { withStreams } from '../input/sources/stream-claims.js';
import { DEFAULT_PAGE_SIZE } from '../storage/pages/page.js';
import {
  check,
  checkCount,
  checkPath,
  checkSignal,
  checkSwitch,
  globList,
  guarded,
  isRecord,
} from '../support/checks.js';
import { warnOfUnknownOptions } from '../support/option-names.js';
import { parseShard } from '../support/shard.js';
import {
  ADD_OPTIONS,
  BUILD_OPTIONS,
  checkQueryOptions,
  MERGE_OPTIONS,
  REBUILD_OPTIONS,
  REMOVE_OPTIONS,
  TUNE_OPTIONS,
} from './options.js';
import type {
  AddOptions,
  BuildInput,
  BuildOptions,
  MergeOptions,
  RebuildOptions,
  RemoveOptions,
  TuneOptions,
  TuneReport,
} from './types.js';

function inputList(input: BuildInput): readonly Input[] {
  if (isRecord(input) && Symbol.asyncIterator in input) return [input];
  return pathList('the input', input);
}

function pathList(name: string, given: string | readonly string[]): readonly string[] {
  const paths = Array.isArray(given) ? given : [given];
  check(paths.length > 0, name, 'one path or more', 'an empty list');
  for (const path of paths) checkPath(name, path);
  return paths;
}

/** Checks the options, and leaves out any that are not public. */
function settingsFor(storePath: string, options: AddOptions): ChangeSettings {
  checkPath('the store', storePath);
  check(isRecord(options), 'the options', 'an object', options);
  const { dtd, encoding, name, recover, skipBad, onProgress, onRepair, onSkip, signal, threads } = options;
  for (const [option, value] of Object.entries({ encoding, name })) {
    check(value === undefined || (typeof value === 'string' && value !== ''), option, 'a name', value);
  }
  if (dtd !== undefined && dtd !== false) checkPath('dtd', dtd);
  checkSignal(signal);
  const { split, multi } = options;
  checkSwitch('split', split);
  checkSwitch('multi', multi);
  checkCount('threads', threads, 1);
  const include = globList(options.include);
  const callbacks = {
    onProgress: guarded('onProgress', onProgress),
    onRepair: guarded('onRepair', onRepair),
    onSkip: guarded('onSkip', onSkip),
    onPassOver: guarded('onPassOver', options.onPassOver),
    onLowDisk: guarded('onLowDisk', options.onLowDisk),
  };
  return { dtd, encoding, name, recover, skipBad, signal, threads, split, multi, include, ...callbacks };
}

/** Indexes XML into the folder `storePath`. Replaces any existing store there atomically. */
export async function buildIndex(
  input: BuildInput,
  storePath: string,
  options: BuildOptions = {},
): Promise<void> {
  return withStreams([input, storePath, options?.dtd], async (claimed) => {
    warnOfUnknownOptions(options, BUILD_OPTIONS);
    const inputs = inputList(claimed(input));
    const settings = settingsFor(storePath, options);
    const { pageSize = DEFAULT_PAGE_SIZE, compress, textIndex } = options;
    checkSwitch('textIndex', textIndex);
    const shard = parseShard(options.shard);
    const { buildStore } = await import('../build/build-store.js');
    await buildStore(inputs, storePath, { ...settings, pageSize, compress, textIndex, shard });
  });
}

/**
 * Joins stores into the folder `storePath` without parsing, and replaces any store there atomically. The
 * stores are taken in the order given, except that shards are sorted by number. They are left unchanged, and
 * can be deleted afterwards.
 */
export async function mergeStores(
  sources: readonly string[],
  storePath: string,
  options: MergeOptions = {},
): Promise<void> {
  warnOfUnknownOptions(options, MERGE_OPTIONS);
  const folders = pathList('a store to merge', sources);
  const { signal } = settingsFor(storePath, options);
  const { joinStores } = await import('../build/merge-stores.js');
  await joinStores(folders, storePath, signal);
}

/** Appends documents to a store atomically. A new document replaces any that has the same name. */
export async function addDocuments(
  storePath: string,
  input: BuildInput,
  options: AddOptions = {},
): Promise<void> {
  return withStreams([input, storePath, options?.dtd], async (claimed) => {
    warnOfUnknownOptions(options, ADD_OPTIONS);
    const inputs = inputList(claimed(input));
    const settings = settingsFor(storePath, options);
    const { addToStore } = await import('../build/build-store.js');
    await addToStore(inputs, storePath, settings);
  });
}

/** Removes documents by name, atomically. If any name is not in the store, nothing is removed. */
export async function removeDocuments(
  storePath: string,
  names: string | readonly string[],
  options: RemoveOptions = {},
): Promise<void> {
  warnOfUnknownOptions(options, REMOVE_OPTIONS);
  const list = pathList("a document's name", names);
  const settings = settingsFor(storePath, options);
  const { removeFromStore } = await import('../build/build-store.js');
  await removeFromStore(list, storePath, settings);
}

/**
 * Rewrites a store in the current format from its own tapes, atomically. The documents keep their names and
 * order. The space of removed documents is freed, and the results that `tuneStore` saved are dropped.
 */
export async function rebuildStore(storePath: string, options: RebuildOptions = {}): Promise<void> {
  warnOfUnknownOptions(options, REBUILD_OPTIONS);
  const { signal, threads } = settingsFor(storePath, options);
  const { compress, textIndex } = options;
  checkSwitch('textIndex', textIndex);
  checkSwitch('compress', compress);
  const { rewriteStore } = await import('../build/build-store.js');
  await rewriteStore(storePath, { compress, textIndex, signal, threads });
}

/**
 * Saves a workload's results in a store and calibrates its planner, atomically. Tuning can change a query's
 * speed, but never its result.
 */
export async function tuneStore(storePath: string, options: TuneOptions = {}): Promise<TuneReport> {
  warnOfUnknownOptions(options, TUNE_OPTIONS);
  const { signal } = settingsFor(storePath, options);
  const { workload, timingMs, variables, namespaces, ignoreNamespaces } = options;
  const isList = Array.isArray(workload) && workload.every((query) => typeof query === 'string');
  check(workload === undefined || isList, 'workload', 'a list of queries', workload);
  checkCount('timingMs', timingMs);
  checkQueryOptions({ variables, namespaces });
  const { tune } = await import('./tuning.js');
  return tune(storePath, { workload, timingMs, variables, namespaces, ignoreNamespaces, signal });
}
