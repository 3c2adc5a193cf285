import { type Family, GRAPH, NAMED, OBJECT, PREDICATE, SUBJECT, TIMED, TIMELESS } from '../tapes/trees.js';
import type { TripleIndex } from '../tapes/triple-index.js';
import { countNear } from './by-time-cursor.js';
import type { TriplePattern } from './pattern.js';

/** A key has up to four known fields. */
const PREFIX_LENGTHS = 5;
const DISTINCT_NAMES = ['subjects', 'predicates', 'objects', 'graphs of the predicate'];

/** What the planner knows of one pattern. Each count is read when it is first needed. */
export class PatternCounts {
  readonly pattern: TriplePattern;
  readonly families: readonly Family[];
  /**
   * Whether the pattern has a time test that the neighbourhood index can serve. That index holds nothing of
   * the named graphs.
   */
  readonly isTimed: boolean;

  private readonly index: TripleIndex;
  private readonly buckets: number[] = [];
  private readonly known: Map<string, number> = new Map();

  constructor(index: TripleIndex, pattern: TriplePattern) {
    this.index = index;
    this.pattern = pattern;
    if (pattern.isUnion) this.families = [TIMELESS, TIMED, NAMED];
    else this.families = pattern.isNamed || pattern.graphs ? [NAMED] : [TIMELESS, TIMED];
    this.isTimed =
      pattern.test !== undefined && !this.families.includes(NAMED) && this.ofPredicate(TIMED) > 0;
  }

  /** Counts the statements that match the pattern's first `length` constants, in the tree of `role`. */
  inBucket(role: number, length: number): number {
    const place = role * PREFIX_LENGTHS + length;
    this.buckets[place] ??= this.families.reduce(
      (total, family) => total + this.count(family, role, length),
      0,
    );
    return this.buckets[place];
  }

  get inItsGraphs(): number {
    const graphs = [...(this.pattern.graphs ?? [])];
    return this.cached('graphs', () =>
      graphs.reduce((total, graph) => total + this.index.count(NAMED[GRAPH], [graph]), 0),
    );
  }

  /** Counts the statements with the pattern's predicate, or all statements if the predicate is a variable. */
  ofPredicate(family?: Family): number {
    const length = Number(this.pattern.positions[PREDICATE] >= 0);
    if (!family) return this.inBucket(PREDICATE, length);
    return this.cached(family[0].name, () => this.count(family, PREDICATE, length));
  }

  /**
   * Estimates the distinct terms in `role` among the statements with the pattern's predicate. The result is
   * at least 1.
   */
  distinct(role: number): number {
    return this.cached(DISTINCT_NAMES[role], () => {
      const predicate = this.pattern.positions[PREDICATE];
      const total = this.ofPredicate();
      if (role !== SUBJECT && role !== OBJECT) return Math.max(1, Math.min(total, 16));
      const counted = predicate >= 0 ? this.index.distinctNodes(predicate, role) : total / 8;
      return Math.max(1, Math.min(total, counted || total));
    });
  }

  /** An upper bound on the statements that match all of the pattern's constants. */
  get withConstants(): number {
    return this.cached('constants', () => {
      const { positions, isNamed } = this.pattern;
      const sizes = NAMED.slice(0, isNamed ? 4 : 3).map(({ fields }, role) => {
        const variable = fields.findIndex((field) => positions[field] < 0);
        return this.inBucket(role, variable < 0 ? fields.length : variable);
      });
      return Math.min(...sizes);
    });
  }

  /**
   * Estimates the distinct terms in `role` among the statements that match the constants. The result is at
   * least 1.
   */
  domain(role: number): number {
    return Math.max(1, Math.min(this.withConstants, this.distinct(role)));
  }

  /** Counts the timed statements that the time test must read for the constant in `role`. */
  nearItsTime(role: number): number {
    const { positions, test } = this.pattern;
    return this.cached(`near ${role}`, () =>
      test ? countNear(this.index, role, positions[role], test.period) : 0,
    );
  }

  /** The fraction of the predicate's statements that may pass the time test. */
  get passingShare(): number {
    if (!this.isTimed) return 1;
    if (this.pattern.positions[PREDICATE] < 0) return 0.5;
    return (this.nearItsTime(PREDICATE) + this.ofPredicate(TIMELESS)) / this.ofPredicate();
  }

  private count(family: Family, role: number, length: number): number {
    const layout = family[role];
    return this.index.count(
      layout,
      layout.fields.slice(0, length).map((field) => this.pattern.positions[field]),
    );
  }

  private cached(name: string, read: () => number): number {
    let count = this.known.get(name);
    if (count === undefined) {
      count = read();
      this.known.set(name, count);
    }
    return count;
  }
}
