/** Estimates the sizes of patterns, so that a join can order its operands. */

import { planJoin } from '../../match/planner.js';
import { GRAPH_NAMES } from '../../tapes/trees.js';
import type { Node, Pattern } from '../algebra.js';
import { certainSlots, common, possibleSlots } from '../variables.js';
import { conjunctionOf } from './conjunction.js';
import { Edges } from './paths/edges.js';
import { estimateMatches } from './paths/path-operator.js';
import type { SparqlRun } from './run.js';

/** The assumed share of rows that pass a condition, and the assumed number of rows in a group. */
const PASSING_SHARE = 0.5;
const GROUP_ROWS = 4;

/** Estimates the solutions of a pattern that agree with one row, which binds the variables in `bound`. */
export function estimateRows(run: SparqlRun, pattern: Pattern, bound: readonly number[]): number {
  // A join asks about each operand several times, so nested joins would otherwise take exponential time.
  const estimates = run.estimates.get(pattern) ?? new Map<string, number>();
  const key = common(possibleSlots(pattern), bound).join();
  const rows = estimates.get(key) ?? estimateAnew(run, pattern, bound);
  run.estimates.set(pattern, estimates.set(key, rows));
  return rows;
}

function estimateAnew(run: SparqlRun, pattern: Pattern, bound: readonly number[]): number {
  const isKnown = (node: Node): boolean => typeof node !== 'number' || bound.includes(node);
  const known = common(bound, certainSlots(pattern));
  switch (pattern.kind) {
    case 'triples': {
      const counts = pattern.triples.map((triple) => run.countsOf(triple));
      return planJoin(counts, { rows: 1, slots: known }, 'cross').steps.at(-1)?.rows ?? 1;
    }
    case 'path': {
      const edges = new Edges(run, pattern.scope);
      return estimateMatches(edges, pattern.path, isKnown(pattern.subject), isKnown(pattern.object));
    }
    case 'graphs':
      return isKnown(pattern.graph) ? 1 : run.index.count(GRAPH_NAMES[0]);
    case 'join':
      return estimateJoin(run, conjunctionOf(pattern, []).operands, known);
    case 'filter': {
      const { operands, conditions } = conjunctionOf(pattern, []);
      if (operands.includes(pattern)) return estimateRows(run, pattern.operand, known) * PASSING_SHARE;
      return estimateJoin(run, operands, known) * PASSING_SHARE ** conditions.length;
    }
    case 'optional':
    case 'minus':
      return estimateRows(run, pattern.left, known);
    case 'union':
      return pattern.operands.reduce((total, operand) => total + estimateRows(run, operand, bound), 0);
    case 'graph':
      return estimateRows(
        run,
        pattern.operand,
        isKnown(pattern.name) ? [...known, pattern.slot as number] : known,
      );
    case 'extend':
      return estimateRows(run, pattern.operand, known);
    case 'values':
      return known.length > 0 ? PASSING_SHARE : pattern.rows.length;
    case 'group':
      if (pattern.keys.length === 0 || known.length > 0) return 1;
      return estimateRows(run, pattern.operand, []) / GROUP_ROWS;
    case 'subquery':
      if (pattern.projection.some(({ to }) => known.includes(to))) return 1;
      return Math.min(pattern.limit, estimateRows(run, pattern.pattern, []));
  }
}

function estimateJoin(run: SparqlRun, operands: readonly Pattern[], given: readonly number[]): number {
  const [left, bound] = [[...operands], [...given]];
  let rows = 1;
  while (left.length > 0) {
    const estimates = left.map((operand) => estimateRows(run, operand, bound));
    const least = estimates.reduce((best, estimate, i) => (estimate < estimates[best] ? i : best), 0);
    run.tick(left.length);
    rows *= estimates[least];
    bound.push(...certainSlots(left.splice(least, 1)[0]));
  }
  return rows;
}
