/** A hash table that is never changed: setting a key gives a new table, which shares most of the old one. */

export type TrieKey = string | number | boolean | bigint;

const BITS_PER_LEVEL = 4;
const BRANCH_MASK = (1 << BITS_PER_LEVEL) - 1;

/** One key and its value. Keys with the same hash are chained through `next`. */
class Leaf<Value> {
  readonly hash: number;
  readonly key: TrieKey;
  readonly value: Value;
  readonly next: Leaf<Value> | undefined;

  constructor(hash: number, key: TrieKey, value: Value, next: Leaf<Value> | undefined) {
    this.hash = hash;
    this.key = key;
    this.value = value;
    this.next = next;
  }
}

/** An array is a branch, indexed by the next bits of the hash. The empty table is undefined. */
export type Trie<Value> = Leaf<Value> | readonly Trie<Value>[] | undefined;

/** Gives the FNV-1a hash of a key's text. A small whole number is its own hash. */
function hashOf(key: TrieKey): number {
  if (typeof key === 'number' && (key | 0) === key) return key | 0;
  const text = String(key);
  let hash = 0x811c9dc5 | 0;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return hash ^ (hash >>> 16);
}

export function findInTrie<Value>(trie: Trie<Value>, key: TrieKey): Value | undefined {
  let node = trie;
  for (let bits = hashOf(key); node && !(node instanceof Leaf); bits >>>= BITS_PER_LEVEL)
    node = node[bits & BRANCH_MASK];
  while (node && node.key !== key) node = node.next;
  return node?.value;
}

/** Gives a table in which `key` has `value`. An undefined value takes the key out. */
export function setInTrie<Value>(trie: Trie<Value>, key: TrieKey, value: Value | undefined): Trie<Value> {
  return setBelow(trie, 0, hashOf(key), key, value);
}

function setBelow<Value>(
  node: Trie<Value>,
  shift: number,
  hash: number,
  key: TrieKey,
  value: Value | undefined,
): Trie<Value> {
  if (node === undefined || (node instanceof Leaf && node.hash === hash)) {
    let others: Leaf<Value> | undefined;
    for (let leaf = node; leaf; leaf = leaf.next)
      if (leaf.key !== key) others = new Leaf(hash, leaf.key, leaf.value, others);
    return value === undefined ? others : new Leaf(hash, key, value, others);
  }
  const branch: Trie<Value>[] = node instanceof Leaf ? new Array(BRANCH_MASK + 1) : node.slice();
  if (node instanceof Leaf) branch[(node.hash >>> shift) & BRANCH_MASK] = node;
  const slot = (hash >>> shift) & BRANCH_MASK;
  branch[slot] = setBelow(branch[slot], shift + BITS_PER_LEVEL, hash, key, value);
  return branch;
}

/** Visits each key and its value, in no useful order. */
export function visitTrie<Value>(trie: Trie<Value>, visit: (key: TrieKey, value: Value) => void): void {
  if (trie instanceof Leaf)
    for (let leaf: Leaf<Value> | undefined = trie; leaf; leaf = leaf.next) visit(leaf.key, leaf.value);
  else if (trie) for (const child of trie) visitTrie(child, visit);
}
