import { IntList } from '../../storage/spill/int-list.js';
import { DOCUMENT, isAttributeCode, NO_NODE, type Nodes } from '../../tapes/nodes.js';
import type { Axis, Step } from '../../xpath/ast.js';
import { sortDistinct } from '../sort-ids.js';
import type { Tree } from './tree.js';

/**
 * Limits how many nodes the walks may visit. Beyond that, evaluating the axis for the whole set is faster.
 */
const BUDGET = { fixed: 2048, perContext: 64, perPosition: 8 };

/**
 * Returns the node after `previous` on the axis of `context`, or `NO_NODE`. The first call passes `context`
 * as `previous`.
 */
type Walk = (nodes: Nodes, context: number, previous: number) => number;

function nextSibling(nodes: Nodes, id: number, parent: number): number {
  const next = nodes.last(id) + 1;
  return next < nodes.length && nodes.parent(next) === parent ? next : NO_NODE;
}

/** Returns the child of `parent` before `id`. `id` may be the first id after the parent's subtree. */
function childBefore(nodes: Nodes, parent: number, id: number): number {
  if (parent === NO_NODE || id - 1 <= parent) return NO_NODE;
  let child = id - 1;
  while (nodes.parent(child) !== parent) child = nodes.parent(child);
  return child;
}

const childrenBackward: Walk = (nodes, context, previous) =>
  childBefore(nodes, context, previous === context ? nodes.last(context) + 1 : previous);

const WALKS: Readonly<Partial<Record<Axis, Walk>>> = {
  child(nodes, context, previous) {
    const next = previous === context ? context + 1 : nodes.last(previous) + 1;
    return next <= nodes.last(context) ? next : NO_NODE;
  },
  descendant: (nodes, context, previous) => (previous < nodes.last(context) ? previous + 1 : NO_NODE),
  ancestor: (nodes, _, previous) => nodes.parent(previous),
  'following-sibling'(nodes, context, previous) {
    const code = nodes.code(context);
    return code === DOCUMENT || isAttributeCode(code)
      ? NO_NODE
      : nextSibling(nodes, previous, nodes.parent(context));
  },
  'preceding-sibling': (nodes, context, previous) => childBefore(nodes, nodes.parent(context), previous),
  following(nodes, context, previous) {
    const next = previous === context ? nodes.last(context) + 1 : previous + 1;
    return next < nodes.length && nodes.code(next) !== DOCUMENT ? next : NO_NODE;
  },
  preceding(nodes, context, previous) {
    for (let id = previous; nodes.code(id) !== DOCUMENT; ) if (nodes.last(--id) < context) return id;
    return NO_NODE;
  },
};

/**
 * Walks each context's axis to find the nodes at positions `first` to `last`, which is fastest when they are
 * close to the context. Returns undefined if they are too far away or the axis cannot be walked. If
 * `isFromEnd` is set, position 1 is the last node.
 */
export function nearestNodes(
  tree: Tree,
  contexts: Int32Array,
  step: Step,
  first: number,
  last: number,
  isFromEnd = false,
): Int32Array | undefined {
  const walk = isFromEnd ? step.axis === 'child' && childrenBackward : WALKS[step.axis];
  if (!walk || step.deep || step.test.kind === 'processing-instruction') return undefined;
  const { nodes } = tree.part;
  const { passes, rows } = tree.filters.of(step);
  const found = new IntList();
  let budget = BUDGET.fixed + Math.min(last, rows) * BUDGET.perPosition;
  for (let i = 0; i < contexts.length; i++) {
    const context = contexts[i];
    budget += BUDGET.perContext;
    for (let id = context, position = 0; position < last; ) {
      id = walk(nodes, context, id);
      if (id === NO_NODE) break;
      if (--budget < 0) return undefined;
      if (passes[nodes.code(id)] === 1 && ++position >= first) found.push(id);
    }
  }
  return sortDistinct(found.view());
}
