/** The axes of any node, found by going from node to node. Nothing here recurses, so any depth is safe. */

import { compareNodes, EMPTY, type XNode } from '../model/items.js';
import type { NodeTest } from '../model/sequence-type.js';
import type { Axis } from '../syntax/ast.js';
import { matchesNode } from '../values/node-test.js';
import { Branch } from './built-nodes.js';

const LARGE_FAMILY = 32;

/** The nodes on an axis, which are made only when they are asked for. */
export interface Candidates {
  readonly size: number;
  /** Gives those from `from` up to `to`, counted from 0, in the order of the axis. */
  slice(from: number, to: number): readonly XNode[];
}

/** Serves a sibling axis in the large families of built trees, whose members it tests only once. */
export class SiblingLists {
  private readonly test: NodeTest;
  private readonly isReverse: boolean;
  private readonly passingChildren: WeakMap<XNode, readonly XNode[]> = new WeakMap();

  constructor(test: NodeTest, isReverse: boolean) {
    this.test = test;
    this.isReverse = isReverse;
  }

  /** Gives undefined for a node in any other family. */
  from(node: XNode): Candidates | undefined {
    const parent = isChild(node) ? node.parent : undefined;
    if (!(parent instanceof Branch) || parent.childNodes.length < LARGE_FAMILY) return undefined;
    const family = this.passingChildren.get(parent) ?? matching(parent.childNodes, this.test);
    this.passingChildren.set(parent, family);
    const before = indexAmong(family, node);
    if (this.isReverse)
      return { size: before, slice: (from, to) => family.slice(before - to, before - from).reverse() };
    const first = before + Number(family[before]?.position === node.position);
    return { size: family.length - first, slice: (from, to) => family.slice(first + from, first + to) };
  }
}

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
    default:
      for (const each of sideways(node, axis)) if (matchesNode(each, test)) found.push(each);
      return found;
  }
}

/** Gives what `walkAxis` gives on a sideways axis, in growing pieces, and walks no further than it is read. */
export function* streamSideways(
  node: XNode,
  axis: Axis,
  test: NodeTest,
  tick: () => void,
): Generator<XNode[]> {
  let piece: XNode[] = [];
  let size = 1;
  for (const each of sideways(node, axis)) {
    tick();
    if (!matchesNode(each, test) || piece.push(each) < size) continue;
    yield piece;
    piece = [];
    size *= 2;
  }
  yield piece;
}

/** Picks the contexts whose nodes on a sideways axis include those of all the others. */
export function farthestReaching(contexts: readonly XNode[], axis: Axis): XNode[] {
  const isAmongSiblings = axis.endsWith('sibling');
  const isForward = axis.startsWith('following');
  const picked: XNode[] = [];
  const parents = new Set<number>();
  const sorted = inDocumentOrder(contexts);
  for (const node of isForward ? sorted : sorted.toReversed()) {
    const latest = picked.at(-1);
    if (isAmongSiblings) {
      if (latest?.tree !== node.tree) parents.clear();
      if (!isChild(node) || !node.parent || parents.has(node.parent.position)) continue;
      parents.add(node.parent.position);
      picked.push(node);
    } else if (latest?.tree !== node.tree || compareNodes(rootOf(latest), rootOf(node)) !== 0) {
      picked.push(node);
    } else if (isForward && node.position <= latest.lastPosition()) {
      // More follows a node than follows its ancestor.
      picked.push(node);
    }
  }
  return picked;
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

function* sideways(node: XNode, axis: Axis): Generator<XNode> {
  const direction = axis.startsWith('following') ? 1 : -1;
  if (axis.endsWith('sibling')) {
    yield* siblingsFrom(node, direction);
    return;
  }
  if (direction === 1 && !isChild(node))
    for (const child of node.parent?.children() ?? EMPTY) yield* subtree(child, 1);
  for (let above: XNode | undefined = node; above; above = above.parent)
    for (const sibling of siblingsFrom(above, direction)) yield* subtree(sibling, direction);
}

function* siblingsFrom(node: XNode, direction: 1 | -1): Generator<XNode> {
  const siblings = siblingsAndSelf(node);
  for (let i = indexAmong(siblings, node) + direction; i >= 0 && i < siblings.length; i += direction)
    yield siblings[i];
}

/** Gives a node and its descendants in document order, or in the reverse of that. */
function* subtree(root: XNode, direction: 1 | -1): Generator<XNode> {
  const open = [{ node: root, children: root.children(), given: 0 }];
  if (direction === 1) yield root;
  for (let top = open.at(-1); top; top = open.at(-1)) {
    const { node, children } = top;
    if (top.given === children.length) {
      open.pop();
      if (direction === -1) yield node;
      continue;
    }
    const child = children[direction === 1 ? top.given : children.length - 1 - top.given];
    top.given++;
    if (direction === 1) yield child;
    open.push({ node: child, children: child.children(), given: 0 });
  }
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
