/** The words of the grammar, in upper case. */

/** The least and the most arguments of a function. */
export type Arity = readonly [least: number, most: number];

function taking(least: number, most: number, names: string): [string, Arity][] {
  return names.split(' ').map((name) => [name, [least, most]]);
}

export const BUILT_INS: ReadonlyMap<string, Arity> = new Map([
  ...taking(0, 0, 'RAND NOW UUID STRUUID'),
  ...taking(0, 1, 'BNODE'),
  ...taking(0, Number.POSITIVE_INFINITY, 'CONCAT COALESCE'),
  ...taking(1, 1, 'BOUND STR LANG DATATYPE IRI URI ISIRI ISURI ISBLANK ISLITERAL ISNUMERIC'),
  ...taking(1, 1, 'ABS CEIL FLOOR ROUND STRLEN UCASE LCASE ENCODE_FOR_URI MD5 SHA1 SHA256 SHA384 SHA512'),
  ...taking(1, 1, 'YEAR MONTH DAY HOURS MINUTES SECONDS TIMEZONE TZ'),
  ...taking(2, 2, 'LANGMATCHES CONTAINS STRSTARTS STRENDS STRBEFORE STRAFTER STRLANG STRDT SAMETERM'),
  ...taking(2, 3, 'REGEX SUBSTR'),
  ...taking(3, 3, 'IF'),
  ...taking(3, 4, 'REPLACE'),
]);

export const AGGREGATES: ReadonlySet<string> = new Set(
  'COUNT SUM AVG MIN MAX SAMPLE GROUP_CONCAT'.split(' '),
);

/** The words that start an operation of SPARQL Update. */
export const UPDATES: ReadonlySet<string> = new Set(
  'INSERT DELETE WITH LOAD CLEAR CREATE DROP COPY MOVE ADD'.split(' '),
);

export const KEYWORDS: ReadonlySet<string> = new Set([
  ...'BASE PREFIX SELECT CONSTRUCT DESCRIBE ASK DISTINCT REDUCED AS FROM NAMED WHERE'.split(' '),
  ...'GROUP BY HAVING ORDER ASC DESC LIMIT OFFSET VALUES UNDEF SEPARATOR TRUE FALSE'.split(' '),
  ...'OPTIONAL GRAPH SERVICE BIND MINUS UNION FILTER NOT IN EXISTS'.split(' '),
  ...BUILT_INS.keys(),
  ...AGGREGATES,
  ...UPDATES,
]);

const LONGEST_KEYWORD = 'ENCODE_FOR_URI'.length;

/** Returns the length of the longest keyword that starts at `from`, or 0. Only `a` must be in lower case. */
function keywordLength(word: string, from: number): number {
  for (let length = Math.min(LONGEST_KEYWORD, word.length - from); length > 1; length--)
    if (KEYWORDS.has(word.slice(from, from + length).toUpperCase())) return length;
  return word[from] === 'a' ? 1 : 0;
}

/**
 * Returns the first keyword of a word that is made of keywords and digits, such as `LIMIT10`, since the grammar
 * asks for no space between them. Any other word is returned whole, so that an error can show it.
 */
export function firstKeyword(word: string): string {
  if (word.length > 4 * LONGEST_KEYWORD) return word;
  for (let at = 0; at < word.length; ) {
    const length = word[at] >= '0' && word[at] <= '9' ? 1 : keywordLength(word, at);
    if (length === 0) return word;
    at += length;
  }
  return word.slice(0, keywordLength(word, 0));
}
