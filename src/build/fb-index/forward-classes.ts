import type { Checkpoints } from '../../storage/spill/checkpoints.js';
import { ExternalSorter } from '../../storage/spill/external-sorter.js';
import { IntList } from '../../storage/spill/int-list.js';
import { Interner } from '../../storage/spill/interner.js';
import type { Scratch } from '../../storage/spill/scratch.js';
import { SpillArray } from '../../storage/spill/spill-array.js';
import type { ClusterList } from '../cluster-table.js';
import type { DNodeList } from '../d-node-list.js';
import { MAX_DEPTH } from '../limits.js';

// These are the word offsets in a node's sort record. HEIGHT is the key, and puts the deepest level first.
const HEIGHT = 0;
const ID = 1;
const SIZE = 2;
const TAG = 3;
const CHILDREN = 4;
const RECORD_WORDS = 5;

/** The deepest possible level, which holds the attributes of the deepest element. */
const MAX_LEVEL = MAX_DEPTH + 1;
/** A set of up to this many classes is sorted by insertion alone. */
const SHORT_SET = 32;

/**
 * The d-nodes and document nodes, deepest level first, and each level in document order. The children of a
 * level's nodes are therefore the next level down, in the same order.
 */
export interface LevelledNodes {
  /** The index of each level's first node, listed from the root's level down. */
  levelStarts: number[];
  id: SpillArray;
  size: SpillArray;
  tag: SpillArray;
  /** The number of attributes and child elements. */
  children: SpillArray;
  forwardClass: SpillArray;
}

/**
 * The first pass of the F&B partition gives each node its forward class, from the deepest level up. A forward
 * class is a tag plus the set of the children's classes.
 */
export class ForwardClassifier {
  private readonly scratch: Scratch;
  private readonly byLevel: ExternalSorter;

  constructor(scratch: Scratch) {
    this.scratch = scratch;
    this.byLevel = new ExternalSorter(scratch, 1);
  }

  /** Adds a node. The nodes of one level must be added in document order. */
  add(level: number, id: number, size: number, tag: number, children: number): void {
    const at = this.byLevel.add(RECORD_WORDS);
    const { words } = this.byLevel;
    words[at + HEIGHT] = MAX_LEVEL - level;
    words[at + ID] = id;
    words[at + SIZE] = size;
    words[at + TAG] = tag;
    words[at + CHILDREN] = children;
  }

  async addAll(nodes: DNodeList, { levels, tags }: ClusterList, checkpoints: Checkpoints): Promise<void> {
    // A node waits here, at the index of its level, until its children have been counted.
    const [ids, sizes, openTags, children] = Array.from({ length: 4 }, () => new Int32Array(MAX_LEVEL + 1));
    let deepest = -1;
    const closeDownTo = (level: number): void => {
      for (; deepest >= level; deepest--)
        this.add(deepest, ids[deepest], sizes[deepest], openTags[deepest], children[deepest]);
    };
    await nodes.scan(checkpoints, (batch): undefined => {
      for (let i = 0; i < batch.count; i++) {
        closeDownTo(levels[batch.clusters[i]]);
        if (deepest >= 0) children[deepest]++;
        ids[++deepest] = batch.ids[i];
        sizes[deepest] = batch.sizes[i];
        openTags[deepest] = tags[batch.clusters[i]];
        children[deepest] = 0;
      }
    });
    closeDownTo(0);
  }

  async classify(checkpoints: Checkpoints): Promise<LevelledNodes> {
    const { scratch, byLevel } = this;
    const nodes: LevelledNodes = {
      levelStarts: [],
      id: new SpillArray(scratch),
      size: new SpillArray(scratch),
      tag: new SpillArray(scratch),
      children: new SpillArray(scratch),
      forwardClass: new SpillArray(scratch),
    };
    const classes = new Interner(scratch, nodes.forwardClass, { count: 0 });
    const key = new IntList();
    let height = -1;
    let nextChild = 0;
    await checkpoints.drain(byLevel, (words, at) => {
      if (words[at + HEIGHT] !== height) {
        classes.settle();
        height = words[at + HEIGHT];
        nodes.levelStarts.push(nodes.id.length);
      }
      nodes.id.push(words[at + ID]);
      nodes.size.push(words[at + SIZE]);
      nodes.tag.push(words[at + TAG]);
      nodes.children.push(words[at + CHILDREN]);
      writeKey(key, words[at + TAG], nodes.forwardClass, nextChild, words[at + CHILDREN]);
      nextChild += words[at + CHILDREN];
      classes.add(key.items, 1);
    });
    classes.settle();
    byLevel.dropMemory();
    nodes.levelStarts.reverse();
    return nodes;
  }
}

/**
 * Fills `key` with what identifies a forward class: the number of words that follow, the tag, and the
 * children's distinct classes in ascending order.
 */
function writeKey(key: IntList, tag: number, classes: SpillArray, from: number, count: number): void {
  const setStart = 2;
  key.length = setStart;
  key.items[1] = tag;
  let compactAt = SHORT_SET;
  for (let child = from; child < from + count; child++) {
    key.push(classes.get(child));
    if (key.length < compactAt) continue;
    sortDistinct(key, setStart);
    compactAt = Math.max(SHORT_SET, key.length * 2);
  }
  if (count > 1) sortDistinct(key, setStart);
  key.items[0] = key.length - 1;
}

/** Sorts the items from index `from` on, and removes their duplicates. */
function sortDistinct(list: IntList, from: number): void {
  const { items, length } = list;
  if (length > SHORT_SET) items.subarray(from, length).sort();
  let end = from;
  for (let i = from; i < length; i++) {
    const value = items[i];
    let at = end;
    while (at > from && items[at - 1] > value) at--;
    if (at > from && items[at - 1] === value) continue;
    for (let moved = end++; moved > at; moved--) items[moved] = items[moved - 1];
    items[at] = value;
  }
  list.length = end;
}
