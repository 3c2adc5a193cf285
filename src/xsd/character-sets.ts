/* XML Schema's escapes for sets of characters, each as the inside of a JavaScript class. */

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

/** JavaScript has no escapes for Unicode's named ranges, so this table supplies the common ones. */
const NAMED_RANGES: ReadonlyMap<string, string> = new Map([
  ['IsBasicLatin', '0-7F'],
  ['IsLatin-1Supplement', '80-FF'],
  ['IsLatinExtended-A', '100-17F'],
  ['IsLatinExtended-B', '180-24F'],
  ['IsCombiningDiacriticalMarks', '300-36F'],
  ['IsGreek', '370-3FF'],
  ['IsCyrillic', '400-4FF'],
  ['IsHebrew', '590-5FF'],
  ['IsArabic', '600-6FF'],
  ['IsDevanagari', '900-97F'],
  ['IsThai', 'E00-E7F'],
  ['IsGeneralPunctuation', '2000-206F'],
  ['IsHiragana', '3040-309F'],
  ['IsKatakana', '30A0-30FF'],
  ['IsCJKUnifiedIdeographs', '4E00-9FFF'],
  ['IsHangulSyllables', 'AC00-D7AF'],
]);

/**
 * Returns the class contents for an escape such as `\d` or `\p{Lu}`, or undefined if the token is not a set.
 */
export function characterSet(token: string): string | undefined {
  if (token[0] !== '\\') return undefined;
  if (token[2] !== '{') return BY_LETTER.get(token[1]);
  const ranges = NAMED_RANGES.get(token.slice(3, -1));
  if (ranges === undefined) return token;
  return spellRanges(token[1] === 'P' ? complement(parseRanges(ranges)) : parseRanges(ranges));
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
