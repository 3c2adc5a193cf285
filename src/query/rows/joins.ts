/**
 * Maps selections of rows down to children and descendants, and back up. The rows of a cluster are at one level
 * and in document order, so their subtrees follow one another, and every join is one pass over both sides.
 */

import { IntList } from '../../storage/spill/int-list.js';
import type { Cluster, RowSpace } from './clusters.js';
import { NO_ROWS, Rows } from './rows.js';
import { Workspace } from './workspace.js';

/** Rough nanoseconds to join one row in a pass, and to find one context's rows by search. */
export const JOIN_COST = { row: 2.5, search: 200 };

/** The end of a shorter run of children is found sooner by stepping than by search. */
const SHORT_FAMILY = 8;

// A join reads up to two columns of each side.
const ownIds: Workspace = new Workspace();
const ownLinks: Workspace = new Workspace();
const otherIds: Workspace = new Workspace();
const otherLinks: Workspace = new Workspace();

/** Gives the run of `candidates` from the first below any of the contexts to the last. Others may lie between. */
export function spanBelow(space: RowSpace, contexts: Rows, candidates: Rows): Rows {
  if (contexts.count === 0) return NO_ROWS;
  const ids = space.levels.id;
  const from = ids.search(space.idOf(contexts.from) + 1, candidates.from, candidates.to);
  const end = space.endOf(contexts.to - 1);
  const reachesEnd = from === candidates.to || ids.get(candidates.to - 1) < end;
  return Rows.range(from, reachesEnd ? candidates.to : ids.search(end, from, candidates.to));
}

/**
 * In regular data each parent has exactly one such child, so a child's row is its parent's plus a constant. This
 * gives the contexts' children in `span` if that holds for all of them, and otherwise undefined.
 */
export function alignedChildren(
  space: RowSpace,
  contexts: Rows,
  target: Cluster,
  span: Rows,
): Rows | undefined {
  const { list } = contexts;
  if (!list || target.hasSiblings || span.count !== contexts.to - contexts.from) return undefined;
  const children = new Int32Array(list.length);
  const shift = span.from - contexts.from;
  for (let i = 0; i < list.length; i++) children[i] = list[i] + shift;
  return isSameList(space.parents.gather(children, ownLinks.take(list.length)), list)
    ? Rows.of(children)
    : undefined;
}

export function isSameList(a: Int32Array, b: Int32Array): boolean {
  let differences = a.length ^ b.length;
  for (let i = 0; i < a.length; i++) differences |= a[i] ^ b[i];
  return differences === 0;
}

/** Gives exactly the rows of the run `candidates` that are below a context. It suits few contexts. */
export function searchBelow(space: RowSpace, contexts: Rows, candidates: Rows): Rows {
  const ids = space.levels.id;
  const starts = contexts.read(ids, otherIds);
  const sizes = contexts.read(space.levels.size, otherLinks);
  const { to } = candidates;
  const runs = new IntList();
  for (let i = 0, row = candidates.from; i < starts.length && row < to; i++) {
    const first = ids.search(starts[i] + 1, row, to);
    const last = starts[i] + sizes[i];
    row = first;
    while (row < to && row < first + SHORT_FAMILY && ids.get(row) <= last) row++;
    if (row === first + SHORT_FAMILY) row = ids.search(last + 1, row, to);
    if (row === first) continue;
    runs.push(first);
    runs.push(row);
  }
  return Rows.ofRuns(runs.view());
}

/** Keeps the candidates whose parent is in one of the selections. */
export function keepChildrenOf(space: RowSpace, parents: readonly Rows[], candidates: Rows): Rows {
  if (candidates.count === 0) return candidates;
  const parentRows = candidates.read(space.parents, ownLinks);
  const marks = ownIds.take(candidates.count).fill(0);
  for (const { from, to, list } of parents) {
    if (list) markInBitmap(parentRows, from, to - from, bitmapOf(list), marks);
    else markInRange(parentRows, from, to, marks);
  }
  return candidates.marked(marks);
}

function markInRange(values: Int32Array, from: number, to: number, marks: Int32Array): void {
  for (let i = 0; i < values.length; i++)
    marks[i] |= (((values[i] - from) | (to - 1 - values[i])) >>> 31) ^ 1;
}

/** Bit 0 stands for the first of the rows. */
function bitmapOf(rows: Int32Array): Int32Array {
  const first = rows[0];
  const bitmap = otherLinks.take(((rows[rows.length - 1] - first) >> 5) + 1).fill(0);
  for (let i = 0; i < rows.length; i++) bitmap[(rows[i] - first) >> 5] |= 1 << (rows[i] - first);
  return bitmap;
}

function markInBitmap(
  values: Int32Array,
  first: number,
  bits: number,
  bitmap: Int32Array,
  marks: Int32Array,
): void {
  for (let i = 0; i < values.length; i++) {
    const bit = (values[i] - first) | 0;
    if (bit >>> 0 < bits) marks[i] |= (bitmap[bit >> 5] >>> bit) & 1;
  }
}

