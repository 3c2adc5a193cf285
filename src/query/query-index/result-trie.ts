import type { Scalar } from '../expr/compiler.js';
import type { Ids } from '../ids.js';
import { copyIds, type PackedIds, unpackIds } from './packed-ids.js';

/** The whole result of a query. */
export interface Result {
  /** The scalar result, or the size of a node-set. */
  readonly value: Scalar;
  /** The ids are absent for a scalar, and for a node-set that was only counted or is too large to keep. */
  readonly ids?: PackedIds | Int32Array;
}

/** Copies up to `limit` ids from the start of a result, which must have ids. */
export function idsIn({ value, ids }: Result, limit: number = Number.POSITIVE_INFINITY): Ids {
  const count = Math.min(limit, value as number);
  return ids instanceof Int32Array ? copyIds(ids, count) : unpackIds(ids as PackedIds, count);
}

class TrieNode {
  readonly parent: TrieNode | undefined;
  readonly label: string;
  children: Map<string, TrieNode> | undefined = undefined;
  result: Result | undefined = undefined;

  constructor(parent: TrieNode | undefined, label: string) {
    this.parent = parent;
    this.label = label;
  }
}

/** The JavaScript engine's memory overhead for a trie node with its map, and for a result with its array. */
const NODE_BYTES = 320;
const RESULT_BYTES = 256;
/** One result may take at most this fraction of the capacity, so that it cannot evict all the others. */
const LARGEST_SHARE = 1 / 8;
/**
 * Ids stay unpacked until this fraction of the capacity is used, because a plain copy is twice as fast to
 * store and to read.
 */
const UNPACKED_SHARE = 1 / 2;

function nodeBytes(label: string): number {
  return NODE_BYTES + label.length * 2;
}

function resultBytes({ value, ids }: Result): number {
  return RESULT_BYTES + (ids?.byteLength ?? 0) + (typeof value === 'string' ? value.length * 2 : 0);
}

/** A trie of results by key, in bounded memory. The least recently used result is evicted first. */
export class ResultTrie {
  readonly root: TrieNode = new TrieNode(undefined, '');
  readonly largestResultBytes: number;
  bytes = 0;
  private readonly capacity: number;
  /** The nodes that have a result, least recently used first. */
  private readonly filled: Set<TrieNode> = new Set();

  constructor(capacity: number) {
    this.capacity = capacity;
    this.largestResultBytes = capacity * LARGEST_SHARE;
  }

  /**
   * Follows the key as far as the trie has it. Item `n` of the result is the node for the first `n` labels.
   */
  along(key: readonly string[]): TrieNode[] {
    const nodes = [this.root];
    for (const label of key) {
      const child = nodes[nodes.length - 1].children?.get(label);
      if (!child) break;
      nodes.push(child);
    }
    return nodes;
  }

  hasRoomUnpacked({ byteLength }: Int32Array): boolean {
    return byteLength <= this.largestResultBytes && this.bytes + byteLength <= this.capacity * UNPACKED_SHARE;
  }

  touch(node: TrieNode): void {
    this.filled.delete(node);
    this.filled.add(node);
  }

  add(key: readonly string[], result: Result): void {
    const size = resultBytes(result);
    if (size - RESULT_BYTES > this.largestResultBytes) return;
    if (key.reduce((total, label) => total + nodeBytes(label), size) > this.capacity) return;
    let node = this.root;
    for (const label of key) node = node.children?.get(label) ?? this.addChild(node, label);
    this.bytes += size - (node.result ? resultBytes(node.result) : 0);
    node.result = result;
    this.touch(node);
    if (this.bytes > this.capacity) this.evict();
  }

  private addChild(parent: TrieNode, label: string): TrieNode {
    const child = new TrieNode(parent, label);
    parent.children ??= new Map();
    parent.children.set(label, child);
    this.bytes += nodeBytes(label);
    return child;
  }

  private evict(): void {
    for (const oldest of this.filled) {
      if (this.bytes <= this.capacity) return;
      this.filled.delete(oldest);
      this.bytes -= resultBytes(oldest.result as Result);
      oldest.result = undefined;
      for (let node = oldest; node.parent && !node.result && !node.children?.size; node = node.parent) {
        node.parent.children?.delete(node.label);
        this.bytes -= nodeBytes(node.label);
      }
    }
  }
}
