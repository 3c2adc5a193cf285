/** Finds terms in the text index, whose layout is in layout.ts. */

import type { Column } from '../../storage/columns/column.js';
import { openTable } from '../../storage/columns/table.js';
import type { PartFiles } from '../../storage/commit/part-files.js';
import { damaged } from '../../storage/pages/damage.js';
import { Slice, type Tape } from '../../storage/pages/tape.js';
import { fold } from './fold.js';
import { TERM_TEXT, TERMS, TERMS_PER_GROUP, TRIGRAMS } from './layout.js';
import { groupsThatMayHold } from './trigrams.js';

/** The terms from `from` up to `to`. */
export interface TermRange {
  readonly from: number;
  readonly to: number;
}

export class Vocabulary {
  readonly length: number;
  private readonly text: Tape;
  private readonly starts: Column;
  readonly trigrams: Tape;
  private readonly slice: Slice = new Slice();

  constructor(files: PartFiles) {
    const { start, list } = openTable(files, TERMS);
    this.length = list.length - 1;
    this.starts = start;
    this.text = files.tape(TERM_TEXT);
    this.trigrams = files.tape(TRIGRAMS);
  }

  spelling(term: number): string {
    const { bytes, from, to } = this.group(Math.floor(term / TERMS_PER_GROUP));
    let start = from + 1;
    for (let left = term % TERMS_PER_GROUP; left > 0 && start < to; start++) if (bytes[start] === 0) left--;
    let end = start;
    while (end < to && bytes[end] !== 0) end++;
    if (end >= to) throw damaged(this.text.range.name, `term ${term} is missing`);
    return bytes.toString('utf8', start, end);
  }

  /** Finds the terms whose folded form is `folded`, or with `isPrefix` starts with it. */
  folding(folded: string, isPrefix: boolean): TermRange {
    const from = this.firstNotBelow(folded, false, 0, 0);
    return { from, to: this.firstNotBelow(folded, isPrefix, 1, from) };
  }

  /** Finds the term with exactly this spelling. The list has one term or none. */
  spelled(spelling: string): number[] {
    const { from, to } = this.folding(fold(spelling), false);
    for (let term = from; term < to; term++) if (this.spelling(term) === spelling) return [term];
    return [];
  }

  /**
   * Lists the terms that hold `piece`, which must be at their start or end if the flags say so. It gives up, and
   * returns undefined, if they are more than `most`.
   */
  holding(piece: Uint8Array, isAtStart: boolean, isAtEnd: boolean, most: number): number[] | undefined {
    const pattern = Uint8Array.from([...(isAtStart ? [0] : []), ...piece, ...(isAtEnd ? [0] : [])]);
    const shifts = shiftsFor(pattern);
    const terms: number[] = [];
    for (const group of groupsThatMayHold(this.trigrams, this.starts.length - 1, pattern)) {
      addTermsHolding(this.group(group), group * TERMS_PER_GROUP, pattern, shifts, terms);
      if (terms.length > most) return undefined;
    }
    return terms;
  }

  /** The result is valid until the next read from the store. */
  group(group: number): Slice {
    return this.text.slice(this.starts.get(group), this.starts.get(group + 1), this.slice);
  }

  /** Finds the first term from `from` on whose comparison with `key` gives at least `least`. */
  private firstNotBelow(key: string, isPrefix: boolean, least: number, from: number): number {
    if (from >= this.length) return this.length;
    const isGroupBelow = (group: number): boolean => {
      const { bytes, from: start, to } = this.group(group);
      return compareFolded(bytes, start + 1, to, key, isPrefix) < least;
    };
    // This finds the last group that starts below the key. The end of a word's terms is seldom in a later group.
    let group = Math.floor(from / TERMS_PER_GROUP);
    let high = Math.ceil(this.length / TERMS_PER_GROUP);
    for (let middle = group + 1; middle < high && middle > group; middle = (group + high) >>> 1) {
      if (isGroupBelow(middle)) group = middle;
      else high = middle;
    }
    const { bytes, from: start, to } = this.group(group);
    let term = group * TERMS_PER_GROUP;
    for (let at = start + 1; at < to; at++, term++) {
      if (term >= from && compareFolded(bytes, at, to, key, isPrefix) >= least) break;
      while (at < to && bytes[at] !== 0) at++;
    }
    return term;
  }
}

/**
 * Compares the folded form of the term at `start` with `key`, in the order of UTF-8, and gives -1, 0 or 1. With
 * `isPrefix`, a term that starts with the key equals it. ASCII is compared in place.
 */
function compareFolded(bytes: Buffer, start: number, limit: number, key: string, isPrefix: boolean): number {
  for (let i = 0; start + i < limit && bytes[start + i] < 0x80; i++) {
    const byte = bytes[start + i];
    if (i === key.length) return byte === 0 || isPrefix ? 0 : 1;
    const difference = (byte >= 0x41 && byte <= 0x5a ? byte | 0x20 : byte) - key.charCodeAt(i);
    if (difference !== 0) return Math.sign(difference);
  }
  let end = start;
  while (end < limit && bytes[end] !== 0) end++;
  const folded = Buffer.from(fold(bytes.toString('utf8', start, end)));
  const keyBytes = Buffer.from(key);
  return (isPrefix ? folded.subarray(0, keyBytes.length) : folded).compare(keyBytes);
}

/** Horspool's table: how far the pattern can move on, by the byte that is under its end. */
function shiftsFor(pattern: Uint8Array): Uint8Array {
  const shifts = new Uint8Array(256).fill(Math.min(pattern.length, 255));
  for (let i = 0; i < pattern.length - 1; i++) shifts[pattern[i]] = Math.min(pattern.length - 1 - i, 255);
  return shifts;
}

/** A group is too short to repay a call of `Buffer.indexOf`, which also cannot be told where to stop. */
function addTermsHolding(
  { bytes, from, to }: Slice,
  firstTerm: number,
  pattern: Uint8Array,
  shifts: Uint8Array,
  terms: number[],
): void {
  const last = pattern.length - 1;
  let term = firstTerm - 1;
  let counted = from;
  for (let at = from; at + last < to; at += shifts[bytes[at + last]]) {
    let i = last;
    while (i >= 0 && bytes[at + i] === pattern[i]) i--;
    if (i >= 0) continue;
    for (; counted <= at; counted++) if (bytes[counted] === 0) term++;
    if (terms.length === 0 || terms[terms.length - 1] !== term) terms.push(term);
  }
}
