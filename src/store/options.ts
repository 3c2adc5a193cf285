/** The names of the options that each call of the XML library takes. */

import type { OptionNames } from '../support/option-names.js';
import type {
  AddOptions,
  BuildOptions,
  ExportOptions,
  OpenOptions,
  QueryOptions,
  RemoveOptions,
  TuneOptions,
} from './types.js';

export const REMOVE_OPTIONS: OptionNames<RemoveOptions> = { signal: true };

export const ADD_OPTIONS: OptionNames<AddOptions> = {
  ...REMOVE_OPTIONS,
  name: true,
  skipBad: true,
  onSkip: true,
  onPassOver: true,
  dtd: true,
  encoding: true,
  recover: true,
  onRepair: true,
  onProgress: true,
};

export const BUILD_OPTIONS: OptionNames<BuildOptions> = { ...ADD_OPTIONS, pageSize: true, compress: true };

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

export const EXPORT_OPTIONS: OptionNames<ExportOptions> = {
  ...QUERY_OPTIONS,
  fields: true,
  format: true,
  separator: true,
  raw: true,
};
