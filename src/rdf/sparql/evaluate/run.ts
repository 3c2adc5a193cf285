import { QueryMeter } from '../../../support/query-meter.js';
import { type Batch, UNBOUND, valueAt } from '../../match/batch.js';
import { ANY, type Position, type TimeTest, type TriplePattern } from '../../match/pattern.js';
import { PatternCounts } from '../../match/pattern-counts.js';
import { timeTerm } from '../../statement.js';
import type { RdfCatalog } from '../../tapes/catalog.js';
import { NO_TERM } from '../../tapes/dictionary.js';
import { NAMED } from '../../tapes/trees.js';
import type { TripleIndex } from '../../tapes/triple-index.js';
import { factory, type Term, termKey } from '../../terms.js';
import type { SparqlPlanStep, TimePlan } from '../../types.js';
import { OPEN_END, type Period } from '../../valid-time.js';
import type { Dataset, Node, Pattern, Query, Solution, Triple } from '../algebra.js';
import { MemoryGuard } from './tables/memory-guard.js';

export interface RunSettings {
  readonly test: TimeTest | undefined;
  readonly plan: TimePlan;
  readonly dataset: Dataset | undefined;
  /** Whether the default graph is the union of all the store's graphs, whatever the dataset says of it. */
  readonly isUnion: boolean;
  readonly timeoutMs: number | undefined;
}

/** What `explain` shows. */
export interface Trace {
  readonly steps: SparqlPlanStep[];
  readonly timePlans: Set<string>;
}

const FIRST_TEMPORARY_ID = 2 ** 30 + 2 ** 29;

export function isTemporary(id: number): boolean {
  return id >= FIRST_TEMPORARY_ID;
}

/**
 * One evaluation of a query. Each term has one lasting id, which is above all of the store's if the store lacks
 * the term. A computed term that may only be printed or tested gets a temporary id instead, which costs no lookup
 * in the dictionary. It is valid only until the next batch is asked for, and equal terms may have different ones.
 */
export class SparqlRun extends QueryMeter {
  readonly query: Query;
  readonly settings: RunSettings;
  readonly index: TripleIndex;
  readonly memory: MemoryGuard = new MemoryGuard();
  /** The estimated rows of each pattern, by the variables that are bound before it. */
  readonly estimates: Map<Pattern, Map<string, number>> = new Map();
  trace: Trace | undefined = undefined;

  private readonly catalog: RdfCatalog;
  private readonly ids: Map<string, number> = new Map();
  private readonly timeIds: Map<number, number> = new Map();
  private readonly ownTerms: Term[] = [];
  private readonly temporaryTerms: Term[] = [];
  private readonly counts: Map<Triple, PatternCounts> = new Map();
  private readonly graphSets: Partial<Record<keyof Dataset, Set<number>>> = {};
  private slots: number;

  constructor(catalog: RdfCatalog, query: Query, settings: RunSettings) {
    super(catalog.buffer, settings.timeoutMs);
    this.catalog = catalog;
    this.query = query;
    this.settings = settings;
    this.index = catalog.index;
    this.slots = query.names.length;
  }

  /** Allocates a slot for an operator's internal use. */
  spareSlot(): number {
    return this.slots++;
  }

  idOf(term: Term): number {
    const key = termKey(term);
    const known = this.ids.get(key);
    if (known !== undefined) return known;
    this.memory.holdObject(key.length);
    let id = this.index.idOf(key);
    if (id === NO_TERM) id = this.index.termCount + this.ownTerms.push(term) - 1;
    this.ids.set(key, id);
    return id;
  }

  temporaryId(term: Term | undefined): number {
    if (!term) return UNBOUND;
    this.memory.holdObject(term.value.length);
    return FIRST_TEMPORARY_ID + this.temporaryTerms.push(term) - 1;
  }

  markTemporaries(): number {
    return this.temporaryTerms.length;
  }

  /** Frees the temporary ids that were given out after `mark` was taken. */
  releaseTemporaries(mark: number): void {
    this.temporaryTerms.length = mark;
  }

