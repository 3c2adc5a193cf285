/** Answers `contains` on the nodes of one part, and chooses between the text index and a scan. */

import { SplitContent } from '../../tapes/content/split-content.js';
import { COMMENT, INSTRUCTION } from '../../tapes/nodes.js';
import type { Part } from '../../tapes/part.js';
import { type TextIndex, textIndexOf } from '../../tapes/text/text-index.js';
import { keepIf } from '../ids.js';
import type { Rows } from '../rows/rows.js';
import type { QueryRun } from '../run.js';
import { NOT_FOUND, PieceSearch } from './byte-search.js';
import { containsCandidates } from './candidates.js';
import { IndexedSearch } from './indexed-search.js';
import { TextScan } from './text-scan.js';

/** A scan reads this many words, or this share of a small part, in the time of a look-up in the index. */
const WORDS_PER_LOOKUP = 8192;
const SHARE_PER_LOOKUP = 1 / 256;
/** The index is asked again each time that the words tested have grown by this factor. */
const GROWTH = 8;
const SAMPLED_NODES = 8;
/** For a shorter needle, the index must search all of its terms. */
const TRIGRAM_BYTES = 3;

const searchesOfRuns: WeakMap<QueryRun, Map<Part, Map<string, NodeSearch>>> = new WeakMap();

/** A query has one search for each needle and part, so it looks a needle up only once. The needle is not empty. */
export function nodeSearchFor(run: QueryRun, part: Part, needle: Buffer): NodeSearch {
  const ofRun = searchesOfRuns.get(run) ?? new Map<Part, Map<string, NodeSearch>>();
  const ofPart = ofRun.get(part) ?? new Map<string, NodeSearch>();
  const key = needle.toString('latin1');
  const search = ofPart.get(key) ?? new NodeSearch(run, part, needle);
  searchesOfRuns.set(run, ofRun.set(part, ofPart.set(key, search)));
  return search;
}

export class NodeSearch {
  private readonly run: QueryRun;
  private readonly part: Part;
  private readonly needle: Buffer;
  /** A part of format 1 has markup between its values, and so cannot be scanned. */
  private readonly scan: TextScan | undefined;
  private readonly index: TextIndex | undefined;
  private indexed: IndexedSearch | undefined = undefined;
  /** A query may test its nodes a few at a time, so the choice rests on all that it has tested so far. */
  private testedNodes = 0;
  private testedWords = 0;
  private wordsForIndex = 0;

  constructor(run: QueryRun, part: Part, needle: Buffer) {
    const { nodes, content } = part;
    const index = textIndexOf(part);
    this.run = run;
    this.part = part;
    this.needle = needle;
    this.scan = content instanceof SplitContent ? new TextScan(run, nodes, content.text, needle) : undefined;
    this.index = index;
    if (!index) return;
    const lookUpWords = needle.length < TRIGRAM_BYTES ? index.vocabulary.length : 0;
    this.wordsForIndex = Math.max(
      lookUpWords,
      Math.min(WORDS_PER_LOOKUP, index.wordCount * SHARE_PER_LOOKUP),
    );
  }

  contains(id: number): boolean {
    if (this.index && !this.indexed) this.considerIndex(1, () => id);
    return this.test(id);
  }

  /** Keeps the nodes whose string-value has the needle. */
  filter(nodes: Int32Array): Int32Array {
    this.considerIndex(nodes.length, (index) => nodes[index]);
    return keepIf(nodes, (id) => this.test(id));
  }

  /** Keeps the rows of one cluster whose string-value has the needle, or gives undefined if a scan is quicker. */
  filterByIndex(rows: Rows, isAttribute: boolean): Rows | undefined {
    this.considerIndex(rows.count, (index) => this.part.levels.id.get(rows.at(index)));
    if (!this.indexed || rows.count === 0) return undefined;
    this.run.use('text-index');
    return this.indexed.rowsContaining(rows, isAttribute);
  }

  /** Notes that some bytes have been scanned, which the command reports if the part has no index. */
  countScanned(bytes: number): void {
    if (!this.index) this.run.unindexedBytes += bytes;
  }

  private test(id: number): boolean {
    const { run, scan, indexed } = this;
    const code = this.part.nodes.code(id);
    run.tick();
    if (indexed && code !== COMMENT && code !== INSTRUCTION) {
      run.use('text-index');
      return indexed.contains(id, code);
    }
    run.startTextScan();
    if (!scan) return this.searchPieces(id);
    const before = scan.searchedBytes;
    const isFound = scan.contains(id, code);
    this.countScanned(scan.searchedBytes - before);
    return isFound;
  }

  /** Estimates the words in some more nodes, and turns to the index once it would be quicker than scanning them all. */
  private considerIndex(count: number, nodeAt: (index: number) => number): void {
    const { index, scan, part, run } = this;
    if (!index || !scan || this.indexed || count === 0) return;
    const samples = Math.min(count, SAMPLED_NODES);
    for (let i = 0; i < samples; i++) {
      const id = nodeAt(Math.floor(((i + 0.5) * count) / samples));
      const words = index.wordsBefore(part.nodes.last(id) + 1) - index.wordsBefore(id);
      this.testedWords += ((words + 1) * count) / samples;
    }
    this.testedNodes += count;
    if (this.testedWords < this.wordsForIndex) return;
    this.wordsForIndex = this.testedWords * GROWTH;
    const tick = (steps: number): void => run.tick(steps);
    const candidates = containsCandidates(part, this.needle, this.testedNodes, tick, this.testedWords);
    this.indexed = candidates && new IndexedSearch(part, candidates, scan);
  }

  private searchPieces(id: number): boolean {
    const search = new PieceSearch(this.needle);
    for (const piece of this.part.content.stringValuePieces(id)) {
      this.countScanned(piece.length);
      const bytes = Buffer.from(piece.buffer, piece.byteOffset, piece.length);
      if (search.add(bytes, 0, bytes.length) !== NOT_FOUND) return true;
    }
    return false;
  }
}
