/* XML Schema's escapes for sets of characters, each as the inside of a JavaScript class. */

import { blockRanges } from './unicode-blocks.js';

type Ranges = readonly (readonly [first: number, last: number])[];

const LAST_CODE_POINT = 0x10ffff;
const SPACE: Ranges = parseRanges('9-A D 20');
const NAME_START: Ranges = parseRanges(
  '3A 41-5A 5F 61-7A C0-D6 D8-F6 F8-2FF 370-37D 37F-1FFF 200C-200D 2070-218F 2C00-2FEF 3001-D7FF F900-FDCF FDF0-FFFD 10000-EFFFF',
);
const NAME: Ranges = [...NAME_START, ...parseRanges('2D-2E 30-39 B7 300-36F 203F-2040')].sort(
  ([a], [b]) => a - b,
);

const BY_LETTER: ReadonlyMap<string, string> = new Map([
  ['d', '\\p{Nd}'],
  ['D', '\\P{Nd}'],
  ['w', '\\p{L}\\p{M}\\p{N}\\p{S}'],
  ['W', '\\p{P}\\p{Z}\\p{C}'],
  ['s', spellRanges(SPACE)],
  ['S', spellRanges(complement(SPACE))],
  ['i', spellRanges(NAME_START)],
  ['I', spellRanges(complement(NAME_START))],
  ['c', spellRanges(NAME)],
  ['C', spellRanges(complement(NAME))],
]);

const CATEGORY = /^(?:L[ultmo]?|M[nce]?|N[dlo]?|P[cdseifo]?|Z[slp]?|S[mcko]?|C[cfon]?)$/;
const LAST_CASED_CODE_POINT = 0x1ffff;

let casedCharacters: string[] | undefined;

/** Gives the set for the letter of an escape such as `\d`, if it names one. */
export function setForLetter(letter: string): string | undefined {
  return BY_LETTER.get(letter);
}

/** Gives the set for a category such as `Lu` or a block such as `IsThai`, if there is one of that name. */
export function setForProperty(name: string, isNegated: boolean): string | undefined {
  if (CATEGORY.test(name)) return `\\${isNegated ? 'P' : 'p'}{${name}}`;
  const ranges = name.startsWith('Is') ? blockRanges(name.slice(2)) : undefined;
  if (ranges === undefined) return undefined;
  return spellRanges(isNegated ? complement(parseRanges(ranges)) : parseRanges(ranges));
}

/** Adds to a set the characters that differ only in case from one of its members. */
export function withCaseVariants(set: string): string {
  casedCharacters ??= Array.from({ length: LAST_CASED_CODE_POINT }, (_, code) =>
    String.fromCodePoint(code),
  ).filter((character) => character.toLowerCase() !== character.toUpperCase());
  const variant = new RegExp(`[${set}]`, 'iu');
  return set + casedCharacters.filter((character) => variant.test(character)).join('');
}

function parseRanges(text: string): Ranges {
  return text.split(' ').map((range) => {
    const [first, last = first] = range.split('-').map((hex) => Number.parseInt(hex, 16));
    return [first, last];
  });
}

function complement(sorted: Ranges): Ranges {
  const starts = [0, ...sorted.map(([, last]) => last + 1)];
  const ends = [...sorted.map(([first]) => first - 1), LAST_CODE_POINT];
  return starts.map((start, index) => [start, ends[index]] as const).filter(([start, end]) => start <= end);
}

function spellRanges(ranges: Ranges): string {
  return ranges.map(([first, last]) => `\\u{${first.toString(16)}}-\\u{${last.toString(16)}}`).join('');
}
