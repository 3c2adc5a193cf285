/**
 * Maps selections of rows down to children and descendants, and back up. The rows of a cluster are at one level
 * and in document order, so their subtrees follow one another, and every join is one pass over both sides.
 */

import { IntList } from '../../storage/spill/int-list.js';
import type { Cluster, RowSpace } from './clusters.js';
import { NO_ROWS, Rows } from './rows.js';

/** Rough nanoseconds to join one row in a pass, and to find one context's rows by search. */
export const JOIN_COST = { row: 2.5, search: 200 };

/** Gives the run of `candidates` from the first below any of the contexts to the last. Others may lie between. */
export function spanBelow(space: RowSpace, contexts: Rows, candidates: Rows): Rows {
  if (contexts.count === 0) return NO_ROWS;
  const ids = space.levels.id;
  const from = ids.search(space.idOf(contexts.from) + 1, candidates.from, candidates.to);
  const end = space.endOf(contexts.to - 1);
  const reachesEnd = from === candidates.to || ids.get(candidates.to - 1) < end;
  return Rows.range(from, reachesEnd ? candidates.to : ids.search(end, from, candidates.to));
}

/** Gives exactly the rows of the run `candidates` that are below a context. It suits few contexts. */
export function searchBelow(space: RowSpace, contexts: Rows, candidates: Rows): Rows {
  const ids = space.levels.id;
  const starts = contexts.read(ids);
  const sizes = contexts.read(space.levels.size);
  const found = new IntList();
  const { to } = candidates;
  for (let i = 0, row = candidates.from; i < starts.length && row < to; i++) {
    row = ids.search(starts[i] + 1, row, to);
    for (const last = starts[i] + sizes[i]; row < to && ids.get(row) <= last; row++) found.push(row);
  }
  return Rows.of(found.view());
}

/** Keeps the candidates whose parent is in one of the selections. */
export function keepChildrenOf(space: RowSpace, parents: readonly Rows[], candidates: Rows): Rows {
  if (candidates.count === 0) return candidates;
  const parentRows = candidates.read(space.parents);
  const marks = new Uint8Array(candidates.count);
  for (const { from, to, list } of parents) {
    if (list) markListed(parentRows, list, marks);
    else markInRange(parentRows, from, to, marks);
  }
  return candidates.marked(marks);
}

function markInRange(values: Int32Array, from: number, to: number, marks: Uint8Array): void {
  for (let i = 0; i < values.length; i++)
    marks[i] |= (((values[i] - from) | (to - 1 - values[i])) >>> 31) ^ 1;
}

/** The listed rows become a bitmap, which each value probes. */
function markListed(values: Int32Array, list: Int32Array, marks: Uint8Array): void {
  const first = list[0];
  const span = list[list.length - 1] - first + 1;
  const bitmap = new Int32Array((span + 31) >> 5);
  for (let i = 0; i < list.length; i++) bitmap[(list[i] - first) >> 5] |= 1 << (list[i] - first);
  for (let i = 0; i < values.length; i++) {
    const bit = values[i] - first;
    if (bit >= 0 && bit < span) marks[i] |= (bitmap[bit >> 5] >>> bit) & 1;
  }
}

/** Keeps the candidates that are below one of the ancestors. */
export function keepDescendantsOf(space: RowSpace, ancestors: Rows, candidates: Rows): Rows {
  if (candidates.count === 0 || ancestors.count === 0) return NO_ROWS;
  const starts = ancestors.read(space.levels.id);
  const sizes = ancestors.read(space.levels.size);
  const ids = candidates.read(space.levels.id);
  const marks = new Uint8Array(ids.length);
  for (let i = 0, above = 0; i < ids.length; i++) {
    while (above < starts.length - 1 && starts[above] + sizes[above] < ids[i]) above++;
    marks[i] = Number(starts[above] < ids[i] && ids[i] <= starts[above] + sizes[above]);
  }
  return candidates.marked(marks);
}

