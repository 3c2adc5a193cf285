/** XML's names without a colon (NCNames). Turtle builds its blank node labels from the same characters. */

/** The contents of a character class, for a regular expression with the `u` flag. */
export const NAME_START_CHARACTERS: string =
  'A-Z_a-z\\xc0-\\xd6\\xd8-\\xf6\\xf8-\\u02ff\\u0370-\\u037d\\u037f-\\u1fff\\u200c-\\u200d\\u2070-\\u218f' +
  '\\u2c00-\\u2fef\\u3001-\\ud7ff\\uf900-\\ufdcf\\ufdf0-\\ufffd\\u{10000}-\\u{effff}';
export const NAME_CHARACTERS: string = `${NAME_START_CHARACTERS}\\-.0-9\\xb7\\u0300-\\u036f\\u203f\\u2040`;

const NC_NAME = new RegExp(`^[${NAME_START_CHARACTERS}][${NAME_CHARACTERS}]*$`, 'u');
const NAME_START = new RegExp(`[${NAME_START_CHARACTERS}]`, 'u');
const FINAL_NAME_CHARACTERS = new RegExp(`(?<![${NAME_CHARACTERS}])[${NAME_CHARACTERS}]*$`, 'u');

export function isNcName(text: string): boolean {
  return NC_NAME.test(text);
}

/** The longest name with which `iri` ends, or the empty string if it ends with none. */
export function finalNcName(iri: string): string {
  const ending = iri.slice(iri.search(FINAL_NAME_CHARACTERS));
  const start = ending.search(NAME_START);
  return start < 0 ? '' : ending.slice(start);
}
