import { IntList } from '../../storage/spill/int-list.js';

export const NO_CLASS = -1;

/** A class takes this many words of the table beside its children's classes. */
const WORDS_PER_CLASS = 8;

/**
 * Gives each node its forward class while the document is read. Regular data has few classes, so a table in
 * memory holds them all. If the table fills, every later node gets `NO_CLASS`.
 *
 * Here a class is a cluster plus the set of the children's classes. It thus belongs to one level, and only one
 * open element at a time can have a child of that class.
 */
export class RepeatedClasses {
  isComplete = true;
  /** For each class, its cluster. */
  readonly clusters: IntList = new IntList();

  private readonly mostWords: number;
  private readonly hashes: IntList = new IntList();
  /** The children's classes of class `n` are `members[memberStarts[n]..memberStarts[n + 1])`. */
  private readonly members: IntList = new IntList();
  private readonly memberStarts: IntList = new IntList();
  /** An open-addressing table of 1 + a class. */
  private slots: Int32Array = new Int32Array(64);
  /** For each cluster, 1 + the class of its nodes without children, or 0 if there has been none. */
  private readonly childless: IntList = new IntList();

  /** A stack of the distinct classes that the children of each open node have, and where each node's begin. */
  private readonly found: IntList = new IntList();
  private readonly foundStarts: IntList = new IntList();
  /** For each class, 1 if it is in `found`. */
  private readonly isFound: IntList = new IntList();

  constructor(mostWords: number) {
    this.mostWords = mostWords;
    this.memberStarts.push(0);
  }

  open(): void {
    this.foundStarts.push(this.found.length);
  }

  /** Ends the innermost open node, and returns its class. */
  close(cluster: number): number {
    const { found } = this;
    const start = this.foundStarts.pop();
    if (start === found.length || !this.isComplete) return this.addChildless(cluster);
    const forwardClass = this.classOf(cluster, start);
    const isFound = this.isFound.items;
    for (let i = start; i < found.length; i++) isFound[found.items[i]] = 0;
    found.length = start;
    return this.noteChild(forwardClass);
  }

  /** Adds a node without attributes or child elements, and returns its class. */
  addChildless(cluster: number): number {
    if (!this.isComplete) return NO_CLASS;
    const { childless } = this;
    while (childless.length <= cluster) childless.push(0);
    if (childless.items[cluster] === 0)
      childless.items[cluster] = this.classOf(cluster, this.found.length) + 1;
    return this.noteChild(childless.items[cluster] - 1);
  }

  private noteChild(forwardClass: number): number {
    if (forwardClass !== NO_CLASS && this.isFound.items[forwardClass] === 0) {
      this.isFound.items[forwardClass] = 1;
      this.found.push(forwardClass);
    }
    return forwardClass;
  }

  /** Finds or makes the class whose children's classes are those in `found` from `start` on, in any order. */
  private classOf(cluster: number, start: number): number {
    const { found, slots } = this;
    let hash = mix(~cluster);
    for (let i = start; i < found.length; i++) hash = (hash + mix(found.items[i])) | 0;
    let slot = hash & (slots.length - 1);
    for (; slots[slot] !== 0; slot = (slot + 1) & (slots.length - 1)) {
      const known = slots[slot] - 1;
      const isAlike = this.hashes.items[known] === hash && this.clusters.items[known] === cluster;
      if (isAlike && this.hasMembers(known, found.length - start)) return known;
    }
    return this.insert(slot, hash, cluster, start);
  }

  private hasMembers(known: number, count: number): boolean {
    const from = this.memberStarts.items[known];
    if (this.memberStarts.items[known + 1] - from !== count) return false;
    for (let i = from; i < from + count; i++)
      if (this.isFound.items[this.members.items[i]] === 0) return false;
    return true;
  }

  private insert(slot: number, hash: number, cluster: number, start: number): number {
    const { clusters, found, members } = this;
    if (members.length + found.length - start + clusters.length * WORDS_PER_CLASS > this.mostWords) {
      this.isComplete = false;
      return NO_CLASS;
    }
    for (let i = start; i < found.length; i++) members.push(found.items[i]);
    this.memberStarts.push(members.length);
    this.hashes.push(hash);
    this.isFound.push(0);
    clusters.push(cluster);
    this.slots[slot] = clusters.length;
    if (clusters.length * 2 > this.slots.length) this.grow();
    return clusters.length - 1;
  }

  private grow(): void {
    const slots = new Int32Array(this.slots.length * 2);
    for (let known = 0; known < this.clusters.length; known++) {
      let slot = this.hashes.items[known] & (slots.length - 1);
      while (slots[slot] !== 0) slot = (slot + 1) & (slots.length - 1);
      slots[slot] = known + 1;
    }
    this.slots = slots;
  }
}

function mix(value: number): number {
  const product = Math.imul(value + 1, 0x9e3779b1);
  const mixed = Math.imul(product ^ (product >>> 15), 0x85ebca6b);
  return mixed ^ (mixed >>> 13);
}
