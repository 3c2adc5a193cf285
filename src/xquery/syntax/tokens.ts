/** Splits off one token at a time. XQuery has no reserved words, so a keyword is a name like any other. */

import type { Span } from '../../support/query-error.js';
import { NAME_CHARACTERS, NAME_START_CHARACTERS } from '../../xml/names.js';
import { failure, located } from '../model/errors.js';

const NC_NAME = `[${NAME_START_CHARACTERS}][${NAME_CHARACTERS}]*`;
const BRACED_URI = 'Q\\{[^{}]*\\}';

/** These patterns are sticky. */
export const LEXICAL_NAME: RegExp = new RegExp(`${NC_NAME}(?::${NC_NAME})?`, 'uy');
export const EXPANDED_NAME: RegExp = new RegExp(`${BRACED_URI}${NC_NAME}|${LEXICAL_NAME.source}`, 'uy');
export const SPACE: RegExp = /[ \t\r\n]*/y;

export type TokenKind = 'wildcard' | 'name' | 'number' | 'symbol' | 'end';

/** The first pattern that matches wins. `==` and `&&` are tokens only so that an error can name them. */
const PATTERNS: readonly (readonly [TokenKind, RegExp])[] = [
  ['wildcard', new RegExp(`\\*:${NC_NAME}|${BRACED_URI}\\*|${NC_NAME}:\\*`, 'uy')],
  ['name', EXPANDED_NAME],
  ['number', /(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?/y],
  ['symbol', /``\[|\(#|::|:=|\.\.|\/\/|\|\||[!<>=]=|<<|>>|=>|&&|./suy],
];

/** The token of a string literal is its opening quote alone. */
export interface Token extends Span {
  readonly kind: TokenKind;
  readonly text: string;
}

/** Gives what a sticky pattern matches at `offset`, or the empty string. */
export function matchAt(pattern: RegExp, query: string, offset: number): string {
  pattern.lastIndex = offset;
  return pattern.exec(query)?.[0] ?? '';
}

/** Reads the first token at or after `offset`, passing over spaces and comments. */
export function tokenAt(query: string, offset: number): Token {
  let start = offset + matchAt(SPACE, query, offset).length;
  while (query.startsWith('(:', start)) {
    start = endOfComment(query, start);
    start += matchAt(SPACE, query, start).length;
  }
  for (const [kind, pattern] of PATTERNS) {
    const text = matchAt(pattern, query, start);
    if (text !== '') return { kind, text, start, end: start + text.length };
  }
  return { kind: 'end', text: '', start, end: start };
}

function endOfComment(query: string, start: number): number {
  const marks = /\(:|:\)/g;
  marks.lastIndex = start;
  let depth = 0;
  for (let mark = marks.exec(query); mark; mark = marks.exec(query)) {
    depth += mark[0] === '(:' ? 1 : -1;
    if (depth === 0) return marks.lastIndex;
  }
  const hint = 'End it with ":)". A comment inside a comment needs its own ":)".';
  throw located(failure('XPST0003', 'this comment is not closed', hint), { start, end: start + 2 });
}
