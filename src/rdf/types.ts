import type * as RDF from '@rdfjs/types';
import type { BuildProgress } from '../input/sources/inputs.js';
import type { PassedOver } from '../input/sources/passed-over.js';
import type { VerifyReport } from '../storage/pages/verify-pages.js';
import type { Term } from './terms.js';

export type { PassedOver, Term };

export type RdfFormat = 'rdfxml' | 'turtle' | 'ntriples' | 'nquads';

/** The path of a file or a folder, an array of them, any other sequence of bytes or text, or RDF/JS quads. */
export type RdfInput =
  | string
  | readonly string[]
  | Iterable<Uint8Array | string>
  | AsyncIterable<Uint8Array | string>
  | Iterable<RDF.Quad>
  | AsyncIterable<RDF.Quad>
  | RDF.Stream;

export type Graph = RDF.NamedNode | RDF.BlankNode | RDF.DefaultGraph;

export interface GraphOptions {
  /** Stops the change with the code `ABORTED`. The store stays as it was. */
  signal?: AbortSignal;
}

export interface UpdateOptions extends GraphOptions {
  /** The default is by the file's ending, and failing that by its first bytes. */
  format?: RdfFormat;
  /** For relative IRIs. The default is each file's own `file:` URL. */
  baseIri?: string;
  /** Where the statements go that name no graph: a graph, or a valid time such as `urn:valid:2011`. */
  graph?: Graph;
  /** Overrides the encoding that a file declares. */
  encoding?: string;
  /** Takes the blank labels in files for the store's own, in place of giving each file new nodes. */
  keepLabels?: boolean;
  /** Called when an input folder holds files that are not taken. The default emits a process warning. */
  onPassOver?: (report: PassedOver) => void;
  onProgress?: (progress: BuildProgress) => void;
}

export interface LoadOptions extends UpdateOptions {
  /** A power of two from 512 to 65,536. The default is 4,096. */
  pageSize?: number;
}

/** The removals come first, so a statement that is in both stays. */
export interface Update {
  remove?: RdfInput;
  add?: RdfInput;
}

/** The statements that the store gained and lost. */
export interface ChangeReport {
  added: number;
  removed: number;
}

export interface RdfOpenOptions {
  /** The size of the LRU buffer, at least 4. The default is 80 MiB of pages, allocated as they are used. */
  bufferPages?: number;
}

/** At most one. A time is a year, an ISO date, or an interval such as `2002/2012` or `2020-03-01/..`. */
export interface TimeConstraint {
  /** Holds on that day, or at some time in that year. */
  at?: string;
  /** Holds at some time in the interval. */
  during?: string;
  /** Holds on every day of the interval. */
  throughout?: string;
}

/** How a pattern with a time constraint is matched. `match-first` uses no time index, and is never chosen. */
export type TimePlan = 'auto' | 'cross' | 'two-level' | 'match-first';

export interface SparqlOptions extends TimeConstraint {
  plan?: TimePlan;
  baseIri?: string;
  /** The IRIs of the store's graphs to use, in place of the query's FROM and FROM NAMED. */
  defaultGraphs?: readonly string[];
  namedGraphs?: readonly string[];
  timeoutMs?: number;
}

export type ResultFormat = 'table' | 'json' | 'csv' | 'tsv' | 'ntriples' | 'rdfxml';

/** By variable name, without the `?`. An unbound variable is `undefined`. */
export type Bindings = Readonly<Record<string, Term | undefined>>;

interface Serializable {
  /** The result as text, in pieces. `ntriples` and `rdfxml` are for graphs, which the others show as three columns. */
  serialize(format: ResultFormat): Iterable<string>;
  /** The rows or triples given so far by the latest iteration or serialisation. */
  readonly rows: number;
}

/** Nothing is evaluated until it is iterated, and leaving the loop stops the work. */
export interface SelectResult extends Serializable, Iterable<Bindings> {
  readonly type: 'select';
  readonly variables: readonly string[];
}

export interface AskResult extends Serializable {
  readonly type: 'ask';
  readonly value: boolean;
}

/** Of CONSTRUCT and DESCRIBE. */
export interface GraphResult extends Serializable, Iterable<RDF.Quad> {
  readonly type: 'graph';
}

export type SparqlResult = SelectResult | AskResult | GraphResult;

export interface SparqlPlanStep {
  /** A triple pattern, or what else the step does. */
  step: string;
  access: string;
  estimatedRows: number;
  actualRows: number;
}

/** A query's plan, after running it. */
export interface SparqlPlan {
  /** The time plans that ran, joined by `+`, or `none` without a time constraint. */
  plan: string;
  rows: number;
  logicalReads: number;
  physicalReads: number;
  steps: SparqlPlanStep[];
}

export interface RdfInfo {
  formatVersion: number;
  pageSize: number;
  parts: number;
  /** A triple counts once for each graph that it is in, and each time that it has. */
  statements: number;
  /** Those with a valid time. */
  timedStatements: number;
  namedGraphs: number;
  /** In the dictionary, which keeps the terms of removed statements until their part is rewritten. */
  terms: number;
  storeBytes: number;
  /** Bytes by tape. */
  tapes: Record<string, number>;
}

type Wanted = RDF.Term | null;

export interface RdfStore extends RDF.Source {
  /** For a query of any form. */
  query(sparql: string, options?: SparqlOptions): SparqlResult;
  /** Each of these refuses the other forms. `construct` takes DESCRIBE too. */
  select(sparql: string, options?: SparqlOptions): SelectResult;
  ask(sparql: string, options?: SparqlOptions): boolean;
  construct(sparql: string, options?: SparqlOptions): GraphResult;
  explain(sparql: string, options?: SparqlOptions): SparqlPlan;
  /** As RDF/JS has it. A triple with valid times is one quad of the default graph. */
  match(
    subject?: Wanted,
    predicate?: Wanted,
    object?: Wanted,
    graph?: Wanted,
  ): RDF.Stream & AsyncIterable<RDF.Quad>;
  /** Exactly the number of quads that `match` gives. */
  countQuads(subject?: Wanted, predicate?: Wanted, object?: Wanted, graph?: Wanted): number;
  /** As they were added: a statement with a valid time has that as its fourth term. */
  statements(
    subject?: Wanted,
    predicate?: Wanted,
    object?: Wanted,
    graph?: Wanted,
    time?: TimeConstraint,
  ): Iterable<RDF.Quad>;
  /** The members of a Bag, Seq or Alt, in the order of `rdf:_1`, `rdf:_2` and so on. */
  members(container: RDF.Term, graph?: Graph): Term[];
  /** The named graphs, empty ones too. */
  graphs(): Iterable<RDF.NamedNode | RDF.BlankNode>;
  /** Every statement as N-Quads, in pieces. */
  dump(): Iterable<string>;
  info(): RdfInfo;
  /** False once the store has been written since it was opened. Open it again to see the change. */
  isCurrent(): boolean;
  /** Reads every page from the disk, and checks the trees and the filters against each other. */
  verify(): VerifyReport;
  close(): void;
}
