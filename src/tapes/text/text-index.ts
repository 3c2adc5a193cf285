/** Reads a part's text index, whose layout is in layout.ts. Positions are doubles, since they can pass 2^32. */

import { openTable, type Table } from '../../storage/columns/table.js';
import { Slice } from '../../storage/pages/tape.js';
import { IntList } from '../../storage/spill/int-list.js';
import type { SplitContent } from '../content/split-content.js';
import type { Part } from '../part.js';
import { LONG_WORD, POSTINGS, UNICODE_VERSION, WORDS, WORDS_PER_SAMPLE } from './layout.js';
import { PostingCursor, Postings } from './postings.js';
import { type TermRange, Vocabulary } from './vocabulary.js';

/** A place in a value from which to split it: the first word at or after `offset` has this position. */
export interface Landmark {
  readonly position: number;
  readonly offset: number;
}

const opened: WeakMap<Part, TextIndex> = new WeakMap();

/**
 * Gives the part's text index, if it has one that can be used. Another version of Unicode splits and folds some words
 * differently, and one such term can mislead the binary search for any other, so such an index is not used at all.
 */
export function textIndexOf(part: Part): TextIndex | undefined {
  const index = storedTextIndexOf(part);
  return index?.isOfThisUnicode ? index : undefined;
}

/** Gives the part's text index, whichever version of Unicode it was built under. */
export function storedTextIndexOf(part: Part): TextIndex | undefined {
  let index = opened.get(part);
  // The command's bundle for search has its own copy of each class, so `instanceof` would fail there.
  if (!index && 'markups' in part.content && part.files.has(POSTINGS)) {
    index = new TextIndex(part, part.content);
    opened.set(part, index);
  }
  return index;
}

/** The index also covers the documents that have been removed from the part, so callers must leave those out. */
export class TextIndex {
  readonly wordCount: number;
  readonly vocabulary: Vocabulary;
  readonly postings: Postings;
  readonly words: Table<typeof WORDS>;
  /** The number of the term LONG_WORD, or -1 if no word is that long. */
  readonly longWordTerm: number;
  readonly hasSeams: boolean;
  readonly isOfThisUnicode: boolean;
  private readonly part: Part;
  private readonly content: SplitContent;
  private readonly cursor: PostingCursor;
  private readonly slice: Slice = new Slice();

  constructor(part: Part, content: SplitContent) {
    this.part = part;
    this.content = content;
    this.words = openTable(part.files, WORDS);
    this.wordCount = this.words.before.get(part.nodes.length);
    this.words.before.expectAtMost(this.wordCount);
    this.vocabulary = new Vocabulary(part.files);
    this.postings = new Postings(part.files, this.wordCount);
    this.cursor = new PostingCursor(this.postings);
    // The terms of seams sort before all others.
    const longWords = this.vocabulary.folding(LONG_WORD.toString(), false);
    this.longWordTerm = longWords.to > longWords.from ? longWords.from : -1;
    this.hasSeams = longWords.from > 0;
    const version = part.files.tape(UNICODE_VERSION);
    this.isOfThisUnicode = version.read(0, version.range.bytes).toString() === process.versions.unicode;
  }

  /**
   * Counts the words in the nodes before `id`, which may be the part's node count. The words of a node and its
   * subtree, attributes included, are those from `wordsBefore(id)` up to `wordsBefore(nodes.last(id) + 1)`.
   */
  wordsBefore(id: number): number {
    return this.words.before.get(id);
  }

  /** Finds the attribute or text node that holds a word. It must be `earliest` or a later node. */
  nodeAt(position: number, earliest = 0): number {
    const { length } = this.part.nodes;
    const node = this.words.before.search(position + 1, earliest, length + 1) - 1;
    if (node < earliest || node >= length || this.wordsBefore(node + 1) <= position)
      throw this.part.damaged(`no node holds word ${position} of the text index`);
    return node;
  }

  /** Finds the spellings of a word, given its folded form. With `isPrefix`, of all the words that start so. */
  termsOf(folded: string, isPrefix = false): TermRange {
    return this.vocabulary.folding(folded, isPrefix);
  }

  /** Counts the occurrences of the terms, without decoding their lists. */
  frequency({ from, to }: TermRange): number {
    let total = 0;
    for (let term = from; term < to; term++) total += this.postings.count(term);
    return total;
  }

  /** Lists all the positions of the terms, in ascending order. */
  positions(terms: TermRange): Float64Array {
    return this.positionsOfAll(termsIn(terms));
  }

  positionsOfAll(terms: readonly number[]): Float64Array {
    const positions = new Float64Array(terms.reduce((sum, term) => sum + this.postings.count(term), 0));
    const bounds = [0];
    for (const term of terms)
      bounds.push(this.cursor.open(term).copyTo(positions, bounds[bounds.length - 1]));
    return mergeLists(positions, bounds);
  }

  /** Lists the nodes that hold any of the terms, in ascending order. Only a term's first position in each is used. */
  nodesOf(terms: readonly number[]): Int32Array {
    const found = new IntList();
    for (const term of terms) {
      const cursor = this.cursor.open(term);
      for (
        let position = cursor.seek(0), next = 0;
        position < Infinity;
        position = cursor.seek(this.wordsBefore(next))
      ) {
        next = this.nodeAt(position, next) + 1;
        found.push(next - 1);
      }
    }
    if (terms.length < 2) return found.view();
    const nodes = found.view().sort();
    let count = 0;
    for (let i = 0; i < nodes.length; i++)
      if (i === 0 || nodes[i] !== nodes[count - 1]) nodes[count++] = nodes[i];
    return nodes.slice(0, count);
  }

