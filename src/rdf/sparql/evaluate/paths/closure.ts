/** Evaluates a path under `*`, `+` or `?`, which matches each pair of ends once. */

import { IntList } from '../../../../storage/spill/int-list.js';
import {
  type Batch,
  chain,
  gather,
  keepRows,
  type Operator,
  rowNumbers,
  sortRows,
  withColumn,
} from '../../../match/batch.js';
import { ANY, type Position } from '../../../match/pattern.js';
import type { Path } from '../../algebra.js';
import { columnsOf } from '../bound-slots.js';
import { MemoryGuard } from '../tables/memory-guard.js';
import { RowTable } from '../tables/row-table.js';
import { type Automaton, automatonOf, matchesOutsideGraph, type Step } from './automaton.js';
import { type Edges, isKnown, termAt } from './edges.js';
import { PathSearch } from './search.js';

/** Batches start small, so that LIMIT and ASK stop a search early. */
const FIRST_ROWS = 1 << 8;
const MOST_ROWS = 1 << 15;
/** Rows are not held back for longer than this many visits of a search. */
const MOST_VISITS = 1 << 16;
/** Estimates assume that a search goes this many steps deep. */
export const ASSUMED_DEPTH = 3;

const ANY_EDGE: Step['edge'] = { kind: 'negated', predicates: [] };
const ALL_STEPS: readonly Step[] = [false, true].map((isInverse) => ({ edge: ANY_EDGE, isInverse }));

/** Where a path is matched. */
export interface PathScope {
  readonly edges: Edges;
  /**
   * Makes the operator that matches the scope's graph, in which a constant matches itself without any edge.
   * It is undefined under a time variable, since only a statement has a time.
   */
  readonly matchGraph: (() => Operator) | undefined;
}

export function closureOperator(
  { edges, matchGraph }: PathScope,
  subject: Position,
  path: Path,
  object: Position,
  bound: ReadonlySet<number>,
): Operator {
  const needsNoEdge = matchGraph && matchesOutsideGraph(path, subject >= 0, object >= 0);
  const from = (start: Position, automaton: Automaton, end: Position): Operator => {
    const hasEnd = end === start || end === edges.context || isKnown(end, bound);
    return chain([
      needsNoEdge ? matchGraph() : startsOperator(edges, automaton, start, bound),
      searchOperator(edges, automaton, start, end, hasEnd),
    ]);
  };
  const forward = (): Operator => from(subject, automatonOf(path, false), object);
  const backward = (): Operator => from(object, automatonOf(path, true), subject);
  if (!isKnown(object, bound) || subject === object) return forward();
  if (!isKnown(subject, bound)) return backward();

  // Both ends are known, so each batch is searched from the end that promises less work.
  const sides = [subject, object].map((start, side) => ({
    start,
    reach: fanOut(edges, automatonOf(path, side === 1)) ** ASSUMED_DEPTH,
    operator: side === 0 ? forward() : backward(),
  }));
  return (input) => {
    const [ahead, back] = sides.map(
      ({ start, reach }) => reach * (start >= 0 ? 1 : new Set(input.columns[~start]).size),
    );
    return sides[ahead <= back ? 0 : 1].operator(input);
  };
}

/** Estimates the edges that lead on from a node at which the path can begin. */
function fanOut(edges: Edges, [{ moves }]: Automaton): number {
  const sizes = moves.map(({ step }) => edges.sizeOf(step));
  return Math.max(1, ...sizes.map(({ edges, starts }) => edges / starts));
}

/** Binds the start and the context to each pair from which the path may match, unless they are known. */
function startsOperator(
  edges: Edges,
  [{ isAccepting, moves }]: Automaton,
  start: Position,
  bound: ReadonlySet<number>,
): Operator {
  const { run, contextSlot } = edges;
  const hasStart = isKnown(start, bound);
  if (hasStart && (contextSlot === undefined || bound.has(contextSlot)))
    return isAccepting ? edges.keepNodes(start, bound) : (input) => [input];
  const [originSlot, predicateSlot] = [run.spareSlot(), run.spareSlot()];
  const steps = isAccepting ? ALL_STEPS : moves.map(({ step }) => step);
  const joins = steps.map((step) => edges.follow(step, start, ANY, bound, predicateSlot));
  const keySlots = [originSlot, ...edges.slotsOf(start, ANY)];
  function* distinctStarts(input: Batch): Generator<Batch> {
    const seen = new RowTable(keySlots.length, new MemoryGuard());
    for (const join of joins) {
      for (const rows of join(withColumn(input, originSlot, rowNumbers(input.length)))) {
        const keys = columnsOf(rows, keySlots);
        const fresh = keepRows(rows, (row) => seen.addsNew(keys, row));
        if (fresh.length > 0)
          yield withColumn(withColumn(fresh, originSlot, undefined), predicateSlot, undefined);
      }
    }
  }
  if (hasStart) return distinctStarts;
  // Each row pairs with every start, so the rows go one at a time, to keep the table small.
  return function* (input) {
    for (let row = 0; row < input.length; row++) yield* distinctStarts(gather(input, Int32Array.of(row), 1));
  };
}

/** Searches once for all the rows with the same start and context. It binds the end, or else checks it. */
function searchOperator(
  edges: Edges,
  automaton: Automaton,
  start: Position,
  end: Position,
  hasEnd: boolean,
): Operator {
  const search = new PathSearch(edges, automaton);
  const [origins, ends] = [new IntList(), new IntList()];
  let [limit, visitsBefore] = [FIRST_ROWS, 0];
  const isDue = (): boolean =>
    origins.length >= limit || (origins.length > 0 && search.visits - visitsBefore > MOST_VISITS);
  const flush = (input: Batch): Batch => {
    const output = gather(input, origins.items, origins.length);
    if (!hasEnd) output.columns[~end] = ends.items.slice(0, ends.length);
    if (origins.length >= limit) limit = Math.min(limit * 8, MOST_ROWS);
    edges.run.tick(origins.length);
    visitsBefore = search.visits;
    origins.length = ends.length = 0;
    return output;
  };
  return function* (input) {
    const starts =
      start >= 0 ? new Int32Array(input.length).fill(start) : (input.columns[~start] as Int32Array);
    const contexts = edges.contextSlot === undefined ? undefined : input.columns[edges.contextSlot];
    const order = sortRows(contexts ? [starts, contexts] : [starts], input.length);
    if (input.length > 1) search.readAhead(starts, contexts);
    for (let from = 0, to = 0; from < order.length; from = to) {
      const first = order[from];
      while (
        to < order.length &&
        starts[order[to]] === starts[first] &&
        contexts?.[order[to]] === contexts?.[first]
      )
        to++;
      search.begin(starts[first], contexts ? contexts[first] : 0);
      if (hasEnd) {
        for (let at = from; at < to; at++) {
          if (search.reaches(termAt(input, end, order[at]))) origins.push(order[at]);
          if (isDue()) yield flush(input);
        }
        continue;
      }
      let found = 0;
      do {
        for (; found < search.ends.length; found++) {
          for (let at = from; at < to; at++) {
            origins.push(order[at]);
            ends.push(search.ends.items[found]);
          }
          if (isDue()) yield flush(input);
        }
      } while (search.advance());
    }
    if (origins.length > 0) yield flush(input);
  };
}
