/** Finds the elements that have text beside their children. The structural indexes know nothing of text. */

import { isBlank, SPACE } from '../../query/nodes/blank-text.js';
import type { Tree } from '../../query/nodes/tree.js';
import { Slice } from '../../storage/pages/tape.js';
import { SplitContent } from '../../tapes/content/split-content.js';
import { isContainerCode, TEXT } from '../../tapes/nodes.js';
import type { RecordSource } from '../record-source.js';
import type { Branch } from './branch.js';
import type { PartIndex } from './part-index.js';

/** A search reads on for this many nodes past its record, so that it serves the next records too. */
const NODES_AHEAD = 512;

/** Returns the index of the first byte that is not white space. */
function skipSpace({ bytes, from, to }: Slice): number {
  let index = from;
  while (index < to && bytes[index] <= SPACE) index++;
  return index;
}

/** Finds text that is more than white space on the document tape. In regular data that tape holds only indentation. */
class TextSearch {
  private readonly tree: Tree;
  private readonly piece: Slice = new Slice();
  /** The latest search passed over the nodes from `blankFrom` up to `blankTo`. */
  private blankFrom = 0;
  private blankTo = 0;

  constructor(tree: Tree) {
    this.tree = tree;
  }

  /** Returns the first node from `from` on that has more than white space on the tape, or an id after `last`. */
  next(from: number, last: number): number {
    if (from < this.blankFrom || from > this.blankTo) this.blankFrom = this.blankTo = from;
    if (this.blankTo <= last)
      this.blankTo = this.search(this.blankTo, Math.min(last + NODES_AHEAD, this.tree.part.nodes.length));
    return this.blankTo;
  }

  private search(from: number, to: number): number {
    const { content, nodes } = this.tree.part;
    if (!(content instanceof SplitContent)) {
      let id = from;
      while (id < to && (nodes.code(id) !== TEXT || isBlank(this.tree, id))) id++;
      return id;
    }
    const { tape, starts } = content.text;
    for (let offset = starts.get(from), end = starts.get(to); offset < end; ) {
      const piece = tape.piece(offset, end, this.piece);
      const index = skipSpace(piece);
      offset += index - piece.from;
      if (index < piece.to) return starts.search(offset + 1, from, to + 1) - 1;
    }
    return to;
  }
}

/** Marks the branch of a text node's parent, and returns the id after which the search should go on. */
function markParent(index: PartIndex, outline: Branch, record: number, text: number): number {
  const { nodes } = index.tree.part;
  const ancestors: number[] = [];
  for (let id = nodes.parent(text); id > record; id = nodes.parent(id)) ancestors.push(id);
  let branch = outline;
  for (const id of ancestors.reverse()) {
    const child = branch.children.get(index.stepOfNode(id));
    if (!child || child.isProse) return nodes.last(id);
    branch = child;
  }
  branch.hasText = true;
  return text;
}

/** Sets `hasText` wherever a record has text that is not on the values tape. */
export function markOwnText(source: RecordSource, indexes: readonly PartIndex[], outline: Branch): void {
  const parts = new Map(indexes.map((index) => [index.tree, { index, search: new TextSearch(index.tree) }]));
  for (const batch of source.records()) {
    for (const id of batch) {
      const { tree, base } = source.partOf(id);
      const { nodes } = tree.part;
      const record = id - base;
      const part = parts.get(tree);
      if (!part || !Number.isInteger(id) || !isContainerCode(nodes.code(record))) continue;
      const last = nodes.last(record);
      for (let node = part.search.next(record, last); node <= last; node = part.search.next(node + 1, last)) {
        if (nodes.code(node) === TEXT) node = markParent(part.index, outline, record, node);
        source.recordMeter.tick();
      }
    }
  }
}
