import type { Span } from '../../support/query-error.js';
import { failure, located, type XQueryError } from '../model/errors.js';
import { describeFound, hintFor } from './slips.js';
import { matchAt, type Token, tokenAt } from './tokens.js';

/**
 * The parser's place in the query, and the errors found so far. The cursor either stands at a `token`, or reads
 * characters from `offset`, as it must in strings and direct constructors, where spaces and comments are text.
 */
export class Cursor {
  readonly query: string;
  token: Token;
  previous: Token = { kind: 'end', text: '', start: 0, end: 0 };
  /** The next character, from `enterText` until `leaveText`. */
  offset = 0;
  /** The first static error other than a syntax error. Parsing goes on, because a syntax error explains more. */
  firstError: XQueryError | undefined = undefined;
  /** While this is true, the parser reads ahead for namespace declarations, and its results are thrown away. */
  isSkimming = false;

  constructor(query: string) {
    this.query = query;
    this.token = tokenAt(query, 0);
  }

  /** Moves on by one token, and returns the one that it passed. */
  advance(): Token {
    this.previous = this.token;
    this.token = tokenAt(this.query, this.token.end);
    return this.previous;
  }

  /** Gives the token that comes `distance` after the current one. */
  peek(distance = 1): Token {
    let { token } = this;
    for (let i = 0; i < distance; i++) token = tokenAt(this.query, token.end);
    return token;
  }

  is(text: string, next?: string): boolean {
    return this.token.text === text && (next === undefined || this.peek().text === next);
  }

  isString(): boolean {
    return this.is('"') || this.is("'");
  }

  accept(text: string): boolean {
    if (!this.is(text)) return false;
    this.advance();
    return true;
  }

  expect(text: string, hint?: string): Token {
    if (!this.is(text)) throw this.unexpected(`"${text}"`, hint);
    return this.advance();
  }

  expectOneOf<Word extends string>(...words: Word[]): Word {
    const word = words.find((each) => this.is(each));
    if (word === undefined) throw this.unexpected(words.map((each) => `"${each}"`).join(' or '));
    this.advance();
    return word;
  }

  /** Reads one or more items with `separator` between them. */
  separated<Item>(separator: string, read: () => Item): Item[] {
    const items = [read()];
    while (this.accept(separator)) items.push(read());
    return items;
  }

  /** Reads items with commas between them, which may be none, and then the bracket `close`. */
  listUntil<Item>(close: string, read: () => Item): Item[] {
    const items = this.is(close) ? [] : this.separated(',', read);
    if (!this.accept(close)) throw this.unexpected(`"," or "${close}"`);
    return items;
  }

  /** Gives the span from the start of `first` to the end of the last token that was passed. */
  spanFrom(first: Span): Span {
    return { start: first.start, end: this.previous.end };
  }

  /** Starts to read characters, at the start of the current token. */
  enterText(): void {
    this.offset = this.token.start;
  }

  /** Goes back to reading tokens, from `offset`. */
  leaveText(): void {
    this.previous = { kind: 'symbol', text: '', start: this.offset - 1, end: this.offset };
    this.token = tokenAt(this.query, this.offset);
  }

  acceptText(text: string): boolean {
    if (!this.query.startsWith(text, this.offset)) return false;
    this.offset += text.length;
    return true;
  }

  expectText(text: string, hint?: string): void {
    if (!this.acceptText(text)) throw this.unexpectedText(`"${text}"`, hint);
  }

  /** Reads what a sticky pattern matches, which may be nothing. */
  readText(pattern: RegExp): string {
    const text = matchAt(pattern, this.query, this.offset);
    this.offset += text.length;
    return text;
  }

  /** Reads the text before `close`, and passes that too. `what` names the construct that starts at `opening`. */
  readTextUntil(close: string, what: string, opening: Span): string {
    const end = this.query.indexOf(close, this.offset);
    if (end < 0) throw this.syntaxError(opening, `this ${what} is not closed`, `End it with "${close}".`);
    const text = this.query.slice(this.offset, end);
    this.offset = end + close.length;
    return text;
  }

  /** Makes the error for the current token. A hint about that token takes the place of `hint`. */
  unexpected(expected: string, hint?: string): XQueryError {
    const { query, previous, token } = this;
    const at = token.kind === 'end' ? { start: previous.end, end: previous.end } : token;
    const description = `expected ${expected}, but ${describeFound(token.text)}`;
    return this.syntaxError(at, description, hintFor(query, previous, token, expected) ?? hint);
  }

  /** Makes the error for the character at `offset`. */
  unexpectedText(expected: string, hint?: string): XQueryError {
    const found = matchAt(/./suy, this.query, this.offset);
    const at = { start: this.offset, end: this.offset + found.length };
    return this.syntaxError(at, `expected ${expected}, but ${describeFound(found)}`, hint);
  }

  syntaxError(at: Span, description: string, hint?: string): XQueryError {
    return located(failure('XPST0003', description, hint), at);
  }

  /** Notes a static error, which is thrown once the whole query has been read. */
  report(code: string, at: Span, description: string, hint?: string): void {
    if (!this.isSkimming) this.firstError ??= located(failure(code, description, hint), at);
  }
}