/** Keeps the candidates that are the parent of one of the children. */
export function keepParentsOf(space: RowSpace, children: Rows, candidates: Rows): Rows {
  if (children.count === 0) return NO_ROWS;
  const parents = children.read(space.parents);
  const { from, to } = candidates;
  let count = 0;
  for (let i = 0, previous = -1; i < parents.length; i++) {
    const parent = parents[i];
    if (parent === previous || parent < from || parent >= to) continue;
    parents[count++] = parent;
    previous = parent;
  }
  return candidates.intersection(Rows.of(parents.subarray(0, count)));
}

/** Keeps the candidates that are above one of the descendants. */
export function keepAncestorsOf(space: RowSpace, descendants: Rows, candidates: Rows): Rows {
  if (descendants.count === 0 || candidates.count === 0) return NO_ROWS;
  const ids = descendants.read(space.levels.id);
  if (ids.length * JOIN_COST.search < candidates.count * JOIN_COST.row)
    return candidates.intersection(searchAbove(space, ids, candidates));
  const starts = candidates.read(space.levels.id);
  const sizes = candidates.read(space.levels.size);
  const marks = new Uint8Array(starts.length);
  for (let i = 0, next = 0; i < starts.length; i++) {
    while (next < ids.length - 1 && ids[next] <= starts[i]) next++;
    marks[i] = Number(starts[i] < ids[next] && ids[next] <= starts[i] + sizes[i]);
  }
  return candidates.marked(marks);
}

/** Finds the rows between the bounds of `candidates` that are above one of the ids. */
function searchAbove(space: RowSpace, ids: Int32Array, { from, to }: Rows): Rows {
  const found = new IntList();
  for (let i = 0, next = from; i < ids.length; i++) {
    const after = space.levels.id.search(ids[i], next, to);
    if (after > next && space.endOf(after - 1) > ids[i]) found.push(after - 1);
    if (after > next) next = after;
  }
  return Rows.of(found.view());
}

/** Gives the run of a cluster's rows that holds every ancestor, in that cluster, of some rows. */
export function spanAbove(space: RowSpace, contexts: Rows, { rows }: Cluster): Rows {
  const ids = space.levels.id;
  const after = ids.search(space.idOf(contexts.from), rows.from, rows.to);
  return Rows.range(Math.max(rows.from, after - 1), ids.search(space.idOf(contexts.to - 1), after, rows.to));
}

/** Gives the run of a cluster's rows that holds every sibling, in that cluster, of some rows. */
export function spanBeside(space: RowSpace, contexts: Rows, { rows }: Cluster): Rows {
  const { levels, parents } = space;
  const from = levels.id.search(space.idOf(parents.get(contexts.from)), rows.from, rows.to);
  return Rows.range(from, levels.id.search(space.endOf(parents.get(contexts.to - 1)), from, rows.to));
}

/** Keeps the candidates that have one of `siblings` after them, or before them, under the same parent. */
export function keepWithSibling(space: RowSpace, siblings: Rows, candidates: Rows, isAfter: boolean): Rows {
  if (siblings.count === 0) return NO_ROWS;
  const ids = candidates.read(space.levels.id);
  const parents = candidates.read(space.parents);
  const siblingIds = siblings === candidates ? ids : siblings.read(space.levels.id);
  const siblingParents = siblings === candidates ? parents : siblings.read(space.parents);
  const marks = new Uint8Array(ids.length);
  const gap = isAfter ? 1 : 0;
  for (let i = 0, next = 0; i < ids.length; i++) {
    while (next < siblingIds.length && siblingIds[next] < ids[i] + gap) next++;
    const nearest = next + gap - 1;
    marks[i] = Number(nearest >= 0 && nearest < siblingIds.length && siblingParents[nearest] === parents[i]);
  }
  return candidates.marked(marks);
}

/**
 * Groups rows that are all below contexts. Those below the context at index `i` are at the indexes from
 * `result[i]` up to `result[i + 1]`.
 */
export function groupByContext(space: RowSpace, contexts: Rows, below: Rows): Int32Array {
  const contextIds = contexts.read(space.levels.id);
  const ids = below.read(space.levels.id);
  const starts = new Int32Array(contextIds.length + 1);
  for (let i = 0, next = 0; i < contextIds.length; i++) {
    while (next < ids.length && ids[next] < contextIds[i]) next++;
    starts[i] = next;
  }
  starts[contextIds.length] = ids.length;
  return starts;
}
