import { queryError } from '../support/query-error.js';
import type { Comparison, Span } from './ast.js';
import { isXmlSpace } from './number.js';

type Punctuation = '/' | '//' | '(' | ')' | '[' | ']' | '.' | '..' | '@' | ',' | '::' | '|' | '+' | '-' | '*';

/**
 * A `name` has no qualifier. A `qualified` name is `p:a`, `p:*`, `*:a`, `Q{uri}a` or `Q{uri}*`.
 * `foreign` is a symbol that XPath 1.0 does not have.
 */
export type Token =
  Punctuation | Comparison | 'name' | 'qualified' | 'variable' | 'string' | 'number' | 'foreign' | 'end';

const END = -1;
const DOUBLE_QUOTE = 0x22;
const DOLLAR = 0x24;
const SINGLE_QUOTE = 0x27;
const OPEN_PARENTHESIS = 0x28;
const CLOSE_PARENTHESIS = 0x29;
const STAR = 0x2a;
const POINT = 0x2e;
const COLON = 0x3a;
const CAPITAL_Q = 0x51;
const OPEN_BRACE = 0x7b;

/** The symbols, indexed by their first character. Longer symbols come first in each list. */
const SYMBOLS: { text: string; token: Token }[][] = Array.from({ length: 0x80 }, () => []);
for (const text of ['||', '=>', '==', '<<', '>>', '&&', '(:']) {
  SYMBOLS[text.charCodeAt(0)].push({ text, token: 'foreign' });
}
for (const token of [
  ...(['//', '..', '::', '!=', '<=', '>='] as const),
  ...(['/', '(', ')', '[', ']', '.', '@', ',', '|', '+', '-', '*', '=', '<', '>'] as const),
]) {
  SYMBOLS[token.charCodeAt(0)].push({ text: token, token });
}

/**
 * The non-ASCII characters that can start an NCName, and those that can only continue one, from XML 1.0
 * (fifth edition).
 */
const WIDE_NAME_START =
  /[\xc0-\xd6\xd8-\xf6\xf8-\u02ff\u0370-\u037d\u037f-\u1fff\u200c-\u200d\u2070-\u218f\u2c00-\u2fef\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\ufffd\u{10000}-\u{effff}]/u;
const WIDE_NAME_CHARACTER = /[\u0300-\u036f\xb7\u203f\u2040]/;

const NOT_IN_NAME = 0;
const CONTINUES_NAME = 1;
const STARTS_NAME = 2;

function nameRole(character: string): number {
  if (/[A-Za-z_]/.test(character) || WIDE_NAME_START.test(character)) return STARTS_NAME;
  return /[0-9.-]/.test(character) || WIDE_NAME_CHARACTER.test(character) ? CONTINUES_NAME : NOT_IN_NAME;
}

const ASCII_ROLES = Uint8Array.from({ length: 0x80 }, (_, code) => nameRole(String.fromCharCode(code)));

/** Returns the end of the NCName that starts at `start`, or `start` if there is none. */
function nameEnd(query: string, start: number): number {
  let at = start;
  let needed = STARTS_NAME;
  while (at < query.length) {
    const code = query.charCodeAt(at);
    if (code < 0x80) {
      if (ASCII_ROLES[code] < needed) break;
      at++;
    } else {
      const character = characterAt(query, at);
      if (nameRole(character) < needed) break;
      at += character.length;
    }
    needed = CONTINUES_NAME;
  }
  return at;
}

function characterAt(query: string, at: number): string {
  return String.fromCodePoint(query.codePointAt(at) ?? 0);
}

function isDigit(code: number): boolean {
  return code >= 0x30 && code <= 0x39;
}

/**
 * A cursor over the tokens of a query. `start` and `end` are the span of the current token. Whether `*` or
 * `div` is an operator or a name depends on its position, so the parser decides that.
 */
export class Lexer implements Span {
  readonly query: string;
  token: Token = 'end';
  start = 0;
  end = 0;
  /** The span of the previous token. */
  previousStart = 0;
  previousEnd = 0;
  /** A string's content, a variable's name, or a local name, which may be `*`. */
  value = '';
  /** The text before the local name in a `qualified` token: `p`, `*` or `Q{uri}`. */
  qualifier = '';

  constructor(query: string) {
    this.query = query;
    this.advance();
  }

  advance(): void {
    this.previousStart = this.start;
    this.previousEnd = this.end;
    this.start = this.skipSpace(this.end);
    this.token = this.scan(this.start);
  }