  lastingId(id: number): number {
    return isTemporary(id) ? this.idOf(this.temporaryTerms[id - FIRST_TEMPORARY_ID]) : id;
  }

  /** Returns ids that can be compared and kept. */
  lastingIds(ids: Int32Array): Int32Array {
    return this.temporaryTerms.length > 0 && ids.some(isTemporary)
      ? ids.map((id) => this.lastingId(id))
      : ids;
  }

  idOfTime(time: Period): number {
    const code = time.first * (OPEN_END + 1) + time.last;
    const id = this.timeIds.get(code) ?? this.idOf(timeTerm(time));
    this.timeIds.set(code, id);
    return id;
  }

  termOf(id: number): Term | undefined {
    if (id === UNBOUND) return undefined;
    if (id < this.index.termCount) return this.catalog.termOf(id);
    return isTemporary(id)
      ? this.temporaryTerms[id - FIRST_TEMPORARY_ID]
      : this.ownTerms[id - this.index.termCount];
  }

  positionOf(node: Node | undefined): Position {
    return node === undefined ? ANY : typeof node === 'number' ? ~node : this.idOf(node);
  }

  /** Returns the ids of the dataset's default or named graphs, or undefined if the query names no dataset. */
  graphsOf(kind: keyof Dataset): ReadonlySet<number> | undefined {
    const iris = this.settings.dataset?.[kind];
    this.graphSets[kind] ??= iris && new Set(iris.map((iri) => this.idOf(factory.namedNode(iri))));
    return this.graphSets[kind];
  }

  countsOf(triple: Triple): PatternCounts {
    const counts = this.counts.get(triple) ?? new PatternCounts(this.index, this.patternOf(triple));
    this.counts.set(triple, counts);
    return counts;
  }

  patternOf({ nodes, scope }: Triple): TriplePattern {
    const [subject, predicate, object] = nodes.map((node) => this.positionOf(node));
    const inGraph = (graph: Position, graphs?: ReadonlySet<number>): TriplePattern => ({
      positions: [subject, predicate, object, graph],
      isNamed: true,
      graphs,
    });
    if (scope.graph !== undefined) return inGraph(this.positionOf(scope.graph), this.graphsOf('namedGraphs'));
    const { isUnion } = this.settings;
    const graphs = isUnion ? undefined : this.graphsOf('defaultGraphs');
    const test = scope.test ?? this.settings.test;
    // A single default graph is read from its own bucket. Its statements are timeless, so they pass every
    // constraint.
    if (graphs?.size === 1 && scope.timeSlot === undefined && test?.kind !== 'equal')
      return inGraph([...graphs][0]);
    return {
      positions: [subject, predicate, object, this.positionOf(scope.timeSlot)],
      isNamed: false,
      test,
      graphs,
      isUnion: isUnion && this.index.has(NAMED[0]),
    };
  }
}

/** The objects that stand for the rows of a batch. Only BNODE with a label asks for them. */
const identities: WeakMap<Batch, object[]> = new WeakMap();

/** Records that `extended` has the same solutions as `batch`, with more variables. */
export function keepIdentities(batch: Batch, extended: Batch): void {
  if (extended.length === batch.length) identities.set(extended, identitiesOf(batch));
}

function identitiesOf(batch: Batch): object[] {
  const objects = identities.get(batch) ?? [];
  identities.set(batch, objects);
  return objects;
}

/** One row of a batch, as expressions see it. */
export class RowView implements Solution {
  private row = 0;
  private readonly run: SparqlRun;
  private readonly batch: Batch;

  constructor(run: SparqlRun, batch: Batch) {
    this.run = run;
    this.batch = batch;
  }

  at(row: number): this {
    this.run.tick();
    this.row = row;
    return this;
  }

  id(slot: number): number {
    return valueAt(this.batch, slot, this.row);
  }

  isBound(slot: number): boolean {
    return this.id(slot) !== UNBOUND;
  }

  term(slot: number): Term | undefined {
    return this.run.termOf(this.id(slot));
  }

  identity(): object {
    const objects = identitiesOf(this.batch);
    objects[this.row] ??= {};
    return objects[this.row];
  }
}
