/** Searches string-values on the document tape and the values tape, without an index and without copying them. */

import { Slice, Tape } from '../../storage/pages/tape.js';
import type { DocumentText } from '../../tapes/content/document-text.js';
import {
  isAttributeCode,
  isContainerCode,
  isTextCode,
  LEAF_TEXT,
  NO_CODE,
  NO_NODE,
  type Nodes,
  TEXT,
} from '../../tapes/nodes.js';
import type { QueryRun } from '../run.js';
import { findIn, NOT_FOUND, PieceSearch, TapeSearch } from './byte-search.js';

/** The codes of this many nodes are read ahead of the text, at most, so that an early match ends the work. */
const NODES_PER_RUN = 256;
/** The text of a subtree of up to this many nodes is often one short range, which shares a search with its page. */
const SMALL_SUBTREE = 16;
const codes: Int32Array = new Int32Array(NODES_PER_RUN);

export class TextScan {
  private readonly run: QueryRun;
  private readonly nodes: Nodes;
  private readonly text: DocumentText;
  private readonly needle: Buffer;
  private readonly tape: Tape;
  private readonly onTape: TapeSearch;
  private readonly joined: PieceSearch;
  private readonly piece: Slice = new Slice();
  private otherBytes = 0;
  /** The latest search of a subtree began at the node `from`. No match in it ends before the node `to`. */
  private from = 0;
  private to = 0;

  constructor(run: QueryRun, nodes: Nodes, text: DocumentText, needle: Buffer) {
    this.run = run;
    this.nodes = nodes;
    this.text = text;
    this.needle = needle;
    this.tape = new Tape(text.tape.range);
    this.onTape = new TapeSearch(run, this.tape, needle);
    this.joined = new PieceSearch(needle);
  }

  get searchedBytes(): number {
    return this.onTape.searchedBytes + this.otherBytes;
  }

  /** Tells whether a node's string-value has the needle. It is quickest for nodes in document order. */
  contains(id: number, code: number): boolean {
    const { nodes, text } = this;
    const isContainer = isContainerCode(code);
    const end = isContainer ? nodes.last(id) + 1 : id + 1;
    if (id >= this.from && end <= this.to && isContainer) return false;
    // A leaf has nothing below it but attributes and, last of all, one text node.
    const mayBeLeaf = end - id <= 2 || isAttributeCode(nodes.code(end - 2));
    const value = mayBeLeaf ? text.leafValue(id, code) : undefined;
    if (value) {
      this.otherBytes += value.to - value.from;
      return findIn(value.bytes, value.from, value.to, this.needle) !== NOT_FOUND;
    }
    if (!isContainer) return this.isOnTape(id, end);
    if (end - id <= SMALL_SUBTREE && text.endOfRun(id + 1, end) === end) return this.isOnTape(id + 1, end);
    const matchEnd = this.searchSubtree(id, end);
    this.from = id;
    this.to = matchEnd === NO_NODE ? end : matchEnd;
    return matchEnd !== NO_NODE;
  }

  /**
   * Looks for a match that crosses an edge of the text node `node`, among the nodes from `from` up to `to`. It reads
   * only the text near the edges.
   */
  hasMatchAcross(node: number, from: number, to: number): boolean {
    const first = this.farthestInReach(node, from, -1);
    const last = this.farthestInReach(node, to - 1, 1);
    this.joined.reset();
    for (let id = first; id <= last && first < last; id++)
      if (isTextCode(this.nodes.code(id)) && this.addEdges(id, id > first, id < last)) return true;
    return false;
  }

  /** Walks from `node` towards `limit`, to the farthest text node that a match can share with it. */
  private farthestInReach(node: number, limit: number, direction: 1 | -1): number {
    const { nodes, text } = this;
    let farthest = node;
    for (let id = node, bytes = 0; id !== limit && bytes < this.needle.length - 1; ) {
      id += direction;
      this.run.tick();
      const code = nodes.code(id);
      if (!isTextCode(code)) continue;
      const value = text.leafValue(id, code);
      bytes += value ? value.to - value.from : text.starts.get(id + 1) - text.starts.get(id);
      farthest = id;
    }
    return farthest;
  }

  /** Adds a text node to the joined text, or of a long one only the ends that are asked for. Returns true at a match. */
  private addEdges(id: number, hasHead: boolean, hasTail: boolean): boolean {
    const { text, joined } = this;
    const value = text.leafValue(id, this.nodes.code(id));
    if (value) return joined.add(value.bytes, value.from, value.to) !== NOT_FOUND;
    const [start, end, reach] = [text.starts.get(id), text.starts.get(id + 1), this.needle.length];
    if (end - start <= reach * 2) return this.addRange(start, end) !== NOT_FOUND;
    if (hasHead && this.addRange(start, start + reach) !== NOT_FOUND) return true;
    joined.reset();
    return hasTail && this.addRange(end - reach, end) !== NOT_FOUND;
  }

  private isOnTape(from: number, to: number): boolean {
    const { starts } = this.text;
    return this.onTape.find(starts.get(from), starts.get(to)) !== NOT_FOUND;
  }

  /** Gives the node in which the first match of a subtree ends, or NO_NODE. */
  private searchSubtree(id: number, end: number): number {
    this.joined.reset();
    let found = NO_NODE;
    for (let node = id + 1; node < end && found === NO_NODE; node += NODES_PER_RUN)
      found = this.searchNodes(node, Math.min(end, node + NODES_PER_RUN));
    this.otherBytes += this.joined.length;
    return found;
  }

  /** Adds the text nodes from `from` up to `to` to the joined text, and gives the one in which a match ends. */
  private searchNodes(from: number, to: number): number {
    const { text, joined } = this;
    const { starts } = text;
    this.run.tick(to - from);
    this.nodes.columns.code.copy(from, to, codes, 0);
    // The nodes from `first` on have text on the document tape that is still to be added.
    let first = NO_NODE;
    for (let node = from; node <= to; node++) {
      const code = node < to ? codes[node - from] : NO_CODE;
      if (code === TEXT && first === NO_NODE) first = node;
      if (code === TEXT || isContainerCode(code)) continue;
      if (first !== NO_NODE) {
        if (isAttributeCode(code) && starts.get(node) === starts.get(node + 1)) continue;
        const matchEnd = this.addRange(starts.get(first), starts.get(node));
        if (matchEnd !== NOT_FOUND) return starts.search(matchEnd, first, node) - 1;
        first = NO_NODE;
      }
      if (code !== LEAF_TEXT) continue;
      const value = text.valueOfLeafText(node, node > from ? codes[node - from - 1] : NO_CODE);
      if (value && joined.add(value.bytes, value.from, value.to) !== NOT_FOUND) return node;
    }
    return NO_NODE;
  }

  /** Adds a range of the document tape to the joined text, and gives the offset at which a match ends in it. */
  private addRange(start: number, end: number): number {
    const { joined } = this;
    const origin = start - joined.length;
    for (let offset = start; offset < end; offset = origin + joined.length) {
      const { bytes, from, to } = this.tape.scanPiece(offset, end, this.piece);
      const at = joined.add(bytes, from, Math.min(to, from + end - offset));
      if (at !== NOT_FOUND) return origin + at + this.needle.length;
    }
    return NOT_FOUND;
  }
}
