/** Finds phrases in words as they are read, for a search without the text index. */

import { fold } from '../tapes/text/fold.js';
import type { Phrase, SearchWord } from './phrases.js';

const FIRST_NON_ASCII = 0x80;
/** Setting this bit makes an ASCII letter lower case, and leaves a digit as it is. */
const LOWER_CASE = 0x20;
const MOST_FOLDED = 1 << 16;

/** A word of one of the phrases. */
interface Slot extends SearchWord {
  readonly phrase: number;
  readonly isFirst: boolean;
  readonly isLast: boolean;
}

/** How far the phrases have got in one sequence of words. */
class Progress {
  /** The number of the latest word. */
  count = 0;
  /** For each slot, the number of the latest word that completed its phrase up to it. */
  readonly reached: Float64Array;
  /** For each slot, the position at which that match began. */
  readonly began: Float64Array;

  constructor(slots: number) {
    this.reached = new Float64Array(slots).fill(-1);
    this.began = new Float64Array(slots);
  }
}

/** Takes an occurrence of a phrase, from the position of its first word to that of its last. */
export type MatchListener = (phrase: number, first: number, last: number) => void;

/** All the text is one sequence of words, which attributes do not interrupt. Each attribute value is another. */
export class PhraseMatcher {
  /** The number of words so far, which is the position of the next. */
  position = 0;
  private readonly slots: Slot[];
  private readonly onMatch: MatchListener;
  /** This has 0 for the bytes that no matching word starts with. */
  private readonly mayStart: Uint8Array = new Uint8Array(256).fill(1, FIRST_NON_ASCII);
  private readonly folded: Map<string, string> = new Map();
  private readonly inText: Progress;
  private readonly inAttribute: Progress;
  private current: Progress;

  constructor(phrases: readonly Phrase[], onMatch: MatchListener) {
    this.slots = phrases.flatMap((words, phrase) =>
      words.map(({ folded, isPrefix }, i) => {
        return { folded, isPrefix, phrase, isFirst: i === 0, isLast: i === words.length - 1 };
      }),
    );
    for (let byte = 0; byte < FIRST_NON_ASCII; byte++)
      if (this.slots.some(({ folded }) => folded.charCodeAt(0) === (byte | LOWER_CASE)))
        this.mayStart[byte] = 1;
    this.onMatch = onMatch;
    this.inText = new Progress(this.slots.length);
    this.inAttribute = new Progress(this.slots.length);
    this.current = this.inText;
  }

  startValue(isAttribute: boolean): void {
    this.current = isAttribute ? this.inAttribute : this.inText;
    // Skipping a number keeps a phrase from going on from the attribute before.
    if (isAttribute) this.inAttribute.count++;
  }

  addWord(bytes: Buffer, from: number, to: number): void {
    this.current.count++;
    if (this.mayStart[bytes[from]] === 1) this.match(bytes, from, to);
    this.position++;
  }

  private match(bytes: Buffer, from: number, to: number): void {
    const { slots, position } = this;
    const { count, reached, began } = this.current;
    const word = this.foldUnlessAscii(bytes, from, to);
    // Going backwards, each slot sees what the slot before it had reached at the previous word.
    for (let i = slots.length - 1; i >= 0; i--) {
      const slot = slots[i];
      if (!slot.isFirst && reached[i - 1] !== count - 1) continue;
      if (!(word === undefined ? fitsAscii(slot, bytes, from, to) : fits(slot, word))) continue;
      reached[i] = count;
      began[i] = slot.isFirst ? position : began[i - 1];
      if (slot.isLast) this.onMatch(slot.phrase, began[i], position);
    }
  }

  private foldUnlessAscii(bytes: Buffer, from: number, to: number): string | undefined {
    let at = from;
    while (at < to && bytes[at] < FIRST_NON_ASCII) at++;
    if (at === to) return undefined;
    const spelling = bytes.toString('utf8', from, to);
    let word = this.folded.get(spelling);
    if (word === undefined) {
      if (this.folded.size === MOST_FOLDED) this.folded.clear();
      word = fold(spelling);
      this.folded.set(spelling, word);
    }
    return word;
  }
}

function fits({ folded, isPrefix }: Slot, word: string): boolean {
  return isPrefix ? word.startsWith(folded) : word === folded;
}

function fitsAscii({ folded, isPrefix }: Slot, bytes: Buffer, from: number, to: number): boolean {
  if (isPrefix ? to - from < folded.length : to - from !== folded.length) return false;
  for (let i = 0; i < folded.length; i++)
    if ((bytes[from + i] | LOWER_CASE) !== folded.charCodeAt(i)) return false;
  return true;
}
