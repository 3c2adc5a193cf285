/** Orders the patterns of a join, cheapest next, and chooses between the two plans for a time constraint. */

import { edgeLabel } from '../tapes/count-filter.js';
import { OBJECT, PREDICATE, SUBJECT } from '../tapes/trees.js';
import type { TimePlan } from '../types.js';
import { type Access, byBucket, byNodeTime, byPredicateTime, COST } from './access.js';
import { ANY, slotsOf } from './pattern.js';
import type { PatternCounts } from './pattern-counts.js';

/** The cost of one row to the later steps, and the cost of testing one node's filter. */
const ROW_COST = 700;
const FILTER_COST = 400;

export type PlannedStep = { readonly rows: number } & (
  | { readonly kind: 'match'; readonly counts: PatternCounts; readonly access: Access }
  /** Binds the pattern's subject to each node that has its predicate. */
  | { readonly kind: 'subjects'; readonly counts: PatternCounts }
  /** Keeps the rows whose node in `slot` may have these edge labels. */
  | { readonly kind: 'filter'; readonly slot: number; readonly labels: readonly number[] }
);

export interface JoinPlan {
  readonly timePlan: Exclude<TimePlan, 'auto'>;
  readonly steps: readonly PlannedStep[];
  readonly cost: number;
}

/** The rows that the join starts from, and the variables that they bind. */
export interface Input {
  readonly rows: number;
  readonly slots: readonly number[];
}

export function planJoin(patterns: readonly PatternCounts[], input: Input, forced: TimePlan): JoinPlan {
  if (forced !== 'auto') return new JoinPlanner(patterns, input, forced === 'two-level').plan(forced);
  const cross = new JoinPlanner(patterns, input, false).plan('cross');
  if (!patterns.some(({ isTimed }) => isTimed)) return cross;
  const twoLevel = new JoinPlanner(patterns, input, true).plan('two-level');
  return twoLevel.cost < cross.cost ? twoLevel : cross;
}

/** Steps that only check the times of patterns whose terms are all known. */
export function checkingSteps(patterns: readonly PatternCounts[], rows: number): PlannedStep[] {
  return patterns.map((counts) => ({
    kind: 'match',
    counts,
    access: byBucket(counts, [true, true, true, false]),
    rows,
  }));
}

interface Candidate {
  readonly counts: PatternCounts;
  readonly access: Access;
  readonly rows: number;
  readonly cost: number;
}

class JoinPlanner {
  private readonly left: PatternCounts[];
  private readonly isTwoLevel: boolean;
  private readonly steps: PlannedStep[] = [];
  /** Maps each bound variable to its estimated number of distinct values, or to 0 if that is unknown. */
  private readonly domains: Map<number, number>;
  private rows: number;
  private cost = 0;

  constructor(patterns: readonly PatternCounts[], { rows, slots }: Input, isTwoLevel: boolean) {
    this.left = [...patterns];
    this.isTwoLevel = isTwoLevel && patterns.some(({ isTimed }) => isTimed);
    this.domains = new Map(slots.map((slot) => [slot, 0]));
    this.rows = rows;
  }

  plan(timePlan: JoinPlan['timePlan']): JoinPlan {
    for (const slot of this.domains.keys()) this.filter(slot);
    while (this.left.length > 0) {
      const weight = ({ cost, rows }: Candidate): number => cost + rows * ROW_COST;
      const best = this.left
        .map((counts) => this.candidate(counts))
        .reduce((a, b) => (weight(b) < weight(a) ? b : a));
      if (this.isTwoLevel && this.lacksNode(best)) this.enumerateSubjects(best.counts);
      else this.take(best);
    }
    return { timePlan, steps: this.steps, cost: this.cost };
  }

  private candidate(counts: PatternCounts): Candidate {
    const { positions } = counts.pattern;
    const isKnown = positions.map((position) => position >= 0 || this.domains.has(~position));
    const bucket = byBucket(counts, isKnown);
    const costOf = ({ cost, setUpCost }: Access): number => setUpCost + this.rows * cost;
    const timed = this.isTwoLevel ? byNodeTime(counts, bucket) : byPredicateTime(counts, bucket);
    const access = timed && (this.isTwoLevel || costOf(timed) < costOf(bucket)) ? timed : bucket;
    let rows = this.rows * counts.withConstants * counts.passingShare;
    for (const [field, position] of positions.entries()) {
      const domain = this.domains.get(~position);
      // The estimate assumes that the smaller of two joined sets of terms is a subset of the larger.
      if (position < 0 && domain !== undefined) rows /= Math.max(domain, counts.domain(field));
    }
    return { counts, access, rows, cost: costOf(access) };
  }

  private take({ counts, access, rows, cost }: Candidate): void {
    this.left.splice(this.left.indexOf(counts), 1);
    this.add({ kind: 'match', counts, access, rows }, cost);
    const fresh = slotsOf(counts.pattern).filter((slot) => !this.domains.has(slot));
    for (const [field, position] of counts.pattern.positions.entries()) {
      if (position < 0 && position !== ANY && this.left.length > 0)
        this.narrow(~position, counts.domain(field));
    }
    for (const slot of new Set(fresh)) this.filter(slot);
  }

  private lacksNode({ counts, access }: Candidate): boolean {
    const { positions } = counts.pattern;
    const isFree = positions[SUBJECT] < 0 && !this.domains.has(~positions[SUBJECT]);
    return counts.isTimed && access.timeRole === undefined && positions[PREDICATE] >= 0 && isFree;
  }

  private enumerateSubjects(counts: PatternCounts): void {
    const slot = ~counts.pattern.positions[SUBJECT];
    const rows = this.rows * counts.distinct(SUBJECT);
    this.add({ kind: 'subjects', counts, rows }, (rows * COST.seek) / 2);
    this.narrow(slot, counts.distinct(SUBJECT));
    this.filter(slot, counts);
  }

  /**
   * Adds the first level of two-level filtering: a node must have every edge that the remaining patterns
   * require.
   */
  private filter(slot: number, except?: PatternCounts): void {
    if (!this.isTwoLevel) return;
    const edges = this.left
      .filter(
        (counts) =>
          counts !== except && counts.families.length > 1 && counts.pattern.positions[PREDICATE] >= 0,
      )
      .flatMap((counts) =>
        [SUBJECT, OBJECT]
          .filter((role) => counts.pattern.positions[role] === ~slot)
          .map((role) => ({ counts, role })),
      );
    if (edges.length === 0) return;
    const labels = edges.map(({ counts, role }) =>
      edgeLabel(counts.pattern.positions[PREDICATE], role === OBJECT),
    );
    const rarest = Math.min(...edges.map(({ counts, role }) => counts.distinct(role)));
    const rows = this.rows * Math.min(1, rarest / (this.domains.get(slot) || rarest));
    this.add({ kind: 'filter', slot, labels, rows }, this.rows * FILTER_COST);
    this.narrow(slot, rarest);
  }

  private narrow(slot: number, terms: number): void {
    this.domains.set(slot, Math.min(terms, this.domains.get(slot) || terms));
  }

  private add(step: PlannedStep, cost: number): void {
    this.steps.push(step);
    this.rows = step.rows;
    this.cost += cost;
  }
}
