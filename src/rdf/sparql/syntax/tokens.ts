/** Splits a query into the terminals of SPARQL 1.1, section 19.8. The longest match wins. */

import type { XmlTapeError } from '../../../support/errors.js';
import type { Span } from '../../../support/query-error.js';
import { firstKeyword, KEYWORDS } from './keywords.js';
import type { QueryText } from './query-text.js';

export type TokenKind =
  | 'iri'
  | 'prefixedName'
  | 'blankNode'
  | 'variable'
  | 'string'
  | 'language'
  | 'number'
  | 'word'
  | 'symbol'
  | 'end';

// These are PN_CHARS_BASE, the characters of VARNAME, PN_CHARS and PLX. Surrogates stand for U+10000 to U+EFFFF.
const LETTER =
  'A-Za-z\\u00c0-\\u00d6\\u00d8-\\u00f6\\u00f8-\\u02ff\\u0370-\\u037d\\u037f-\\u1fff\\u200c\\u200d\\u2070-\\u218f' +
  '\\u2c00-\\u2fef\\u3001-\\udb7f\\udc00-\\udfff\\uf900-\\ufdcf\\ufdf0-\\ufffd';
const IN_VARIABLE = `${LETTER}_\\d\\u00b7\\u0300-\\u036f\\u203f\\u2040`;
const IN_NAME = `${IN_VARIABLE}\\-`;
const LOCAL_ESCAPE = "%[\\dA-Fa-f]{2}|\\\\[_~.!$&'()*+,;=/?#@%\\\\-]";

const NAME_TAIL = `(?:[${IN_NAME}.]*[${IN_NAME}])?`;
const LOCAL_NAME = `(?:[${LETTER}_:\\d]|${LOCAL_ESCAPE})(?:\\.*(?:[${IN_NAME}:]|${LOCAL_ESCAPE}))*`;

