/*
 * A map keeps its entries in the order in which their keys were first added. It has two parts: a list of keys with
 * their values, made at once, and a trie of the changes that `put` and `remove` have made since.
 */

import { mapKey } from '../atomic/keys.js';
import { XS } from '../model/atomic-types.js';
import { atomize } from '../model/conversions.js';
import { failure } from '../model/errors.js';
import { type Atomic, EMPTY, FunctionItem, type Sequence } from '../model/items.js';
import { ANY_SEQUENCE, type Signature } from '../model/sequence-type.js';
import { findInTrie, setInTrie, type Trie, type TrieKey, visitTrie } from './hash-trie.js';
import { afterAdding, type KnownType } from './known-type.js';

/** A list of up to this many keys is searched from the start, and is copied when it changes. */
const SHORT_LIST = 8;
/** A JavaScript `Map` holds no more entries than this. */
const MOST_KEYS = 2 ** 24;

/** Gives values that are `===` exactly when the keys are the same. No XQuery string holds the character 0. */
function identityOf(key: Atomic): TrieKey {
  const identity = mapKey(key);
  return Number.isNaN(identity) ? '\0NaN' : identity;
}

/** Distinct keys in order. Maps with the same keys can share one list, which must then stay as it is. */
export class KeyList {
  readonly keys: Atomic[];
  private identities: TrieKey[] | Map<TrieKey, number>;

  /** A list of one key is common, and takes far less room if its arrays never have to grow. */
  constructor(first?: Atomic) {
    this.keys = first === undefined ? [] : [first];
    this.identities = first === undefined ? [] : [identityOf(first)];
  }

  /** Gives the position of the key with this identity, or -1. */
  find(identity: TrieKey): number {
    const { identities } = this;
    return Array.isArray(identities) ? identities.indexOf(identity) : (identities.get(identity) ?? -1);
  }

  /** Gives the position of `key`, which is added at the end if it is new. */
  add(key: Atomic): number {
    const identity = identityOf(key);
    const found = this.find(identity);
    if (found >= 0) return found;
    if (this.keys.length === MOST_KEYS)
      throw failure('XPDY0130', `a map cannot be made with more than ${MOST_KEYS} keys`);
    const { identities } = this;
    if (!Array.isArray(identities)) identities.set(identity, this.keys.length);
    else if (identities.push(identity) > SHORT_LIST)
      this.identities = new Map(identities.map((each, position) => [each, position]));
    return this.keys.push(key) - 1;
  }
}

/** An entry that `put` has set, or that `remove` has taken out of the list, in which case it has no value. */
interface Change {
  readonly key: Atomic;
  readonly value: Sequence | undefined;
  /** Entries are in the order of their ranks. The rank of an entry in the list is its position. */
  readonly rank: number;
}

const SIGNATURE: Signature = {
  parameters: [{ item: { kind: 'atomic', type: XS.anyAtomicType }, occurrence: '1' }],
  result: ANY_SEQUENCE,
};

export class XMap extends FunctionItem {
  private readonly list: KeyList;
  private readonly listed: readonly Sequence[];
  private changes: Trie<Change> = undefined;
  private count: number;
  private nextRank: number;
  known: KnownType<readonly [Atomic, Sequence]> | undefined = undefined;

  /** `values` has one value for each key of `list`. */
  constructor(list: KeyList, values: readonly Sequence[]) {
    super();
    this.list = list;
    this.listed = values;
    this.count = values.length;
    this.nextRank = values.length;
  }

  /** Makes a map in which the last of several entries with the same key wins. */
  static from(entries: Iterable<readonly [Atomic, Sequence]>): XMap {
    const list = new KeyList();
    const values: Sequence[] = [];
    for (const [key, value] of entries) {
      const position = list.add(key);
      list.keys[position] = key;
      values[position] = value;
    }
    return new XMap(list, values);
  }

  get kind(): 'map' {
    return 'map';
  }

  get name(): undefined {
    return undefined;
  }

  get signature(): Signature {
    return SIGNATURE;
  }

  get size(): number {
    return this.count;
  }

  call(args: readonly Sequence[]): Sequence {
    const keys = atomize(args[0]);
    if (keys.length === 1) return this.get(keys[0]) ?? EMPTY;
    throw failure(
      'XPTY0004',
      `a map is called with one key, but was given ${keys.length}`,
      'Write $map?($keys) to look up any number of keys.',
    );
  }

  get(key: Atomic): Sequence | undefined {
    const identity = identityOf(key);
    const change = this.changes && findInTrie(this.changes, identity);
    if (change) return change.value;
    const position = this.list.find(identity);
    return position < 0 ? undefined : this.listed[position];
  }

  keys(): readonly Atomic[] {
    return this.changes ? this.entries().map(([key]) => key) : this.list.keys;
  }

  values(): readonly Sequence[] {
    return this.changes ? this.entries().map(([, value]) => value) : this.listed;
  }

  entries(): (readonly [Atomic, Sequence])[] {
    const { list, listed } = this;
    if (!this.changes) return list.keys.map((key, position) => [key, listed[position]]);
    const all: Change[] = list.keys.map((key, rank) => ({ key, value: listed[rank], rank }));
    visitTrie(this.changes, (identity, change) => {
      const position = list.find(identity);
      all[position < 0 ? all.length : position] = change;
    });
    const entries: (readonly [Atomic, Sequence])[] = [];
    for (const { key, value } of all.sort((a, b) => a.rank - b.rank)) if (value) entries.push([key, value]);
    return entries;
  }

  /** Gives a map with one more entry at the end, or with the entry for the same key replaced where it stands. */
  put(key: Atomic, value: Sequence): XMap {
    if (this.isShort()) return XMap.from([...this.entries(), [key, value]]);
    const identity = identityOf(key);
    const rank = this.rankOf(identity);
    const map = this.changed(
      identity,
      { key, value, rank: rank < 0 ? this.nextRank : rank },
      rank < 0 ? 1 : 0,
    );
    // An unchecked entry that is replaced would still be checked, so only the first addition may replace one.
    map.known = rank < 0 || map.known ? afterAdding(this.known, [key, value]) : undefined;
    return map;
  }

  remove(key: Atomic): XMap {
    const identity = identityOf(key);
    const rank = this.rankOf(identity);
    if (rank < 0) return this;
    if (this.isShort()) return XMap.from(this.entries().toSpliced(rank, 1));
    const isListed = rank < this.listed.length || this.list.find(identity) >= 0;
    return this.changed(identity, isListed ? { key, value: undefined, rank } : undefined, -1);
  }

  private isShort(): boolean {
    return !this.changes && this.count < SHORT_LIST;
  }

  /** Gives -1 for a key that the map does not have. */
  private rankOf(identity: TrieKey): number {
    const change = this.changes && findInTrie(this.changes, identity);
    if (!change) return this.list.find(identity);
    return change.value ? change.rank : -1;
  }

  private changed(identity: TrieKey, change: Change | undefined, growth: number): XMap {
    const map = new XMap(this.list, this.listed);
    map.changes = setInTrie(this.changes, identity, change);
    if (this.known?.additions.length === 0) map.known = this.known;
    map.count = this.count + growth;
    map.nextRank = this.nextRank + Math.max(growth, 0);
    return map;
  }
}
