/** Chooses the best stretch of a record, and writes it on one line. Positions count from the record's first word. */

import { characterStart, MAX_WORD_BYTES } from '../tapes/text/words.js';
import { MOST_WORDS, type Phrase } from './phrases.js';

const SNIPPET_WORDS = 24;
/** A snippet is chosen among this many of the first occurrences of each phrase. */
export const MOST_OCCURRENCES = 256;
/** A longer stretch without a word is left out. */
const MOST_GAP_BYTES = 2 * MAX_WORD_BYTES;
/** This much of what lies before a value's first word, or after its last, is shown. */
const EDGE_BYTES = 32;
const ELLIPSIS = '…';
const CLOSING_PUNCTUATION = /^[,.;:!?)\]、。]/;

export interface Occurrence {
  readonly phrase: number;
  readonly first: number;
  readonly last: number;
}

/** A word, as the bytes from `start` up to `end` of a node's value. */
export interface PlacedWord {
  readonly node: number;
  readonly isAttribute: boolean;
  readonly start: number;
  readonly end: number;
}

/** What a snippet is made from. The text index and a scan give the same answers. */
export interface RecordText {
  readonly wordCount: number;
  /** The first occurrences of each required phrase, in any order. */
  readonly occurrences: Occurrence[];
  words(from: number, to: number): PlacedWord[];
  /** Gives those of the bytes that the value has. The result is valid until the next read. */
  bytes(node: number, from: number, to: number): Buffer;
}

export interface Snippet {
  readonly text: string;
  readonly marks: [start: number, end: number][];
}

export function snippetOf(
  record: RecordText,
  phrases: readonly Phrase[],
  weights: readonly number[],
): Snippet {
  const { wordCount } = record;
  const occurrences = record.occurrences.sort((a, b) => a.first - b.first || a.phrase - b.phrase);
  const [start, end] = bestStretch(occurrences, weights);
  const length = Math.min(Math.max(SNIPPET_WORDS, end - start), MOST_WORDS, wordCount);
  const margin = Math.max(0, length - (end - start)) >> 1;
  const from = Math.max(0, Math.min(start - margin, wordCount - length));
  const words = record.words(from, from + length);
  const isMarked: boolean[] = [];
  // This tells whether a word is in the same occurrence as the word before it.
  const isJoined: boolean[] = [];
  for (const { phrase, first, last } of occurrences) {
    const skipsAttributes = last - first >= phrases[phrase].length;
    for (let i = Math.max(first - from, 0); i <= last - from && i < words.length; i++) {
      if (skipsAttributes && words[i].isAttribute) continue;
      isMarked[i] = true;
      isJoined[i] ||= i > first - from && isMarked[i - 1];
    }
  }
  const { text, places } = writeWords(record, words, from > 0, from + length < wordCount);
  const marks: Snippet['marks'] = [];
  places.forEach((place, i) => {
    if (isJoined[i]) marks[marks.length - 1][1] = place[1];
    else if (isMarked[i]) marks.push(place);
  });
  return { text, marks };
}

/**
 * Finds the occurrences that fit in a snippet and have the greatest weight of distinct phrases, and then the
 * greatest number. It gives the positions that they span.
 */
function bestStretch(occurrences: readonly Occurrence[], weights: readonly number[]): [number, number] {
  const counts = weights.map(() => 0);
  let best = { weight: -1, from: 0, to: 0 };
  for (let from = 0, to = 0; from < occurrences.length; counts[occurrences[from++].phrase]--) {
    const limit = occurrences[from].first + SNIPPET_WORDS;
    while (to === from || (to < occurrences.length && occurrences[to].last < limit))
      counts[occurrences[to++].phrase]++;
    let weight = 0;
    for (let phrase = 0; phrase < counts.length; phrase++) if (counts[phrase] > 0) weight += weights[phrase];
    if (weight > best.weight || (weight === best.weight && to - from > best.to - best.from))
      best = { weight, from, to };
  }
  const chosen = occurrences.slice(best.from, best.to);
  return [chosen[0].first, Math.max(...chosen.map(({ last }) => last)) + 1];
}

/** Writes the words with what lies between them, and gives each word's place in the text. */
function writeWords(
  record: RecordText,
  words: readonly PlacedWord[],
  hasMoreBefore: boolean,
  hasMoreAfter: boolean,
): { text: string; places: Snippet['marks'] } {
  let text = hasMoreBefore ? ELLIPSIS : '';
  const places: Snippet['marks'] = [];
  for (let first = 0, last = 0; first < words.length; first = ++last) {
    const { node, start } = words[first];
    while (words[last + 1]?.node === node && words[last + 1].start - words[last].end <= MOST_GAP_BYTES)
      last++;
    const startsValue = first === 0 ? !hasMoreBefore : words[first - 1].node !== node;
    const endsValue = last === words.length - 1 ? !hasMoreAfter : words[last + 1].node !== node;
    const origin = startsValue && start <= EDGE_BYTES ? 0 : start;
    const end = words[last].end - origin;
    const bytes = record.bytes(node, origin, origin + end + (endsValue ? EDGE_BYTES + 1 : 0));
    const between = (from: number, to: number): string =>
      bytes.toString('utf8', from, to).replace(/[\s\x85]+/g, ' ');

    const lead = between(0, start - origin).trimStart();
    if (first > 0 && !startsValue) text += ` ${ELLIPSIS} `;
    else if (first > 0 && !CLOSING_PUNCTUATION.test(lead)) text += ' ';
    for (let i = first; i <= last; i++) {
      text += i === first ? lead : between(words[i - 1].end - origin, words[i].start - origin);
      const word = bytes.toString('utf8', words[i].start - origin, words[i].end - origin);
      places.push([text.length, text.length + word.length]);
      text += word;
    }
    const edge = end + EDGE_BYTES;
    text += between(end, bytes.length > edge ? characterStart(bytes, edge) : bytes.length).trimEnd();
  }
  return { text: hasMoreAfter ? text + ELLIPSIS : text, places };
}
