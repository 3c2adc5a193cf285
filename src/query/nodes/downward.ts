/**
 * Finds children and descendants. It uses the levels tape if a name narrows the search, and otherwise the
 * nodes tape.
 */

import { IntList } from '../../storage/spill/int-list.js';
import { clusterOfCode, DOCUMENT, isAttributeCode, type Nodes } from '../../tapes/nodes.js';
import type { Part } from '../../tapes/part.js';
import { includes, NO_IDS, seek, shortened } from '../ids.js';
import type { QueryRun } from '../run.js';
import { sortIds } from '../sort-ids.js';
import type { NodeFilter } from './node-filter.js';

/** The ids from `from` up to, but excluding, `to`. */
export interface IdRange {
  readonly from: number;
  readonly to: number;
}

export const ALL_IDS: IdRange = { from: 0, to: 2 ** 31 - 1 };

/** The unit costs, in rough nanoseconds. */
const COST = { search: 150, clusterRow: 5, parentJoinRow: 14, scannedNode: 2, walkedContext: 120 };
/** In a subtree larger than this, searching the levels tape finds children faster than walking does. */
const LARGEST_WALKED_SUBTREE = 1024;
/** A name with more clusters than this is deeply nested and has few siblings, so walking is faster. */
const MAX_SEARCHED_CLUSTERS = 256;

/** Returns the greatest id in any of the contexts' subtrees. */
export function lastBelow(nodes: Nodes, contexts: Int32Array): number {
  let outermost = contexts[contexts.length - 1];
  for (let id = outermost; id > contexts[0]; ) {
    id = nodes.parent(id);
    if (includes(contexts, id)) outermost = id;
  }
  return nodes.last(outermost);
}

export function parentIds(nodes: Nodes, ids: Int32Array): Int32Array {
  const parents = nodes.columns.parent.gather(ids);
  for (let i = 0; i < ids.length; i++) parents[i] = parents[i] === 0 ? -1 : ids[i] - parents[i];
  return parents;
}

export function lastIds(nodes: Nodes, ids: Int32Array): Int32Array {
  const lasts = nodes.columns.size.gather(ids);
  for (let i = 0; i < ids.length; i++) lasts[i] += ids[i];
  return lasts;
}

/** The rows of some clusters whose ids are in a range. */
class ClusterRows {
  count = 0;
  /** The start and the end of each range of rows, alternating. */
  readonly bounds: number[] = [];

  constructor({ levels }: Part, clusters: Iterable<number>, from: number, to: number) {
    for (const cluster of clusters) {
      const endRow = levels.endRow(cluster);
      const start = levels.id.search(from, levels.firstRow(cluster), endRow);
      const end = levels.id.search(to, start, endRow);
      if (start < end) this.bounds.push(start, end);
      this.count += end - start;
    }
  }

  /** Returns the ids of one cluster after another, so the result as a whole is not sorted. */
  ids({ levels }: Part): Int32Array {
    const ids = new Int32Array(this.count);
    for (let i = 0, at = 0; i < this.bounds.length; i += 2) {
      levels.id.copy(this.bounds[i], this.bounds[i + 1], ids, at);
      at += this.bounds[i + 1] - this.bounds[i];
    }
    return ids;
  }
}

/** Returns the children that pass `filter` and lie in `range`, or the attributes if `isAttribute` is set. */
export function childrenOf(
  part: Part,
  run: QueryRun,
  contexts: Int32Array,
  filter: NodeFilter,
  isAttribute: boolean,
  range: IdRange,
): Int32Array {
  const { clusters } = filter;
  const walkCost = contexts.length * COST.walkedContext * (isAttribute ? 0.4 : 1);
  if (clusters && walkCost > clusters.length * COST.search * 16) {
    const to = Math.min(range.to, lastBelow(part.nodes, contexts) + 1);
    const rows = new ClusterRows(part, clusters, Math.max(range.from, contexts[0] + 1), to);
    if (rows.count * COST.parentJoinRow < walkCost) {
      run.use('level');
      return sortIds(withParentIn(part.nodes, rows.ids(part), contexts));
    }
  }
  const found = new IntList();
  const lasts = lastIds(part.nodes, contexts);
  for (let i = 0; i < contexts.length; i++) {
    const from = Math.max(range.from, contexts[i] + 1);
    const to = Math.min(range.to, lasts[i] + 1);
    if (from >= to) continue;
    if (
      clusters &&
      !isAttribute &&
      to - from > LARGEST_WALKED_SUBTREE &&
      clusters.length <= MAX_SEARCHED_CLUSTERS
    ) {
      run.use('level');
      lookUpChildren(part, contexts[i], clusters, from, to, found);
    } else {
      if (i === 0) run.use('nodes');
      walkChildren(part.nodes, contexts[i], filter.passes, isAttribute, from, to, found);
    }
  }
  return sortIds(found.view());
}

function withParentIn(nodes: Nodes, candidates: Int32Array, contexts: Int32Array): Int32Array {
  const distances = nodes.columns.parent.gather(candidates);
  let count = 0;
  for (let i = 0, near = 0; i < candidates.length; i++) {
    const parent = candidates[i] - distances[i];
    if (contexts[near] !== parent) near = Math.min(seek(contexts, parent, near), contexts.length - 1);
    if (contexts[near] === parent) candidates[count++] = candidates[i];
  }
  return shortened(candidates, count);
}

