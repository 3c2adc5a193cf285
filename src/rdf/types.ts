/** The public types of the RDF library. Start with `RdfStore`, at the end of this file. */

import type * as RDF from '@rdfjs/types';
import type { BuildProgress } from '../input/sources/inputs.js';
import type { PassedOver } from '../input/sources/passed-over.js';
import type { VerifyReport } from '../storage/commit/verify-pages.js';
import type { RepairKind } from '../xml/recover/repair.js';
import type { Term } from './terms.js';

export type { PassedOver, Term };

/** The RDF syntaxes that can be loaded. */
export type RdfFormat = 'rdfxml' | 'turtle' | 'ntriples' | 'nquads';

/**
 * The RDF to read: the path of a file or a folder, an array of such paths, any other sequence of bytes or
 * text, or RDF/JS quads.
 */
export type RdfInput =
  | string
  | readonly string[]
  | Iterable<Uint8Array | string>
  | AsyncIterable<Uint8Array | string>
  | Iterable<RDF.Quad>
  | AsyncIterable<RDF.Quad>
  | RDF.Stream;

/** The name of a graph, or the default graph. */
export type Graph = RDF.NamedNode | RDF.BlankNode | RDF.DefaultGraph;

/** The options of `createGraph`, `copyGraph` and `dropGraph`. Every other write takes them too. */
export interface GraphOptions {
  /** Aborting this signal fails the call with the code `ABORTED`, and leaves the store unchanged. */
  signal?: AbortSignal;
}

/** The options of `updateRdf`, which `loadRdf` takes too. */
export interface UpdateOptions extends GraphOptions {
  /** The input's syntax. By default it is detected from the file's extension, or else its first bytes. */
  format?: RdfFormat;
  /** The base for resolving relative IRIs. The default is each file's own `file:` URL. */
  baseIri?: string;
  /** The graph, or a valid time such as `urn:valid:2011`, for statements that name no graph. */
  graph?: Graph;
  /** Overrides the encoding that a file declares. */
  encoding?: string;
  /** Makes blank node labels refer to the store's blank nodes. By default, each added file gets new ones. */
  keepLabels?: boolean;
  /** Keeps the sound statements of a damaged file, instead of refusing it. It does not apply to `remove`. */
  recover?: boolean;
  /** With `recover`, this is called at the end of each file, once for each kind of fault in it. */
  onRepair?: (repair: RdfRepair) => void;
  /** Globs that choose the files of folders and archives. In an update that adds, they apply only to `add`. */
  include?: string | readonly string[];
  /** Called when an input folder holds files that are not read. The default emits a process warning. */
  onPassOver?: (report: PassedOver) => void;
  /** Called repeatedly with the current phase and the number of bytes read so far. */
  onProgress?: (progress: BuildProgress) => void;
}

/** The faults of RDF that `recover` gets past. docs/rdf-input.md says what happens to each. */
export type StatementFault =
  | 'bad-iri'
  | 'relative-iri'
  | 'bad-escape'
  | 'bad-language'
  | 'bad-time'
  | 'bad-byte'
  | 'unclosed-string'
  | 'unfinished-statement'
  | 'truncated-statement'
  | 'undeclared-prefix'
  | 'unsupported-syntax'
  | 'malformed-statement'
  | 'malformed-element'
  | 'stray-text'
  | 'bad-id'
  | 'repeated-id'
  | 'surrogate-escapes'
  | 'standard-prefix'
  | 'directive-dot'
  | 'byte-order-mark';

/** All the faults of one kind in one file. */
export interface RdfRepair {
  /** The name of the file. */
  document: string;
  /** The kind of fault. RDF/XML can also have those of XML. */
  kind: StatementFault | RepairKind;
  /** What was done, in the plural and with the first lines: "statements with an invalid IRI dropped (line 2)". */
  description: string;
  /** The number of such faults. */
  count: number;
  /** The line of the first of them, counted from 1. */
  line: number;
  /** Its column, if it is a fault of XML. */
  column?: number;
  /** What is wrong with the first of them, if the description does not say it all. */
  problem?: string;
}

/** The options of `loadRdf`. */
export interface LoadOptions extends UpdateOptions {
  /** The page size in bytes: a power of two from 512 to 65,536. The default is 4,096. */
  pageSize?: number;
}