const PREFIXED_NAME = new RegExp(`(?:[${LETTER}]${NAME_TAIL})?:(?:${LOCAL_NAME})?`, 'y');
const BLANK_NODE = new RegExp(`_:[${LETTER}_\\d]${NAME_TAIL}`, 'y');
const VARIABLE = new RegExp(`[?$][${LETTER}_\\d][${IN_VARIABLE}]*`, 'y');
const IRI = /<[^\0- <>"{}|^`\\]*>/y;
const LANGUAGE = /@[A-Za-z]+(?:-[A-Za-z\d]+)*/y;
const NUMBER = /[+-]?(?:(?:\d+\.?\d*|\.\d+)[eE][+-]?\d+|\d*\.\d+|\d+)/y;
const WORD = /[A-Za-z]\w*/y;
const SYMBOL = /\^\^|&&|\|\||[!<>]=?|[{}()[\].,;=*/+?|^-]/y;

const ESCAPED_CHARACTERS: Readonly<Record<string, string>> = {
  t: '\t',
  b: '\b',
  n: '\n',
  r: '\r',
  f: '\f',
  '"': '"',
  "'": "'",
  '\\': '\\',
};

const MAX_SHOWN_LENGTH = 40;
const NO_TOKEN = 'this is no keyword, name, IRI or closed string';

/** A cursor on the tokens of a query. Its fields describe the current token. */
export class Tokens {
  readonly text: QueryText;
  kind: TokenKind = 'end';
  /** The token as written, except that a string has no quotation marks and no escapes. */
  value = '';
  /** A symbol, the word `a`, or another word in upper case. It is empty for the other kinds. */
  key = '';
  start = 0;
  end = 0;

  private readonly source: string;
  private previousEnd = 0;

  constructor(text: QueryText) {
    this.text = text;
    this.source = text.expanded;
    this.advance();
  }

  span(): Span {
    return { start: this.start, end: this.end };
  }

  is(key: string): boolean {
    return this.key === key;
  }

  isKind(kind: TokenKind): boolean {
    return this.kind === kind;
  }

  /** Moves on, and returns the value of the token that was current. */
  take(): string {
    const { value } = this;
    this.advance();
    return value;
  }

  /** Moves on if the current token is the given symbol or keyword. */
  accept(key: string): boolean {
    if (this.key !== key) return false;
    this.advance();
    return true;
  }

  expect(key: string, expected?: string): void {
    if (!this.accept(key)) throw this.unexpected(expected ?? (KEYWORDS.has(key) ? key : `"${key}"`));
  }

  /** Makes the error for a token that cannot stand here. `expected` names what can. */
  unexpected(expected: string): XmlTapeError {
    const advice = `Expected ${expected}.`;
    if (this.kind === 'end')
      return this.text.error(
        { start: this.previousEnd, end: this.previousEnd },
        'the query ends too soon',
        advice,
      );
    const shown = this.source.slice(this.start, Math.min(this.end, this.start + MAX_SHOWN_LENGTH));
    return this.text.error(
      this.span(),
      `unexpected ${shown.split(/[\r\n]/)[0]}`,
      advice + this.likelyCause(),
    );
  }

  private likelyCause(): string {
    if (this.key === '<') return ' An IRI ends with ">", and holds no space and none of <"{}|^`\\.';
    if (this.kind === 'iri' && /^<=?[?$\d]/.test(this.value))
      return ' This reads as an IRI: to compare, put a space after "<".';
    return '';
  }

  private advance(): void {
    this.previousEnd = this.end;
    this.start = this.skipSpace(this.end);
    this.key = '';
    if (this.start === this.source.length) this.set('end', this.start);
    else if (!this.scanTerm() && !this.scanKey())
      throw this.text.error({ start: this.start, end: this.start + 1 }, NO_TOKEN);
  }

  /** Returns the first offset from `from` on that is neither white space nor in a comment. */
  private skipSpace(from: number): number {
    const { source } = this;
    let isInComment = false;
    for (let at = from; at < source.length; at++) {
      const character = source[at];
      if (character === '\n' || character === '\r') isInComment = false;
      else if (character === '#') isInComment = true;
      else if (!isInComment && character !== ' ' && character !== '\t') return at;
    }
    return source.length;
  }

  private scanTerm(): boolean {
    const first = this.source[this.start];
    switch (first) {
      case '?':
      case '$':
        return this.scan(VARIABLE, 'variable');
      case '<':
        return this.scan(IRI, 'iri');
      case '_':
        return this.scan(BLANK_NODE, 'blankNode');
      case '@':
        return this.scan(LANGUAGE, 'language');
      case '"':
      case "'":
        this.scanString(first);
        return true;
      default:
        // Digits, signs and the point all come before the colon, and letters after it.
        return first < ':' ? this.scan(NUMBER, 'number') : this.scan(PREFIXED_NAME, 'prefixedName');
    }
  }

  private scanKey(): boolean {
    if (this.scan(SYMBOL, 'symbol')) {
      this.key = this.value;
      return true;
    }
    if (!this.scan(WORD, 'word')) return false;
    if (!KEYWORDS.has(this.value.toUpperCase()))
      this.set('word', this.start + firstKeyword(this.value).length);
    this.key = this.value === 'a' ? 'a' : this.value.toUpperCase();
    return true;
  }

  private scan(pattern: RegExp, kind: TokenKind): boolean {
    pattern.lastIndex = this.start;
    if (!pattern.test(this.source)) return false;
    this.set(kind, pattern.lastIndex);
    return true;
  }

  private set(kind: TokenKind, end: number): void {
    this.kind = kind;
    this.end = end;
    this.value = this.source.slice(this.start, end);
  }

  private scanString(quote: string): void {
    const { source, start } = this;
    const isLong = source.startsWith(quote.repeat(3), start);
    const delimiter = isLong ? quote.repeat(3) : quote;
    let value = '';
    let copied = start + delimiter.length;
    for (let at = copied; at < source.length; at++) {
      const character = source[at];
      if (character === quote && source.startsWith(delimiter, at)) {
        this.set('string', at + delimiter.length);
        this.value = value + source.slice(copied, at);
        return;
      }
      if (!isLong && (character === '\n' || character === '\r')) break;
      if (character !== '\\') continue;
      value += source.slice(copied, at) + this.escapedCharacter(at);
      at++;
      copied = at + 1;
    }
    const advice = isLong
      ? `End the string with ${delimiter}.`
      : `End the string with ${quote} on the same line.`;
    throw this.text.error({ start, end: start + 1 }, NO_TOKEN, advice);
  }

  private escapedCharacter(backslash: number): string {
    const character = ESCAPED_CHARACTERS[this.source.charAt(backslash + 1)];
    if (character !== undefined) return character;
    throw this.text.error(
      { start: backslash, end: backslash + 2 },
      `${this.source.slice(backslash, backslash + 2).trimEnd()} is not an escape of a string`,
      'Write a backslash twice, also in a regular expression: "\\\\d".',
    );
  }
}