  /** Returns the current token as written. */
  text(): string {
    return this.query.slice(this.start, this.end);
  }

  /** Whether `(` comes next, which makes a name a function or a node type. */
  beforeParenthesis(): boolean {
    return this.codeAt(this.skipSpace(this.end)) === OPEN_PARENTHESIS;
  }

  beforeClosingParenthesis(): boolean {
    return this.codeAt(this.skipSpace(this.end)) === CLOSE_PARENTHESIS;
  }

  /** Whether `::` comes next, which makes a name an axis. */
  beforeDoubleColon(): boolean {
    const at = this.skipSpace(this.end);
    return this.codeAt(at) === COLON && this.codeAt(at + 1) === COLON;
  }

  /** Scans the token at `start`. Like every `scan` method, it sets `end` and returns the kind of token. */
  private scan(start: number): Token {
    const code = this.codeAt(start);
    this.end = nameEnd(this.query, start);
    if (this.end > start) return this.scanAfterName(start, this.end);
    if (code === END) return 'end';
    if (code === SINGLE_QUOTE || code === DOUBLE_QUOTE) return this.scanString(start);
    if (code === DOLLAR) return this.scanVariable(start);
    if (isDigit(code) || (code === POINT && isDigit(this.codeAt(start + 1)))) return this.scanNumber(start);
    if (code === STAR && this.codeAt(start + 1) === COLON && nameEnd(this.query, start + 2) > start + 2) {
      return this.scanLocalName('*', start + 2);
    }
    return this.scanSymbol(start, code);
  }

  private scanSymbol(start: number, code: number): Token {
    if (code < SYMBOLS.length) {
      for (const { text, token } of SYMBOLS[code]) {
        if (text.length === 2 && text.charCodeAt(1) !== this.codeAt(start + 1)) continue;
        this.end = start + text.length;
        return token;
      }
    }
    this.end = start + characterAt(this.query, start).length;
    return 'foreign';
  }

  private scanAfterName(start: number, end: number): Token {
    const next = this.codeAt(end);
    this.value = this.query.slice(start, end);
    if (next === COLON && this.codeAt(end + 1) !== COLON) return this.scanLocalName(this.value, end + 1);
    if (next !== OPEN_BRACE || end !== start + 1 || this.codeAt(start) !== CAPITAL_Q) return 'name';
    const close = this.query.indexOf('}', end);
    if (close < 0) this.fail(start, end + 1, 'expected "}" to close this namespace URI');
    return this.scanLocalName(this.query.slice(start, close + 1), close + 1);
  }

  private scanLocalName(qualifier: string, at: number): Token {
    this.end = this.codeAt(at) === STAR ? at + 1 : nameEnd(this.query, at);
    if (this.end === at) this.fail(at, at, `expected a name or "*" right after "${this.query[at - 1]}"`);
    this.qualifier = qualifier;
    this.value = this.query.slice(at, this.end);
    return 'qualified';
  }

  private scanVariable(start: number): Token {
    this.end = nameEnd(this.query, start + 1);
    if (this.end === start + 1) this.fail(this.end, this.end, 'expected a variable name right after "$"');
    if (this.codeAt(this.end) === COLON) {
      const localEnd = nameEnd(this.query, this.end + 1);
      if (localEnd > this.end + 1) this.end = localEnd;
    }
    this.value = this.query.slice(start + 1, this.end);
    return 'variable';
  }

  private scanString(start: number): Token {
    const quote = this.query[start];
    const close = this.query.indexOf(quote, start + 1);
    if (close < 0) this.fail(start, start + 1, `expected a closing ${quote} for the string that starts here`);
    this.value = this.query.slice(start + 1, close);
    this.end = close + 1;
    return 'string';
  }

  private scanNumber(start: number): Token {
    let at = start;
    while (isDigit(this.codeAt(at))) at++;
    if (this.codeAt(at) === POINT) at++;
    while (isDigit(this.codeAt(at))) at++;
    this.end = at;
    return 'number';
  }

  private skipSpace(from: number): number {
    let at = from;
    while (isXmlSpace(this.codeAt(at))) at++;
    return at;
  }

  private codeAt(at: number): number {
    return at < this.query.length ? this.query.charCodeAt(at) : END;
  }

  private fail(start: number, end: number, message: string): never {
    throw queryError('XPATH_SYNTAX', this.query, { start, end }, message);
  }
}
