/** Evaluates the 13 axes and their node tests, for a whole set of contexts at once and in linear time. */

import { IntList } from '../../storage/spill/int-list.js';
import { lowerBound } from '../../support/lower-bound.js';
import { DOCUMENT, isAttributeCode, isElementCode, NO_NODE, type Nodes } from '../../tapes/nodes.js';
import type { Axis, Step } from '../../xpath/ast.js';
import { difference, fromNumbers, type Ids, keepIf, NO_IDS, shortened, union, unionAll } from '../ids.js';
import { keepAboveIds, spanAbove } from '../rows/joins.js';
import { idsOf } from '../rows/locate.js';
import type { QueryRun } from '../run.js';
import { sortDistinct } from '../sort-ids.js';
import { FamilyIndex } from './axis-index.js';
import { ALL_IDS, childrenOf, descendantsOf, type IdRange, nodesIn, parentIds, Spans } from './downward.js';
import type { NodeFilter } from './node-filter.js';
import type { Tree } from './tree.js';

const FEWEST_JOINED_CONTEXTS = 64;
/** Climbing from one node on the nodes tape costs about as much as joining this many rows. */
const ROWS_PER_CLIMB = 64;

/**
 * Returns the nodes on a step's axis that pass its node test. Predicates are ignored. `range` limits the ids
 * that a downward step searches.
 */
export function axisNodes(
  tree: Tree,
  run: QueryRun,
  contexts: Ids,
  step: Step,
  range: IdRange = ALL_IDS,
): Ids {
  if (contexts.length === 0) return NO_IDS;
  if (contexts instanceof Float64Array) return fromMixedContexts(tree, run, contexts, step);
  if (step.axis === 'namespace') return namespacesOf(tree, run, contexts, step);
  const filter = tree.filters.of(step);
  if (filter.rows === 0) return NO_IDS;
  const found = alongAxis(tree, run, contexts, step, filter, range);
  const { test } = step;
  if (test.kind !== 'processing-instruction' || test.target === undefined) return found;
  return keepIf(found, (id) => tree.names.expanded(id).local === test.target);
}

function alongAxis(
  tree: Tree,
  run: QueryRun,
  contexts: Int32Array,
  step: Step,
  filter: NodeFilter,
  range: IdRange,
): Int32Array {
  const { part } = tree;
  const { nodes } = part;
  const passing = (ids: Int32Array): Int32Array => {
    run.use('nodes');
    if (step.test.kind === 'node') return ids;
    const codes = nodes.columns.code.gather(ids);
    let count = 0;
    for (let i = 0; i < ids.length; i++) if (filter.passes[codes[i]] === 1) codes[count++] = ids[i];
    return shortened(codes, count);
  };
  switch (step.deep ? 'descendant' : (step.axis as Exclude<Axis, 'namespace'>)) {
    case 'child':
    case 'attribute':
      return childrenOf(part, run, contexts, filter, step.axis === 'attribute', range);
    case 'descendant':
      return descendantsOf(part, run, contexts, filter, range);
    case 'descendant-or-self':
      return union(passing(contexts), descendantsOf(part, run, contexts, filter, range));
    case 'self':
      return passing(contexts);
    case 'parent':
      return passing(parentsOf(nodes, contexts));
    case 'ancestor':
      return namedAncestorsOf(tree, run, contexts, filter) ?? passing(ancestorsOf(nodes, contexts));
    case 'ancestor-or-self':
      return passing(union(contexts, ancestorsOf(nodes, contexts)));
    case 'following':
      return following(tree, run, contexts, filter);
    case 'preceding':
      return preceding(tree, run, contexts, filter);
    case 'following-sibling':
    case 'preceding-sibling':
      return siblings(tree, run, contexts, filter, step.axis === 'following-sibling');
  }
}

/** Joins many contexts with the clusters of a name, where that is quicker than climbing from each. */
function namedAncestorsOf(
  { rows }: Tree,
  run: QueryRun,
  contexts: Int32Array,
  filter: NodeFilter,
): Int32Array | undefined {
  const { clusters } = filter;
  if (!rows || !clusters || contexts.length < FEWEST_JOINED_CONTEXTS) return undefined;
  if (filter.rows + clusters.length * contexts.length > contexts.length * ROWS_PER_CLIMB) return undefined;
  const { space } = rows;
  run.use('rows');
  const found = Array.from(clusters, (number) => {
    const cluster = space.cluster(number);
    const span = spanAbove(space, contexts[0], contexts[contexts.length - 1], cluster);
    return { cluster, rows: keepAboveIds(space, contexts, span) };
  });
  return idsOf(space, found);
}

export function parentsOf(nodes: Nodes, ids: Int32Array): Int32Array {
  const parents = parentIds(nodes, ids);
  let count = 0;
  for (let i = 0, previous = NO_NODE; i < parents.length; i++) {
    if (parents[i] === previous || parents[i] === NO_NODE) continue;
    previous = parents[i];
    parents[count++] = previous;
  }
  return sortDistinct(shortened(parents, count));
}

