/** Folding gives the spellings of a word that differ only in case, accents or Unicode form one common form. */

const NOT_ASCII = /[^\0-\x7f]/;
/**
 * These are the general accents, the points of Hebrew and Arabic, and the variation selectors. Other marks, such
 * as Japanese voicing and Indic vowel signs, make another letter. So does the breve of the Cyrillic й and ў.
 */
const ACCENTS =
  /(?<![иИуУ])\u0306|[\u0300-\u0305\u0307-\u036f]|[\u0591-\u05c7]|\u0640|[\u064b-\u065f]|\u0670|[\u1ab0-\u1aff]|[\u1dc0-\u1dff]|[\u20d0-\u20ff]|[\ufe20-\ufe2f]|[\u180b-\u180f]|[\ufe00-\ufe0f]|[\u{e0100}-\u{e01ef}]/gu;
/** Unicode does not decompose these letters. */
const PLAIN_LETTERS: Readonly<Record<string, string>> = {
  æ: 'ae',
  ð: 'd',
  ø: 'o',
  þ: 'th',
  đ: 'd',
  ħ: 'h',
  ł: 'l',
  œ: 'oe',
  ŧ: 't',
  ς: 'σ',
};
const UNDECOMPOSED = new RegExp(`[${Object.keys(PLAIN_LETTERS).join('')}]`, 'g');

/** Folds one word's spelling. The result is never empty: a word of nothing but accents stays as it is. */
export function fold(word: string): string {
  if (!NOT_ASCII.test(word)) return word.toLowerCase();
  const bare = word.normalize('NFKD').replace(ACCENTS, '');
  // The way through upper case turns ß into ss, and the dotless ı into i.
  const lower = bare.toLowerCase().toUpperCase().toLowerCase();
  return lower.replace(UNDECOMPOSED, (letter) => PLAIN_LETTERS[letter]).normalize('NFC') || word;
}