/** A change for `updateRdf`. Removals are applied first, so a statement that is in both inputs stays. */
export interface Update {
  /** The statements to remove. Their blank node labels refer to the store's blank nodes. */
  remove?: RdfInput;
  /** The statements to add. */
  add?: RdfInput;
}

/** The effect of a change on a store. */
export interface ChangeReport {
  /** The number of statements that the store gained. */
  added: number;
  /** The number of statements that the store lost. */
  removed: number;
}

/** The options of `openRdfStore`. */
export interface RdfOpenOptions {
  /**
   * The number of pages to keep in memory, at least 4. The default is 80 MiB of pages, which are allocated as
   * they are used.
   */
  bufferPages?: number;
}

/**
 * Selects statements by their valid time. Give at most one of the three fields. A time is a year, an ISO
 * date, or an interval such as `2002/2012` or `2020-03-01/..`.
 */
export interface TimeConstraint {
  /** Selects statements that are valid on this day, or at some time in this year. */
  at?: string;
  /** Selects statements that are valid at some time in this interval. */
  during?: string;
  /** Selects statements that are valid on every day of this interval. */
  throughout?: string;
}

/**
 * How a pattern with a time constraint is matched. `auto` lets the planner choose. It never chooses
 * `match-first`, which uses no time index.
 */
export type TimePlan = 'auto' | 'cross' | 'two-level' | 'match-first';

/** The options of every call that takes a SPARQL query. */
export interface SparqlOptions extends TimeConstraint {
  /** Forces the plan for the time constraint. The default is `auto`. */
  plan?: TimePlan;
  /** The absolute IRI against which the query's relative IRIs are resolved. */
  baseIri?: string;
  /**
   * The IRIs of the stored graphs that form the default graph. If this or `namedGraphs` is given, the query's
   * FROM and FROM NAMED clauses are ignored.
   */
  defaultGraphs?: readonly string[];
  /** The IRIs of the stored graphs that GRAPH can match, as with FROM NAMED. */
  namedGraphs?: readonly string[];
  /**
   * Makes the default graph the union of the store's default graph and all its named graphs, with each triple
   * once. FROM and `defaultGraphs` take precedence.
   */
  unionGraph?: boolean;
  /** Fails the query with `TIMEOUT` after this many milliseconds of evaluation. */
  timeoutMs?: number;
}

/** The text formats in which a SPARQL result can be written. */
export type ResultFormat = 'table' | 'json' | 'csv' | 'tsv' | 'ntriples' | 'rdfxml';

/** One row of a SELECT result, keyed by variable name without the `?`. An unbound variable is `undefined`. */
export type Bindings = Readonly<Record<string, Term | undefined>>;

/** The members that every SPARQL result has. */
interface Serializable {
  /**
   * Yields the result as text, in pieces. Only a graph can be written as `ntriples` or `rdfxml`. The other
   * formats show a graph as three columns.
   */
  serialize(format: ResultFormat): Iterable<string>;
  /** The number of rows or triples that the latest iteration or serialization has produced so far. */
  readonly rows: number;
}

/** The result of SELECT. The query runs as the result is iterated, and leaving the loop stops it. */
export interface SelectResult extends Serializable, Iterable<Bindings> {
  readonly type: 'select';
  /** The names of the selected variables, in order and without the `?`. */
  readonly variables: readonly string[];
  /** Runs the query and returns the number of rows, without sorting them or decoding their terms. */
  count(): number;
}

/** The result of ASK. */
export interface AskResult extends Serializable {
  readonly type: 'ask';
  /** Whether the query's pattern has a solution. */
  readonly value: boolean;
}

/** The result of CONSTRUCT or DESCRIBE. The query runs as the result is iterated. */
export interface GraphResult extends Serializable, Iterable<RDF.Quad> {
  readonly type: 'graph';
  /** Runs the query and returns the number of triples. */
  count(): number;
}

/** The result of any SPARQL query. Test `type` to tell the forms apart. */
export type SparqlResult = SelectResult | AskResult | GraphResult;

/** One step of a `SparqlPlan`. */
export interface SparqlPlanStep {
  /** The triple pattern that the step matches, or a description of its other work. */
  step: string;
  /** How the step found its rows. */
  access: string;
  /** The number of rows that the planner expected. */
  estimatedRows: number;
  /** The number of rows that the step produced. */
  actualRows: number;
}

