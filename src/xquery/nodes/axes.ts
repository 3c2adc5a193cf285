/** The axes of any node, found by going from node to node. Nothing here recurses, so any depth is safe. */

import { compareNodes, EMPTY, type XNode } from '../model/items.js';
import type { NodeTest } from '../model/sequence-type.js';
import type { Axis } from '../syntax/ast.js';
import { matchesNode } from '../values/node-test.js';

/** Gives the nodes on an axis that pass a test. A reverse axis gives the nearest node first. */
export function walkAxis(node: XNode, axis: Axis, test: NodeTest): XNode[] {
  const found: XNode[] = [];
  switch (axis) {
    case 'self':
      return matchesNode(node, test) ? [node] : found;
    case 'child':
      return matching(node.children(), test);
    case 'attribute':
      return matching(node.attributes(), test);
    case 'parent':
      return node.parent && matchesNode(node.parent, test) ? [node.parent] : found;
    case 'ancestor':
    case 'ancestor-or-self':
      for (let above = axis === 'ancestor' ? node.parent : node; above; above = above.parent)
        if (matchesNode(above, test)) found.push(above);
      return found;
    case 'descendant':
      return addSubtrees(node.children(), test, found);
    case 'descendant-or-self':
      return addSubtrees([node], test, found);
    case 'following-sibling':
      return matching(siblingsAfter(node), test);
    case 'preceding-sibling':
      return matching(siblingsBefore(node), test).reverse();
    case 'following':
      if (!isChild(node)) addSubtrees(node.parent?.children() ?? EMPTY, test, found);
      for (let above: XNode | undefined = node; above; above = above.parent)
        addSubtrees(siblingsAfter(above), test, found);
      return found;
    case 'preceding':
      for (const above of ancestorsOrSelf(node).reverse()) addSubtrees(siblingsBefore(above), test, found);
      return found.reverse();
  }
}

/** Sorts nodes into document order, and drops the repeats. */
export function inDocumentOrder(nodes: readonly XNode[]): readonly XNode[] {
  let sortedCount = 1;
  while (sortedCount < nodes.length && compareNodes(nodes[sortedCount - 1], nodes[sortedCount]) < 0)
    sortedCount++;
  if (sortedCount >= nodes.length) return nodes;
  const sorted = nodes.toSorted(compareNodes);
  return sorted.filter((node, i) => i === 0 || compareNodes(sorted[i - 1], node) !== 0);
}

export function rootOf(node: XNode): XNode {
  let root = node;
  for (let above = root.parent; above; above = above.parent) root = above;
  return root;
}

/** Gives the node, then its parent, and so on up to the root. */
export function ancestorsOrSelf(node: XNode): XNode[] {
  const line: XNode[] = [];
  for (let above: XNode | undefined = node; above; above = above.parent) line.push(above);
  return line;
}

function matching(nodes: readonly XNode[], test: NodeTest): XNode[] {
  const found: XNode[] = [];
  for (let i = 0; i < nodes.length; i++) if (matchesNode(nodes[i], test)) found.push(nodes[i]);
  return found;
}

function addSubtrees(roots: readonly XNode[], test: NodeTest, found: XNode[]): XNode[] {
  const waiting = roots.toReversed();
  for (let node = waiting.pop(); node; node = waiting.pop()) {
    if (matchesNode(node, test)) found.push(node);
    const children = node.children();
    for (let i = children.length - 1; i >= 0; i--) waiting.push(children[i]);
  }
  return found;
}

function isChild({ kind }: XNode): boolean {
  return kind !== 'attribute' && kind !== 'namespace';
}

function siblingsAfter(node: XNode): readonly XNode[] {
  const siblings = siblingsAndSelf(node);
  return siblings.slice(indexAmong(siblings, node) + 1);
}

function siblingsBefore(node: XNode): readonly XNode[] {
  const siblings = siblingsAndSelf(node);
  return siblings.slice(0, indexAmong(siblings, node));
}

function siblingsAndSelf(node: XNode): readonly XNode[] {
  return (isChild(node) ? node.parent?.children() : undefined) ?? EMPTY;
}

function indexAmong(siblings: readonly XNode[], { position }: XNode): number {
  let low = 0;
  for (let high = siblings.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (siblings[middle].position < position) low = middle + 1;
    else high = middle;
  }
  return low;
}
