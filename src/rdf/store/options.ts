/** Lists the option names of each call of the RDF library, and validates a query's options. */

import { check, checkTimeout, isRecord } from '../../support/checks.js';
import type { OptionNames } from '../../support/option-names.js';
import { hasScheme } from '../iri.js';
import { CONSTRAINTS, type TimeTest, timeTestOf } from '../match/pattern.js';
import type { Query } from '../sparql/algebra.js';
import type { RunSettings } from '../sparql/evaluate/run.js';
import type {
  GraphOptions,
  LoadOptions,
  RdfOpenOptions,
  SparqlOptions,
  TimeConstraint,
  TimePlan,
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
  recover: true,
  onRepair: true,
  include: true,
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
  unionGraph: true,
  timeoutMs: true,
};

const PLANS: readonly TimePlan[] = ['auto', 'cross', 'two-level', 'match-first'];

export function testOf(constraint: TimeConstraint): TimeTest | undefined {
  check(isRecord(constraint), 'the options', 'an object', constraint);
  const given = CONSTRAINTS.filter((name) => constraint[name] !== undefined);
  check(given.length < 2, 'the time constraint', 'one of at, during and throughout', given.join(' and '));
  if (given.length === 0) return undefined;
  const time = constraint[given[0]];
  check(typeof time === 'string', given[0], "a string such as '2011'", time);
  return timeTestOf(given[0], time as string);
}

export function checkedBase(options: SparqlOptions): string | undefined {
  check(isRecord(options), 'the options', 'an object', options);
  const { baseIri } = options;
  const isAbsolute = typeof baseIri === 'string' && hasScheme(baseIri);
  check(baseIri === undefined || isAbsolute, 'baseIri', 'an absolute IRI', baseIri);
  return baseIri;
}

export function settingsOf(query: Query, options: SparqlOptions): RunSettings {
  const { plan = 'auto', defaultGraphs, namedGraphs, unionGraph = false, timeoutMs } = options;
  check(PLANS.includes(plan), 'plan', `one of ${PLANS.join(', ')}`, plan);
  check(typeof unionGraph === 'boolean', 'unionGraph', 'true or false', unionGraph);
  checkTimeout(timeoutMs);
  for (const [name, iris] of Object.entries({ defaultGraphs, namedGraphs })) {
    const isList = Array.isArray(iris) && iris.every((iri) => typeof iri === 'string');
    check(iris === undefined || isList, name, 'a list of IRIs', iris);
  }
  const given = (defaultGraphs ?? namedGraphs) && {
    defaultGraphs: defaultGraphs ?? [],
    namedGraphs: namedGraphs ?? [],
  };
  const dataset = given ?? query.dataset;
  const isUnion = unionGraph && !dataset?.defaultGraphs.length;
  return { test: testOf(options), plan, dataset, isUnion, timeoutMs };
}