/** The result of `RdfStore.explain`: how a query ran, and what it cost. */
export interface SparqlPlan {
  /** The time plans that ran, joined by `+`, or `none` without a time constraint. */
  plan: string;
  /** The number of rows or triples in the result. For ASK, it is 1 or 0. */
  rows: number;
  /** The number of page requests, including those that the page buffer served. */
  logicalReads: number;
  /** The number of pages that were read from the store's files. */
  physicalReads: number;
  /** The steps that ran. */
  steps: SparqlPlanStep[];
}

/** The counts and sizes that `RdfStore.info` returns. */
export interface RdfInfo {
  /** The version of the on-disk format. If the parts differ in it, this is the oldest. */
  formatVersion: number;
  /** The page size in bytes. */
  pageSize: number;
  /** The number of immutable parts that make up the store. */
  parts: number;
  /** The number of statements. A triple counts once for each of its graphs and each of its valid times. */
  statements: number;
  /** The number of statements that have a valid time. */
  timedStatements: number;
  /** The number of named graphs, including empty ones. */
  namedGraphs: number;
  /**
   * The number of terms in the dictionary. The terms of removed statements are counted until their part is
   * rewritten.
   */
  terms: number;
  /** The size in bytes of the store's data files. */
  storeBytes: number;
  /** The size in bytes of each kind of tape, keyed by its name. */
  tapes: Record<string, number>;
  /** The namespaces that the loaded and added files declared, keyed by prefix without the colon. */
  prefixes: Record<string, string>;
}

/** A term to match. `null` or a variable matches any term. */
type TermPattern = RDF.Term | null;

/** An open RDF store, as `openRdfStore` returns it. It is also an RDF/JS `Source`. */
export interface RdfStore extends RDF.Source {
  /** Runs a SPARQL query of any form. */
  query(sparql: string, options?: SparqlOptions): SparqlResult;
  /** Runs a SELECT query, and throws for any other form. */
  select(sparql: string, options?: SparqlOptions): SelectResult;
  /** Runs an ASK query, and throws for any other form. */
  ask(sparql: string, options?: SparqlOptions): boolean;
  /** Runs a CONSTRUCT or DESCRIBE query, and throws for any other form. */
  construct(sparql: string, options?: SparqlOptions): GraphResult;
  /** Names the probable mistakes of a valid query, such as an unknown function, without running it. */
  hints(sparql: string, options?: SparqlOptions): string[];
  /** Runs a query, and returns its plan instead of its result. */
  explain(sparql: string, options?: SparqlOptions): SparqlPlan;
  /** Streams the matching quads. A triple with valid times appears as one quad of the default graph. */
  match(
    subject?: TermPattern,
    predicate?: TermPattern,
    object?: TermPattern,
    graph?: TermPattern,
  ): RDF.Stream & AsyncIterable<RDF.Quad>;
  /** Returns the exact number of quads that `match` would give. */
  countQuads(
    subject?: TermPattern,
    predicate?: TermPattern,
    object?: TermPattern,
    graph?: TermPattern,
  ): number;
  /** Yields the matching statements as they were added: a valid time appears as the fourth term. */
  statements(
    subject?: TermPattern,
    predicate?: TermPattern,
    object?: TermPattern,
    graph?: TermPattern,
    time?: TimeConstraint,
  ): Iterable<RDF.Quad>;
  /** Returns the members of a Bag, Seq or Alt, in the order of `rdf:_1`, `rdf:_2` and so on. */
  members(container: RDF.Term, graph?: Graph): Term[];
  /** Yields the names of the named graphs, including empty ones. */
  graphs(): Iterable<RDF.NamedNode | RDF.BlankNode>;
  /** Yields every statement as N-Quads text, in pieces. */
  dump(): Iterable<string>;
  /** Returns the store's counts and sizes. */
  info(): RdfInfo;
  /** Returns `false` if the store has been written since it was opened. Open it again to see the change. */
  isCurrent(): boolean;
  /** Reads every page from the disk, and checks the trees and the filters against each other. */
  verify(): VerifyReport;
  /** Closes the store's files. Any later read of the store throws `STORE_CLOSED`. */
  close(): void;
}
