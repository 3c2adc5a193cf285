/** The names of the options that each call of the RDF library takes. */

import type { OptionNames } from '../../support/option-names.js';
import type {
  GraphOptions,
  LoadOptions,
  RdfOpenOptions,
  SparqlOptions,
  TimeConstraint,
  UpdateOptions,
} from '../types.js';

export const GRAPH_OPTIONS: OptionNames<GraphOptions> = { signal: true };

export const UPDATE_OPTIONS: OptionNames<UpdateOptions> = {
  ...GRAPH_OPTIONS,
  format: true,
  baseIri: true,
  graph: true,
  encoding: true,
  keepLabels: true,
  onPassOver: true,
  onProgress: true,
};

export const LOAD_OPTIONS: OptionNames<LoadOptions> = { ...UPDATE_OPTIONS, pageSize: true };

export const OPEN_OPTIONS: OptionNames<RdfOpenOptions> = { bufferPages: true };

export const TIME_OPTIONS: OptionNames<TimeConstraint> = { at: true, during: true, throughout: true };

export const SPARQL_OPTIONS: OptionNames<SparqlOptions> = {
  ...TIME_OPTIONS,
  plan: true,
  baseIri: true,
  defaultGraphs: true,
  namedGraphs: true,
  timeoutMs: true,
};
