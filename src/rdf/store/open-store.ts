import { Readable } from 'node:stream';
import type * as RDF from '@rdfjs/types';
import { filesOf, isLatest, oldestFormat } from '../../storage/commit/manifest.js';
import type { VerifyReport } from '../../storage/commit/verify-pages.js';
import { MIN_BUFFER_PAGES } from '../../storage/pages/page-buffer.js';
import { check, checkCount, checkPath, isRecord } from '../../support/checks.js';
import { warnOfUnknownOptions } from '../../support/option-names.js';
import { QueryMeter } from '../../support/query-meter.js';
import { serializeQuads } from '../results/serialize.js';
import type { Query } from '../sparql/algebra.js';
import { SparqlRun, type Trace } from '../sparql/evaluate/run.js';
import { sparqlHints } from '../sparql/hints.js';
import { compileSparql } from '../sparql/translate/translate.js';
import { RdfCatalog } from '../tapes/catalog.js';
import { GRAPH_NAMES, NAMED, TIMED, TIMELESS } from '../tapes/trees.js';
import { factory, type Term } from '../terms.js';
import type {
  Graph,
  GraphResult,
  RdfInfo,
  RdfOpenOptions,
  RdfStore,
  SelectResult,
  SparqlOptions,
  SparqlPlan,
  SparqlResult,
  TimeConstraint,
} from '../types.js';
import { checkedBase, OPEN_OPTIONS, SPARQL_OPTIONS, settingsOf, TIME_OPTIONS, testOf } from './options.js';
import { countQuads, membersOf, patternsOf, quadsOf, type TermPattern } from './quads.js';
import { ofType, resultOf } from './results.js';
import { verifyIndex } from './verify.js';

/** Opens an RDF store for reading. The result is a snapshot: later writes to the store do not affect it. */
export function openRdfStore(path: string, options: RdfOpenOptions = {}): RdfStore {
  warnOfUnknownOptions(options, OPEN_OPTIONS);
  checkPath('the store', path);
  check(isRecord(options), 'the options', 'an object', options);
  checkCount('bufferPages', options.bufferPages, MIN_BUFFER_PAGES);
  return new OpenedRdfStore(RdfCatalog.open(path, options.bufferPages));
}

function* graphNames(catalog: RdfCatalog): Generator<RDF.NamedNode | RDF.BlankNode> {
  const cursor = catalog.index.cursor(GRAPH_NAMES[0]);
  for (let has = cursor.open(new Int32Array(0), 0); has; has = cursor.next())
    yield catalog.termOf(cursor.key[0]) as RDF.NamedNode | RDF.BlankNode;
}

class OpenedRdfStore implements RdfStore {
  readonly #catalog: RdfCatalog;
  readonly #meter: QueryMeter;

  constructor(catalog: RdfCatalog) {
    this.#catalog = catalog;
    this.#meter = new QueryMeter(catalog.buffer);
  }