function lookUpChildren(
  part: Part,
  context: number,
  clusters: Int32Array,
  from: number,
  to: number,
  found: IntList,
): void {
  const level = part.levels.level(clusterOfCode(part.nodes.code(context))) + 1;
  const ids = new ClusterRows(
    part,
    clusters.filter((cluster) => part.levels.level(cluster) === level),
    from,
    to,
  ).ids(part);
  found.reserve(ids.length);
  found.items.set(ids, found.length);
  found.length += ids.length;
}

function walkChildren(
  nodes: Nodes,
  context: number,
  passes: Uint8Array,
  isAttribute: boolean,
  from: number,
  to: number,
  found: IntList,
): void {
  let child = from;
  if (from > context + 1) {
    while (nodes.parent(child) !== context) child = nodes.parent(child);
    if (child < from) child = nodes.last(child) + 1;
  }
  while (child < to) {
    const code = nodes.code(child);
    if (passes[code] === 1) found.push(child);
    if (isAttributeCode(code)) child++;
    else if (isAttribute) return;
    else child = code < DOCUMENT ? child + 1 : nodes.last(child) + 1;
  }
}

/** A list of disjoint ranges of ids, in ascending order. */
export class Spans {
  readonly from: number[] = [];
  readonly to: number[] = [];
  total = 0;

  add(from: number, to: number): void {
    if (from >= to) return;
    this.from.push(from);
    this.to.push(to);
    this.total += to - from;
  }
}

/**
 * Returns the nodes inside the contexts' subtrees, attributes included, that pass `filter` and lie in
 * `range`.
 */
export function descendantsOf(
  part: Part,
  run: QueryRun,
  contexts: Int32Array,
  filter: NodeFilter,
  range: IdRange,
): Int32Array {
  return nodesIn(part, run, spansBelow(part, contexts, range), filter);
}

/** Counts what `descendantsOf` would give from the bounds of its rows, or gives undefined if listing is quicker. */
export function countDescendants(
  part: Part,
  run: QueryRun,
  contexts: Int32Array,
  { clusters, rows }: NodeFilter,
): number | undefined {
  if (!clusters) return undefined;
  const searchCost = contexts.length * clusters.length * COST.search * 2;
  if (searchCost > rows * COST.clusterRow) return undefined;
  const { from, to, total } = spansBelow(part, contexts, ALL_IDS);
  if (searchCost > total * COST.scannedNode) return undefined;
  run.use('level');
  let count = 0;
  for (let i = 0; i < from.length; i++) count += new ClusterRows(part, clusters, from[i], to[i]).count;
  return count;
}

function spansBelow(part: Part, contexts: Int32Array, range: IdRange): Spans {
  const spans = new Spans();
  for (let i = 0, covered = -1; i < contexts.length; i++) {
    if (contexts[i] <= covered) continue;
    covered = part.nodes.last(contexts[i]);
    spans.add(Math.max(range.from, contexts[i] + 1), Math.min(range.to, covered + 1));
  }
  return spans;
}

export function nodesIn(
  part: Part,
  run: QueryRun,
  spans: Spans,
  { passes, clusters }: NodeFilter,
): Int32Array {
  const count = spans.from.length;
  if (count === 0) return NO_IDS;
  const scanCost = spans.total * COST.scannedNode;
  if (clusters && clusters.length * COST.search * 2 < scanCost) {
    const rows = new ClusterRows(part, clusters, spans.from[0], spans.to[count - 1]);
    const mergeCost = rows.count * COST.clusterRow;
    const searchCost = (count * rows.bounds.length * COST.search) / 2;
    if (count === 1 || Math.min(mergeCost, searchCost) < scanCost) {
      run.use('level');
      if (count === 1) return sortIds(rows.ids(part));
      return sortIds(
        mergeCost < searchCost ? mergeWithSpans(rows.ids(part), spans) : searchSpans(part, rows, spans),
      );
    }
  }
  run.use('nodes');
  return scanSpans(part.nodes, spans, passes);
}

/** Keeps the ids that lie in a span. `ids` is several ascending lists, one after another. */
function mergeWithSpans(ids: Int32Array, { from, to }: Spans): Int32Array {
  let count = 0;
  for (let i = 0, span = 0, previous = -1; i < ids.length; i++) {
    const id = ids[i];
    if (id < previous) span = 0;
    previous = id;
    while (to[span] <= id) span++;
    if (from[span] <= id) ids[count++] = id;
  }
  return shortened(ids, count);
}

function searchSpans({ levels }: Part, { bounds }: ClusterRows, spans: Spans): Int32Array {
  const found = new IntList();
  for (let i = 0; i < bounds.length; i += 2) {
    const end = bounds[i + 1];
    for (let span = 0, row = bounds[i]; span < spans.from.length && row < end; span++) {
      for (row = levels.id.search(spans.from[span], row, end); row < end; row++) {
        const id = levels.id.get(row);
        if (id >= spans.to[span]) break;
        found.push(id);
      }
    }
  }
  return found.view();
}

const codes: Int32Array = new Int32Array(2048);

function scanSpans(nodes: Nodes, spans: Spans, passes: Uint8Array): Int32Array {
  const found = new IntList();
  for (let span = 0; span < spans.from.length; span++) {
    for (let start = spans.from[span], end = spans.to[span]; start < end; start += codes.length) {
      const count = Math.min(codes.length, end - start);
      nodes.columns.code.copy(start, start + count, codes, 0);
      found.reserve(count);
      const { items } = found;
      let { length } = found;
      for (let i = 0; i < count; i++) {
        items[length] = start + i;
        length += passes[codes[i]];
      }
      found.length = length;
    }
  }
  return found.view();
}
