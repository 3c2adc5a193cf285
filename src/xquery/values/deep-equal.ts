/** `fn:deep-equal`. It keeps its own stack, since trees, maps and arrays can be nested to any depth. */

import { type ComparisonRules, isSameValue } from '../atomic/compare.js';
import { failure } from '../model/errors.js';
import { compareNodes, type Item, isAtomic, type Sequence, XNode } from '../model/items.js';
import { XArray } from './arrays.js';
import { XMap } from './maps.js';

/** Two sequences of the same length, whose items from `next` on have yet to be compared. */
interface Pair {
  readonly left: Sequence;
  readonly right: Sequence;
  next: number;
}

/** The comparison ticks `guard` for each pair of items. */
export function deepEqual(
  a: Sequence,
  b: Sequence,
  rules: ComparisonRules,
  guard?: { tick(): void },
): boolean {
  const pending: Pair[] = [];
  if (!schedule(a, b, pending)) return false;
  while (pending.length > 0) {
    const pair = pending[pending.length - 1];
    const index = pair.next++;
    if (pair.next === pair.left.length) pending.pop();
    guard?.tick();
    if (!startComparing(pair.left[index], pair.right[index], rules, pending)) return false;
  }
  return true;
}

/** Adds two sequences to those that must be equal. The result is false if their lengths differ. */
function schedule(left: Sequence, right: Sequence | undefined, pending: Pair[]): boolean {
  if (left.length !== right?.length) return false;
  if (left.length > 0) pending.push({ left, right, next: 0 });
  return true;
}

/** Compares two items apart from what is inside them, which it adds to `pending`. */
function startComparing(a: Item, b: Item, rules: ComparisonRules, pending: Pair[]): boolean {
  if (isAtomic(a) && isAtomic(b)) return isSameValue(a, b, rules);
  if (a instanceof XNode && b instanceof XNode) return startComparingNodes(a, b, rules, pending);
  if (a instanceof XMap && b instanceof XMap)
    return a.size === b.size && a.entries().every(([key, value]) => schedule(value, b.get(key), pending));
  if (a instanceof XArray && b instanceof XArray) {
    if (a.size !== b.size) return false;
    for (let i = a.size - 1; i >= 0; i--) if (!schedule(a.members[i], b.members[i], pending)) return false;
    return true;
  }
  if (isFunction(a) || isFunction(b)) throw failure('FOTY0015', 'deep-equal() cannot compare a function');
  return false;
}

function isFunction(item: Item): boolean {
  return typeof item === 'object' && item.kind === 'function';
}

function startComparingNodes(a: XNode, b: XNode, rules: ComparisonRules, pending: Pair[]): boolean {
  if (a.kind !== b.kind || !haveSameName(a, b)) return false;
  if (compareNodes(a, b) === 0) return true;
  if (a.kind === 'namespace') return a.stringValue() === b.stringValue();
  if (a.kind !== 'element' && a.kind !== 'document')
    return isSameValue(a.stringValue(), b.stringValue(), rules);
  return (
    schedule(a.children().filter(isContent), b.children().filter(isContent), pending) &&
    schedule(sortedByName(a.attributes()), sortedByName(b.attributes()), pending)
  );
}

function haveSameName(a: XNode, b: XNode): boolean {
  return a.name?.local === b.name?.local && a.name?.uri === b.name?.uri;
}

function isContent(node: XNode): boolean {
  return node.kind === 'element' || node.kind === 'text';
}

function sortedByName(attributes: readonly XNode[]): readonly XNode[] {
  if (attributes.length < 2) return attributes;
  return attributes.toSorted((a, b) => ((a.name?.key ?? '') < (b.name?.key ?? '') ? -1 : 1));
}
