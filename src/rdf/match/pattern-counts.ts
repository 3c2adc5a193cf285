import { type Family, GRAPH, NAMED, OBJECT, PREDICATE, SUBJECT, TIMED, TIMELESS } from '../tapes/trees.js';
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
  private readonly known: Map<string, number> = new Map();

  constructor(index: TripleIndex, pattern: TriplePattern) {
    this.index = index;
    this.pattern = pattern;
    this.families = pattern.isNamed || pattern.graphs ? [NAMED] : [TIMELESS, TIMED];
    this.isTimed = pattern.test !== undefined && this.families.length > 1 && this.ofPredicate(TIMED) > 0;
  }

  /** The statements with the pattern's first `length` constants in the order of `role`. */
  inBucket(role: number, length: number): number {
    return this.once(`bucket ${role} ${length}`, () =>
      this.families.reduce((total, family) => total + this.count(family, role, length), 0),
    );
  }

  get inItsGraphs(): number {
    const graphs = [...(this.pattern.graphs ?? [])];
    return this.once('graphs', () =>
      graphs.reduce((total, graph) => total + this.index.count(NAMED[GRAPH], [graph]), 0),
    );
  }

  /** Those with its predicate, or all if that is a variable. */
  ofPredicate(family?: Family): number {
    const length = Number(this.pattern.positions[PREDICATE] >= 0);
    if (!family) return this.inBucket(PREDICATE, length);
    return this.once(family[0].name, () => this.count(family, PREDICATE, length));
  }

  /** The distinct terms that those have in a role: at least 1. */
  distinct(role: number): number {
    return this.once(`distinct ${role}`, () => {
      const predicate = this.pattern.positions[PREDICATE];
      const total = this.ofPredicate();
      if (role !== SUBJECT && role !== OBJECT) return Math.max(1, Math.min(total, 16));
      const counted = predicate >= 0 ? this.index.distinctNodes(predicate, role) : total / 8;
      return Math.max(1, Math.min(total, counted || total));
    });
  }

  /** At least as many as have all its constants. */
  get withConstants(): number {
    return this.once('constants', () => {
      const { positions, isNamed } = this.pattern;
      const sizes = NAMED.slice(0, isNamed ? 4 : 3).map(({ fields }, role) => {
        const variable = fields.findIndex((field) => positions[field] < 0);
        return this.inBucket(role, variable < 0 ? fields.length : variable);
      });
      return Math.min(...sizes);
    });
  }

  /** The distinct terms that those have in a role: at least 1. */
  domain(role: number): number {
    return Math.max(1, Math.min(this.withConstants, this.distinct(role)));
  }

  /** The timed statements of the constant in a role that its test has to look at. */
  nearItsTime(role: number): number {
    const { positions, test } = this.pattern;
    return this.once(`near ${role}`, () =>
      test ? countNear(this.index, role, positions[role], test.period) : 0,
    );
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

  private once(name: string, read: () => number): number {
    let count = this.known.get(name);
    if (count === undefined) {
      count = read();
      this.known.set(name, count);
    }
    return count;
  }
}