  query(sparql: string, options: SparqlOptions = {}): SparqlResult {
    const query = this.#compile(sparql, options);
    const settings = settingsOf(query, options);
    return resultOf(query, () => new SparqlRun(this.#catalog, query, settings));
  }

  select(sparql: string, options?: SparqlOptions): SelectResult {
    return ofType('select', this.query(sparql, options));
  }

  ask(sparql: string, options?: SparqlOptions): boolean {
    return ofType('ask', this.query(sparql, options)).value;
  }

  construct(sparql: string, options?: SparqlOptions): GraphResult {
    return ofType('graph', this.query(sparql, options));
  }

  hints(sparql: string, options: SparqlOptions = {}): string[] {
    // Compiling checks the arguments, and reports a fault in the query as `query` would.
    this.#compile(sparql, options);
    return sparqlHints(sparql, options.baseIri);
  }

  explain(sparql: string, options: SparqlOptions = {}): SparqlPlan {
    const query = this.#compile(sparql, options);
    const run = new SparqlRun(this.#catalog, query, settingsOf(query, options));
    const trace: Trace = { steps: [], timePlans: new Set() };
    run.trace = trace;
    const result = resultOf(query, () => run);
    if (result.type !== 'ask') for (const _ of result);
    const { logicalReads, physicalReads } = run;
    return {
      plan: [...trace.timePlans].join('+') || 'none',
      rows: result.rows,
      logicalReads,
      physicalReads,
      steps: trace.steps,
    };
  }

  match(...terms: TermPattern[]): RDF.Stream & AsyncIterable<RDF.Quad> {
    const patterns = this.#meter.read(() => patternsOf(this.#catalog, terms, false));
    return Readable.from(this.#meter.evaluateEach(quadsOf(this.#catalog, patterns)), { highWaterMark: 64 });
  }

  countQuads(...terms: TermPattern[]): number {
    return this.#meter.read(() => countQuads(this.#catalog, terms));
  }

  statements(
    subject?: TermPattern,
    predicate?: TermPattern,
    object?: TermPattern,
    graph?: TermPattern,
    time: TimeConstraint = {},
  ): Iterable<RDF.Quad> {
    warnOfUnknownOptions(time, TIME_OPTIONS);
    const patterns = this.#meter.read(() =>
      patternsOf(this.#catalog, [subject, predicate, object, graph], true, testOf(time)),
    );
    return this.#each(() => quadsOf(this.#catalog, patterns));
  }

  members(container: RDF.Term, graph: Graph = factory.defaultGraph()): Term[] {
    return this.#meter.read(() => membersOf(this.#catalog, container, graph));
  }

  graphs(): Iterable<RDF.NamedNode | RDF.BlankNode> {
    return this.#each(() => graphNames(this.#catalog));
  }

  dump(): Iterable<string> {
    return serializeQuads(this.statements());
  }

  info(): RdfInfo {
    return this.#meter.read(() => describeStore(this.#catalog));
  }

  isCurrent(): boolean {
    return this.#meter.read(() => isLatest(this.#catalog.folder, this.#catalog.manifest));
  }

  verify(): VerifyReport {
    return this.#meter.read(() => verifyIndex(this.#catalog.index));
  }

  close(): void {
    this.#catalog.close();
  }

  #compile(sparql: string, options: SparqlOptions): Query {
    warnOfUnknownOptions(options, SPARQL_OPTIONS);
    check(typeof sparql === 'string', 'the query', 'a string', sparql);
    return this.#meter.read(() => compileSparql(sparql, checkedBase(options)));
  }

  /** Returns an iterable that calls `start` for each iteration, so it can be iterated more than once. */
  #each<Item>(start: () => Iterator<Item>): Iterable<Item> {
    return { [Symbol.iterator]: () => this.#meter.evaluateEach(start()) };
  }
}

function groupOf(tape: string): string {
  const table = tape.slice(0, tape.indexOf('.'));
  if (table === 'terms' || table === 'filters' || table === 'predicates') return table;
  return table[1] === 't' ? 'byTime' : 'buckets';
}

function describeStore({ manifest, index }: RdfCatalog): RdfInfo {
  const files = filesOf(manifest);
  const tapes: Record<string, number> = {};
  for (const [name, [, bytes]] of files.flatMap((file) => Object.entries(file.tapes)))
    tapes[groupOf(name)] = (tapes[groupOf(name)] ?? 0) + bytes;
  return {
    formatVersion: oldestFormat(manifest),
    pageSize: manifest.pageSize,
    parts: manifest.parts.length,
    statements: index.count(TIMELESS[0]) + index.count(TIMED[0]) + index.count(NAMED[0]),
    timedStatements: index.count(TIMED[0]),
    namedGraphs: index.count(GRAPH_NAMES[0]),
    terms: index.termCount,
    storeBytes: files.reduce((total, { pages }) => total + pages * manifest.pageSize, 0),
    tapes,
    prefixes: { ...manifest.prefixes },
  };
}
