/** The ways to write a whole number other than in decimal digits: letters, Roman numerals and English words. */

/** Gives undefined for a number that the sequence does not reach. */
type Numbering = (value: number, isOrdinal: boolean) => string | undefined;

const LATIN = 'abcdefghijklmnopqrstuvwxyz';
const GREEK = 'αβγδεζηθικλμνξοπρστυφχψω';
const ROMAN: readonly (readonly [string, number])[] = Object.entries({
  m: 1000,
  cm: 900,
  d: 500,
  cd: 400,
  c: 100,
  xc: 90,
  l: 50,
  xl: 40,
  x: 10,
  ix: 9,
  v: 5,
  iv: 4,
  i: 1,
});
const LARGEST_ROMAN = 9999;
const KANJI_DIGITS = '〇一二三四五六七八九';
const KANJI_UNITS: readonly string[] = ['', '十', '百', '千'];
const LARGEST_ENCLOSED = 20;

const SMALL_WORDS: readonly string[] = (
  'zero one two three four five six seven eight nine ten ' +
  'eleven twelve thirteen fourteen fifteen sixteen seventeen eighteen nineteen'
).split(' ');
const TENS: readonly string[] = 'twenty thirty forty fifty sixty seventy eighty ninety'.split(' ');
const SCALES: readonly (readonly [string, number])[] = Object.entries({
  quadrillion: 1e15,
  trillion: 1e12,
  billion: 1e9,
  million: 1e6,
  thousand: 1e3,
  hundred: 100,
});
const IRREGULAR_ORDINALS: Readonly<Record<string, string>> = {
  one: 'first',
  two: 'second',
  three: 'third',
  five: 'fifth',
  eight: 'eighth',
  nine: 'ninth',
  twelve: 'twelfth',
};

/** The sequences by the token that names each in a picture. */
const NUMBERINGS: ReadonlyMap<string, Numbering> = new Map<string, Numbering>([
  ['a', (value) => inLetters(value, LATIN)],
  ['A', (value) => inLetters(value, LATIN)?.toUpperCase()],
  ['α', (value) => inLetters(value, GREEK)],
  ['Α', (value) => inLetters(value, GREEK)?.toUpperCase()],
  ['i', inRoman],
  ['I', (value) => inRoman(value)?.toUpperCase()],
  ['w', inWords],
  ['W', (value, isOrdinal) => inWords(value, isOrdinal).toUpperCase()],
  [
    'Ww',
    (value, isOrdinal) => inWords(value, isOrdinal).replace(/\b(?!and\b)\w/g, (first) => first.toUpperCase()),
  ],
  ['一', inKanji],
  ...[...'①⑴⒈'].map((one): [string, Numbering] => [one, (value) => enclosed(value, one)]),
]);

export function isNumbering(token: string): boolean {
  return NUMBERINGS.has(token);
}

/** Writes a number that is not negative in the sequence that `token` names, if there is one and it goes so far. */
export function spellInSequence(value: number, token: string, isOrdinal: boolean): string | undefined {
  return Number.isSafeInteger(value) ? NUMBERINGS.get(token)?.(value, isOrdinal) : undefined;
}

export function ordinalSuffix(digits: string): string {
  return digits.at(-2) === '1' ? 'th' : (['th', 'st', 'nd', 'rd'][Number(digits.at(-1))] ?? 'th');
}

function inLetters(value: number, alphabet: string): string | undefined {
  let text = '';
  for (let rest = value; rest > 0; rest = Math.floor((rest - 1) / alphabet.length))
    text = alphabet[(rest - 1) % alphabet.length] + text;
  return text || undefined;
}

function inRoman(value: number): string | undefined {
  if (value === 0 || value > LARGEST_ROMAN) return undefined;
  let text = '';
  let rest = value;
  for (const [letters, worth] of ROMAN) {
    text += letters.repeat(Math.floor(rest / worth));
    rest %= worth;
  }
  return text;
}

function enclosed(value: number, one: string): string | undefined {
  return value >= 1 && value <= LARGEST_ENCLOSED
    ? String.fromCharCode(one.charCodeAt(0) + value - 1)
    : undefined;
}

function inKanji(value: number): string | undefined {
  const digits = [...String(value)].map(Number);
  if (digits.length > KANJI_UNITS.length) return undefined;
  const parts = digits.map((digit, i) => {
    const unit = KANJI_UNITS[digits.length - 1 - i];
    return digit === 0 ? '' : (digit === 1 && unit ? '' : KANJI_DIGITS[digit]) + unit;
  });
  return parts.join('') || KANJI_DIGITS[0];
}

function inWords(value: number, isOrdinal: boolean): string {
  const words = cardinal(value);
  return isOrdinal
    ? words.replace(/\w+$/, (last) => IRREGULAR_ORDINALS[last] ?? `${last.replace(/y$/, 'ie')}th`)
    : words;
}

function cardinal(value: number): string {
  if (value < SMALL_WORDS.length) return SMALL_WORDS[value];
  const scale = SCALES.find(([, size]) => value >= size);
  if (!scale)
    return TENS[Math.floor(value / 10) - 2] + (value % 10 === 0 ? '' : `-${SMALL_WORDS[value % 10]}`);
  const [name, size] = scale;
  const rest = value % size;
  const head = `${cardinal((value - rest) / size)} ${name}`;
  return rest === 0 ? head : `${head}${rest < 100 ? ' and ' : ' '}${cardinal(rest)}`;
}
