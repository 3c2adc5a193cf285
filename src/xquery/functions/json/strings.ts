/** The escapes of JSON strings. */

const ESCAPED_CHARACTERS = '"\\/\b\f\n\r\t';
const ESCAPE_LETTERS = '"\\/bfnrt';

/** An escaped surrogate pair counts as one escape. */
const ESCAPES = /\\u[dD][89abAB][\da-fA-F]{2}\\u[dD][c-fC-F][\da-fA-F]{2}|\\u[\da-fA-F]{4}|\\["\\/bfnrt]/g;
const NOT_IN_XML = /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u;
/** The characters that the option `escape` keeps escaped. */
const SPECIAL = /[\p{Cc}\p{Cs}\\\ufffe\uffff]/gu;

export function escapeCharacter(character: string): string {
  const letter = ESCAPE_LETTERS[ESCAPED_CHARACTERS.indexOf(character)];
  return `\\${letter ?? `u${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}`}`;
}

function expand(written: string): string {
  return written[1] === 'u'
    ? JSON.parse(`"${written}"`)
    : ESCAPED_CHARACTERS[ESCAPE_LETTERS.indexOf(written[1])];
}

/** Expands a string's escapes. `fallback` gives the text for an escape whose character XML does not allow. */
export function expandEscapes(written: string, fallback: (written: string) => string = expand): string {
  if (!written.includes('\\')) return written;
  return written.replace(ESCAPES, (each) => {
    const character = expand(each);
    return NOT_IN_XML.test(character) ? fallback(each) : character;
  });
}

/** Gives a string in which exactly the backslashes, the control characters and what XML forbids are escaped. */
export function normalizeEscapes(written: string): string {
  return expandEscapes(written).replace(SPECIAL, escapeCharacter);
}
