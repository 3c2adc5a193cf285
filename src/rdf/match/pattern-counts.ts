import { type Family, NAMED, OBJECT, PREDICATE, SUBJECT, TIMED, TIMELESS } from '../tapes/trees.js';
import type { TripleIndex } from '../tapes/triple-index.js';
import { countNear } from './by-time-cursor.js';
import type { TriplePattern } from './pattern.js';

/** What the planner knows of one pattern. Each count is read when it is first needed. */
export class PatternCounts {
  readonly pattern: TriplePattern;
  readonly families: readonly Family[];
  /** Whether its time test has timed statements to choose from. */
  readonly isTimed: boolean;

  private readonly index: TripleIndex;
  private readonly known: number[] = [];

  constructor(index: TripleIndex, pattern: TriplePattern) {
    this.index = index;
    this.pattern = pattern;
    this.families = pattern.isNamed || pattern.graphs ? [NAMED] : [TIMELESS, TIMED];
    this.isTimed = pattern.test !== undefined && this.families.length > 1 && this.ofPredicate(TIMED) > 0;
  }

  /** The statements with the pattern's first `length` constants in the order of `role`. */
  inBucket(role: number, length: number): number {
    return this.once(role * 5 + length, () =>
      this.families.reduce((total, family) => total + this.count(family, role, length), 0),
    );
  }

  /** Those with its predicate, or all if that is a variable. */
  ofPredicate(family?: Family): number {
    const length = Number(this.pattern.positions[PREDICATE] >= 0);
    if (!family) return this.inBucket(PREDICATE, length);
    return this.once(20 + Number(family === TIMED), () => this.count(family, PREDICATE, length));
  }

  /** The distinct terms that those have in a role: at least 1. */
  distinct(role: number): number {
    return this.once(22 + role, () => {
      const predicate = this.pattern.positions[PREDICATE];
      const total = this.ofPredicate();
      if (role !== SUBJECT && role !== OBJECT) return Math.max(1, Math.min(total, 16));
      const counted = predicate >= 0 ? this.index.distinctNodes(predicate, role) : total / 8;
      return Math.max(1, Math.min(total, counted || total));
    });
  }

  /** The timed statements of the constant in a role that its test has to look at. */
  nearItsTime(role: number): number {
    const { positions, test } = this.pattern;
    return this.once(26 + role, () => (test ? countNear(this.index, role, positions[role], test.period) : 0));
  }

  /** Of the statements with its predicate, the share that may pass its test. */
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

  private once(place: number, read: () => number): number {
    this.known[place] ??= read();
    return this.known[place];
  }
}