  /**
   * Counts, for each of the ascending `bounds`, the occurrences of the terms at lower positions. The difference of
   * two counts is the frequency in a range. Only the runs of a list in which a bound falls are decoded.
   */
  countBelow({ from, to }: TermRange, bounds: Float64Array): Float64Array {
    const counts = new Float64Array(bounds.length);
    for (let term = from; term < to; term++) {
      const cursor = this.cursor.open(term);
      for (let i = 0, counted = 0; i < bounds.length; ) {
        const rank = cursor.rank(bounds[i]);
        counts[i] += rank - counted;
        counted = rank;
        i = firstAtLeast(bounds, cursor.seek(bounds[i]) + 1, i + 1);
      }
    }
    for (let i = 1; i < counts.length; i++) counts[i] += counts[i - 1];
    return counts;
  }

  /** Keeps each of the ascending `positions` that has one of the terms `distance` words after it, or before if negative. */
  followedBy(positions: Float64Array, terms: TermRange, distance: number): Float64Array {
    return this.followedByAny(positions, termsIn(terms), distance);
  }

  followedByAny(positions: Float64Array, terms: readonly number[], distance: number): Float64Array {
    const isKept = new Uint8Array(positions.length);
    let count = 0;
    for (const term of terms) {
      const cursor = this.cursor.open(term);
      for (let i = firstAtLeast(positions, -distance, 0); i < positions.length; ) {
        const found = cursor.seek(positions[i] + distance) - distance;
        if (found === positions[i] && isKept[i] === 0) {
          isKept[i] = 1;
          count++;
        }
        i = firstAtLeast(positions, found, i + 1);
      }
    }
    const kept = new Float64Array(count);
    for (let i = 0, out = 0; out < count; i++) if (isKept[i] === 1) kept[out++] = positions[i];
    return kept;
  }

  /** Finds a place in `node`'s value that is at most 63 words before the word at `position`, which is in that node. */
  landmarkBefore(node: number, position: number): Landmark {
    const first = this.wordsBefore(node);
    const sample = Math.floor(position / WORDS_PER_SAMPLE);
    if (sample * WORDS_PER_SAMPLE <= first) return { position: first, offset: 0 };
    return { position: sample * WORDS_PER_SAMPLE, offset: this.words.offset.get(sample) };
  }

  /** Gives an offset in `node`'s value by which the word at `position` has ended. Infinity stands for the value's end. */
  offsetAfter(node: number, position: number): number {
    const sample = Math.floor(position / WORDS_PER_SAMPLE) + 1;
    return sample * WORDS_PER_SAMPLE < this.wordsBefore(node + 1) ? this.words.offset.get(sample) : Infinity;
  }

  /**
   * Gives the bytes from `from` up to `to` of an attribute's or text node's value, or those of them that it has. The
   * result is valid until the next read from the store.
   */
  valueBytes(node: number, from: number, to: number): Slice {
    const { text } = this.content;
    const start = text.starts.get(node);
    const length = text.starts.get(node + 1) - start;
    if (length > 0)
      return text.tape.slice(start + Math.min(from, length), start + Math.min(to, length), this.slice);
    const value = text.stringValue(node, to);
    return this.slice.set(
      value.bytes,
      Math.min(value.from + from, value.to),
      Math.min(value.from + to, value.to),
    );
  }
}

/** Sorts `values`, in which each stretch from one of `bounds` to the next ascends, by merging them in pairs. */
function mergeLists(values: Float64Array, bounds: readonly number[]): Float64Array {
  const lists = bounds.length - 1;
  if (lists < 2) return values;
  let source = values;
  let target: Float64Array = new Float64Array(values.length);
  for (let width = 1; width < lists; width *= 2) {
    for (let list = 0; list < lists; list += 2 * width) {
      const middle = bounds[Math.min(list + width, lists)];
      const end = bounds[Math.min(list + 2 * width, lists)];
      mergePair(source, target, bounds[list], middle, end);
    }
    [source, target] = [target, source];
  }
  return source;
}

function mergePair(
  source: Float64Array,
  target: Float64Array,
  start: number,
  middle: number,
  end: number,
): void {
  let left = start;
  let right = middle;
  let out = start;
  while (left < middle && right < end)
    target[out++] = source[left] <= source[right] ? source[left++] : source[right++];
  while (left < middle) target[out++] = source[left++];
  while (right < end) target[out++] = source[right++];
}

function termsIn({ from, to }: TermRange): number[] {
  return Array.from({ length: to - from }, (_, i) => from + i);
}

/** Finds the first index from `from` on whose value is at least `value`, in time that grows with the log of the distance. */
export function firstAtLeast(values: Float64Array, value: number, from: number): number {
  let low = from;
  let high = from;
  for (let stride = 1; high < values.length && values[high] < value; stride *= 2) {
    low = high + 1;
    high += stride;
  }
  for (high = Math.min(high, values.length); low < high; ) {
    const middle = (low + high) >>> 1;
    if (values[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}
