/** Lists the option names of each call of the XML library, and validates a query's options. */

import { STRATEGIES } from '../query/twig/strategy.js';
import { check, checkCount, checkSwitch, checkTimeout, isRecord } from '../support/checks.js';
import type { OptionNames } from '../support/option-names.js';
import type {
  AddOptions,
  BuildOptions,
  ExportOptions,
  MergeOptions,
  OpenOptions,
  QueryOptions,
  RebuildOptions,
  RemoveOptions,
  SearchOptions,
  TableFolderOptions,
  TuneOptions,
  XQueryOptions,
} from './types.js';

export const REMOVE_OPTIONS: OptionNames<RemoveOptions> = { signal: true };

export const ADD_OPTIONS: OptionNames<AddOptions> = {
  ...REMOVE_OPTIONS,
  name: true,
  threads: true,
  include: true,
  skipBad: true,
  onSkip: true,
  onPassOver: true,
  onLowDisk: true,
  dtd: true,
  encoding: true,
  recover: true,
  split: true,
  multi: true,
  onRepair: true,
  onProgress: true,
};

export const BUILD_OPTIONS: OptionNames<BuildOptions> = {
  ...ADD_OPTIONS,
  pageSize: true,
  compress: true,
  textIndex: true,
  shard: true,
};

export const MERGE_OPTIONS: OptionNames<MergeOptions> = REMOVE_OPTIONS;

export const REBUILD_OPTIONS: OptionNames<RebuildOptions> = {
  ...REMOVE_OPTIONS,
  compress: true,
  textIndex: true,
  threads: true,
};

export const TUNE_OPTIONS: OptionNames<TuneOptions> = {
  ...REMOVE_OPTIONS,
  workload: true,
  timingMs: true,
  variables: true,
  namespaces: true,
  ignoreNamespaces: true,
};

export const OPEN_OPTIONS: OptionNames<OpenOptions> = { bufferPages: true, cache: true, cacheBytes: true };

export const QUERY_OPTIONS: OptionNames<QueryOptions> = {
  variables: true,
  namespaces: true,
  ignoreNamespaces: true,
  strategy: true,
  limit: true,
  offset: true,
  timeoutMs: true,
  cache: true,
};

export const SEARCH_OPTIONS: OptionNames<SearchOptions> = { ...QUERY_OPTIONS, in: true };

export const XQUERY_OPTIONS: OptionNames<XQueryOptions> = {
  variables: true,
  untypedVariables: true,
  namespaces: true,
  ignoreNamespaces: true,
  limit: true,
  timeoutMs: true,
  onTrace: true,
};

export const EXPORT_OPTIONS: OptionNames<ExportOptions & TableFolderOptions> = {
  ...QUERY_OPTIONS,
  fields: true,
  nested: true,
  tables: true,
  signal: true,
  format: true,
  xquery: true,
  onTrace: true,
  untypedVariables: true,
  sort: true,
  descending: true,
  separator: true,
  raw: true,
  excel: true,
  shard: true,
};

export function checkQueryOptions(options: QueryOptions): void {
  check(isRecord(options), 'the options', 'an object', options);
  const { variables, namespaces, strategy, limit, offset, timeoutMs } = options;
  if (limit !== Number.POSITIVE_INFINITY) checkCount('limit', limit);
  checkCount('offset', offset);
  checkSwitch('cache', options.cache);
  if (strategy !== undefined)
    check(STRATEGIES.includes(strategy), 'strategy', `one of ${STRATEGIES.join(', ')}`, strategy);
  checkTimeout(timeoutMs);
  checkEntries('variables', variables, ['string', 'number', 'boolean']);
  checkEntries('namespaces', namespaces, ['string']);
  check(
    namespaces?.[''] === undefined,
    'a prefix in namespaces',
    'a name, since XPath 1.0 has no default namespace',
    '',
  );
}

export function checkEntries(name: string, record: unknown, types: string[]): void {
  if (record === undefined) return;
  check(isRecord(record), name, 'an object', record);
  for (const [key, value] of Object.entries(record as object)) {
    check(types.includes(typeof value), `${name}.${key}`, `a ${types.join(' or ')}`, value);
  }
}