/** Keeps the candidates that are below one of the ancestors. */
export function keepDescendantsOf(space: RowSpace, ancestors: Rows, candidates: Rows): Rows {
  if (candidates.count === 0 || ancestors.count === 0) return NO_ROWS;
  const starts = ancestors.read(space.levels.id, otherIds);
  const sizes = ancestors.read(space.levels.size, otherLinks);
  const ids = candidates.read(space.levels.id, ownIds);
  const marks = ownLinks.take(ids.length);
  for (let i = 0, above = 0; i < ids.length; i++) {
    while (above < starts.length - 1 && starts[above] + sizes[above] < ids[i]) above++;
    marks[i] = Number(starts[above] < ids[i] && ids[i] <= starts[above] + sizes[above]);
  }
  return candidates.marked(marks);
}

/** Keeps the candidates that are the parent of one of the children. */
export function keepParentsOf(space: RowSpace, children: Rows, candidates: Rows): Rows {
  if (children.count === 0) return NO_ROWS;
  const parents = children.read(space.parents, ownLinks);
  const count = keepDistinctInRange(parents, candidates.from, candidates.to);
  if (!candidates.list) return Rows.copyOf(parents, count);
  const marks = ownIds.take(count).fill(0);
  const found = parents.subarray(0, count);
  markInBitmap(found, candidates.from, candidates.to - candidates.from, bitmapOf(candidates.list), marks);
  return Rows.copyOf(found, count).marked(marks);
}

/** Moves the distinct values from `from` up to `to`, which must ascend, to the front, and returns their number. */
function keepDistinctInRange(values: Int32Array, from: number, to: number): number {
  let count = 0;
  for (let i = 0, next = from; i < values.length; i++) {
    const value = values[i];
    const isNew = (((value - next) | (to - 1 - value)) >>> 31) ^ 1;
    values[count] = value;
    count = (count + isNew) | 0;
    next = (next + ((value + 1 - next) & -isNew)) | 0;
  }
  return count;
}

/** Keeps the candidates that are above one of the descendants. */
export function keepAncestorsOf(space: RowSpace, descendants: Rows, candidates: Rows): Rows {
  return descendants.count === 0
    ? NO_ROWS
    : keepAboveIds(space, descendants.read(space.levels.id, otherIds), candidates);
}

/** Keeps the candidates that are above one of the nodes, whose ids must ascend. */
export function keepAboveIds(space: RowSpace, ids: Int32Array, candidates: Rows): Rows {
  if (candidates.count === 0) return NO_ROWS;
  if (ids.length * JOIN_COST.search < candidates.count * JOIN_COST.row)
    return candidates.intersection(searchAbove(space, ids, candidates));
  const starts = candidates.read(space.levels.id, ownIds);
  const sizes = candidates.read(space.levels.size, ownLinks);
  const marks = otherLinks.take(starts.length);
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
    next = after;
  }
  return Rows.of(found.view());
}

/** Gives the run of a cluster's rows that holds every ancestor, in that cluster, of the nodes between two ids. */
export function spanAbove(space: RowSpace, firstId: number, lastId: number, { rows }: Cluster): Rows {
  const ids = space.levels.id;
  const after = ids.search(firstId, rows.from, rows.to);
  return Rows.range(Math.max(rows.from, after - 1), ids.search(lastId, after, rows.to));
}

/** Finds the end of the rows, from `row` up to `to`, that have the same parent as `row`. */
export function endOfFamily(space: RowSpace, row: number, to: number): number {
  return space.levels.id.search(space.endOf(space.parents.get(row)), row, to);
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
  const ids = candidates.read(space.levels.id, ownIds);
  const parents = candidates.read(space.parents, ownLinks);
  const siblingIds = siblings.read(space.levels.id, otherIds);
  const siblingParents = siblings.read(space.parents, otherLinks);
  const gap = isAfter ? 1 : 0;
  // Each candidate's mark replaces its id, which is not needed again.
  for (let i = 0, next = 0; i < ids.length; i++) {
    while (next < siblingIds.length && siblingIds[next] < ids[i] + gap) next++;
    const nearest = next + gap - 1;
    ids[i] = Number(nearest >= 0 && nearest < siblingIds.length && siblingParents[nearest] === parents[i]);
  }
  return candidates.marked(ids);
}

/**
 * Groups rows that are all below contexts. Those below the context at index `i` are at the indexes from
 * `result[i]` up to `result[i + 1]`.
 */
export function groupByContext(space: RowSpace, contexts: Rows, below: Rows): Int32Array {
  const contextIds = contexts.read(space.levels.id, ownIds);
  const ids = below.read(space.levels.id, otherIds);
  const starts = new Int32Array(contextIds.length + 1);
  for (let i = 0, next = 0; i < contextIds.length; i++) {
    while (next < ids.length && ids[next] < contextIds[i]) next++;
    starts[i] = next;
  }
  starts[contextIds.length] = ids.length;
  return starts;
}