/** Each climb stops before the previous context, because any earlier ancestor has already been found. */
function ancestorsOf(nodes: Nodes, contexts: Int32Array): Int32Array {
  const found = new IntList();
  for (let i = 0, previous = 0; i < contexts.length; previous = contexts[i++]) {
    const start = found.length;
    for (let id = nodes.parent(contexts[i]); id >= previous; id = nodes.parent(id)) found.push(id);
    const { items } = found;
    for (let low = start, high = found.length - 1; low < high; low++, high--) {
      const id = items[low];
      items[low] = items[high];
      items[high] = id;
    }
  }
  return found.view();
}

/** Calls `use` for each document that has contexts, with the document's range of ids and its contexts. */
function byDocument(
  tree: Tree,
  contexts: Int32Array,
  use: (root: number, end: number, ids: Int32Array) => void,
): void {
  for (let from = 0; from < contexts.length; ) {
    const root = tree.rootOf(contexts[from]);
    const end = tree.part.nodes.last(root) + 1;
    const to = lowerBound(contexts, end, from + 1);
    use(root, end, contexts.subarray(from, to));
    from = to;
  }
}

/** A node that follows any context also follows the context that ends first, so only that one matters. */
function following(tree: Tree, run: QueryRun, contexts: Int32Array, filter: NodeFilter): Int32Array {
  const spans = new Spans();
  byDocument(tree, contexts, (_, end, ids) => {
    let earliest = end;
    for (let i = 0; i < ids.length && ids[i] <= earliest; i++)
      earliest = Math.min(earliest, tree.part.nodes.last(ids[i]));
    spans.add(earliest + 1, end);
  });
  return nodesIn(tree.part, run, spans, filter);
}

/** A node that precedes any context also precedes the last context, so only that one matters. */
function preceding(tree: Tree, run: QueryRun, contexts: Int32Array, filter: NodeFilter): Int32Array {
  const spans = new Spans();
  const latest: number[] = [];
  byDocument(tree, contexts, (root, _, ids) => {
    latest.push(ids[ids.length - 1]);
    spans.add(root, ids[ids.length - 1]);
  });
  return difference(
    nodesIn(tree.part, run, spans, filter),
    ancestorsOf(tree.part.nodes, Int32Array.from(latest)),
  );
}

/** Returns the siblings that come after a context if `isFollowing` is set, and otherwise those before one. */
function siblings(
  tree: Tree,
  run: QueryRun,
  contexts: Int32Array,
  filter: NodeFilter,
  isFollowing: boolean,
): Int32Array {
  const { nodes } = tree.part;
  const codes = nodes.columns.code.gather(contexts);
  const children = keepIf(contexts, (_, i) => !isAttributeCode(codes[i]) && codes[i] !== DOCUMENT);
  if (children.length === 0) return children;
  const range = isFollowing
    ? { ...ALL_IDS, from: children[0] + 1 }
    : { from: 0, to: children[children.length - 1] };
  const families = new FamilyIndex(children, nodes, isFollowing ? 'preceding-sibling' : 'following-sibling');
  const candidates = childrenOf(tree.part, run, sortDistinct(families.parents.slice()), filter, false, range);
  return keepIf(candidates, (id) => families.locate(id) > 0);
}

function namespacesOf(tree: Tree, run: QueryRun, contexts: Int32Array, { test }: Step): Ids {
  run.use('nodes');
  if (test.kind !== 'node' && (test.kind !== 'name' || test.uri)) return NO_IDS;
  const wanted = test.kind === 'name' ? test.local : undefined;
  const found: number[] = [];
  for (const id of contexts) {
    if (!isElementCode(tree.part.nodes.code(id))) continue;
    for (const [index, [prefix]] of tree.names.namespaceNodes(id).entries()) {
      if (wanted === undefined || prefix === wanted) found.push(tree.names.namespaceId(id, index));
    }
  }
  return found.length === 0 ? NO_IDS : Float64Array.from(found);
}

/** Maps an axis from a namespace node to the axes from its element that give the same nodes. */
const VIA_ELEMENT: Readonly<Partial<Record<Axis, readonly Axis[]>>> = {
  parent: ['self'],
  ancestor: ['ancestor-or-self'],
  'ancestor-or-self': ['ancestor-or-self'],
  following: ['descendant', 'following'],
  preceding: ['preceding'],
};

function fromMixedContexts(tree: Tree, run: QueryRun, contexts: Float64Array, step: Step): Ids {
  const namespaces = contexts.filter((id) => !Number.isInteger(id));
  const elements = fromNumbers(namespaces.map(Math.floor));
  const found = (VIA_ELEMENT[step.axis] ?? []).map((axis) =>
    axisNodes(tree, run, elements, { ...step, axis }),
  );
  found.push(axisNodes(tree, run, Int32Array.from(contexts.filter(Number.isInteger)), step));
  if (step.axis.endsWith('self') && step.test.kind === 'node') found.push(namespaces);
  return unionAll(found);
}
