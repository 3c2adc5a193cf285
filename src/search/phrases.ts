/** Parses the text of a search. */

import { XmlTapeError } from '../support/errors.js';
import { queryError } from '../support/query-error.js';
import { fold } from '../tapes/text/fold.js';
import { wordsOf } from '../tapes/text/words.js';

const MOST_CHARACTERS = 1024;
export const MOST_WORDS = 64;
const ADVICE = 'Give words, "phrases" or prefixes, as in: axon* "growth cone" -mouse';

/** An optional minus, and then either quoted text with an optional star, or a run without spaces and quotes. */
const CLAUSE = /(-?)(?:["“”„]([^"“”„]*)(["“”„]\*?)?|([^\s"“”„]+))/g;

export interface SearchWord {
  readonly folded: string;
  readonly isPrefix: boolean;
}

/** Words that must be side by side. A lone word is a phrase of one word. */
export type Phrase = readonly SearchWord[];

export interface ParsedSearch {
  /** The required phrases, followed by the excluded ones. */
  readonly phrases: readonly Phrase[];
  /** The number of required phrases, which is at least 1. */
  readonly required: number;
}

export function parseSearch(text: string): ParsedSearch {
  if (text.length > MOST_CHARACTERS) {
    const problem = `the search has ${text.length} characters, and may have at most ${MOST_CHARACTERS}`;
    throw new XmlTapeError('LIMIT_EXCEEDED', `${problem}\nKeep its most telling words.`);
  }
  const required: Phrase[] = [];
  const excluded: Phrase[] = [];
  let wordCount = 0;
  for (const { 0: whole, 1: minus, 2: quoted, 3: closing, 4: bare, index } of text.matchAll(CLAUSE)) {
    const start = index + minus.length;
    if (bare === undefined && closing === undefined)
      throw queryError('INVALID_ARGUMENT', text, { start, end: start + 1 }, 'this quote is never closed');
    const phrase = bare ? phraseOf(text, start, bare) : phraseOf(text, start + 1, quoted);
    if (phrase.length === 0) continue;
    if (closing?.endsWith('*')) phrase.push({ ...(phrase.pop() as SearchWord), isPrefix: true });
    wordCount += phrase.length;
    if (wordCount > MOST_WORDS) {
      const problem = `the search has more than ${MOST_WORDS} words: keep the most telling ones`;
      throw queryError('LIMIT_EXCEEDED', text, { start: index, end: index + whole.length }, problem);
    }
    // A minus straight after a closing quote is a hyphen, as in "X"-ray.
    (minus && !/\S/.test(text.charAt(index - 1)) ? excluded : required).push(phrase);
  }
  if (required.length > 0) return { phrases: [...required, ...excluded], required: required.length };
  const problem =
    excluded.length > 0
      ? 'the search only excludes words, and needs one to look for'
      : text.trim() === ''
        ? 'the search is empty'
        : 'the search has no word, and only letters and digits can be searched for';
  throw new XmlTapeError('INVALID_ARGUMENT', `${problem}\n${ADVICE}`);
}

/** Splits `piece`, which is at `start` in the search. */
function phraseOf(search: string, start: number, piece: string): SearchWord[] {
  const bytes = Buffer.from(piece);
  const words = wordsOf(bytes);
  const prefixEnds: number[] = [];
  for (let star = piece.indexOf('*'); star >= 0; star = piece.indexOf('*', star + 1)) {
    const at = Buffer.byteLength(piece.slice(0, star));
    if (!words.some(({ end }) => end === at) || words.some((word) => word.start === at + 1)) {
      const span = { start: start + star, end: start + star + 1 };
      throw queryError('INVALID_ARGUMENT', search, span, 'a * goes at the end of a word, as in axon*');
    }
    prefixEnds.push(at);
  }
  return words.map(({ spelling, end }) => ({ folded: fold(spelling), isPrefix: prefixEnds.includes(end) }));
}
