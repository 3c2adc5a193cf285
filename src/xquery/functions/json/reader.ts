/** Reads JSON text (RFC 7159) as events. It keeps its own stack, so nesting has no limit. */

import { failure, type XQueryError } from '../../model/errors.js';
import type { Guard } from '../../runtime/context.js';

/** A string or a key is given as it was written between its quotes, with its escapes checked but not expanded. */
export interface JsonHandler {
  open(container: 'map' | 'array'): void;
  close(): void;
  key(written: string): void;
  scalar(type: 'string' | 'number' | 'boolean' | 'null', written: string): void;
}

const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const WORD = /true|false|null/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;
const QUOTE = 0x22;
const BACKSLASH = 0x5c;

export class JsonReader {
  private readonly text: string;
  private readonly handler: JsonHandler;
  /** Liberal reading allows a comma before a closing bracket, and control characters in strings. */
  private readonly isLiberal: boolean;
  /** The closing bracket of each map and array that is open. */
  private readonly closers: string[] = [];
  private at: number;

  constructor(text: string, handler: JsonHandler, isLiberal: boolean) {
    this.text = text;
    this.handler = handler;
    this.isLiberal = isLiberal;
    this.at = text.startsWith('\ufeff') ? 1 : 0;
  }

  read(guard: Guard): void {
    do {
      guard.tick();
      if (this.closers.at(-1) === '}') this.readKey();
      const isOpen = this.startValue();
      if (!isOpen || this.peek() === this.closers.at(-1)) this.finishValue();
    } while (this.closers.length > 0);
    if (this.peek() !== undefined) throw this.expected('the end of the text');
  }

  private readKey(): void {
    if (this.peek() !== '"') throw this.expected('a key in double quotes');
    this.handler.key(this.readString());
    if (!this.take(':')) throw this.expected('":"');
  }

  /** Reads a scalar, or an opening bracket, in which case the result is true. */
  private startValue(): boolean {
    const first = this.peek();
    if (first === '{' || first === '[') {
      this.at++;
      this.closers.push(first === '{' ? '}' : ']');
      this.handler.open(first === '{' ? 'map' : 'array');
      return true;
    }
    if (first === '"') this.handler.scalar('string', this.readString());
    else if (first === 'n') this.handler.scalar('null', this.match(WORD, 'a value'));
    else if (first === 't' || first === 'f') this.handler.scalar('boolean', this.match(WORD, 'a value'));
    else this.handler.scalar('number', this.match(NUMBER, 'a value'));
    return false;
  }

  /** Reads the closing brackets after a value, and the comma before the next one. */
  private finishValue(): void {
    for (let closer = this.closers.at(-1); closer; closer = this.closers.at(-1)) {
      if (this.take(',') && !(this.isLiberal && this.peek() === closer)) return;
      if (!this.take(closer)) throw this.expected(`"," or "${closer}"`);
      this.closers.pop();
      this.handler.close();
    }
  }

  private readString(): string {
    const { text } = this;
    const start = ++this.at;
    for (let code = text.charCodeAt(start); code !== QUOTE; code = text.charCodeAt(this.at)) {
      if (code === BACKSLASH) this.match(ESCAPE, 'an escape such as \\n or \\u00e9');
      else if (code >= (this.isLiberal ? 0 : 0x20)) this.at++;
      else throw this.expected('a closing quote');
    }
    return text.slice(start, this.at++);
  }

  private match(pattern: RegExp, wanted: string): string {
    const start = this.at;
    pattern.lastIndex = start;
    if (!pattern.test(this.text)) throw this.expected(wanted);
    this.at = pattern.lastIndex;
    return this.text.slice(start, this.at);
  }

  /** Skips white space, and gives the next character. */
  private peek(): string | undefined {
    let next = this.text[this.at];
    while (next === ' ' || next === '\n' || next === '\t' || next === '\r') next = this.text[++this.at];
    return next;
  }

  private take(character: string): boolean {
    const isNext = this.peek() === character;
    if (isNext) this.at++;
    return isNext;
  }

  private expected(wanted: string): XQueryError {
    const { text, at } = this;
    const found = at < text.length ? `has ${JSON.stringify(text.slice(at, at + 12))}` : 'ends';
    return failure('FOJS0001', `the JSON ${found} at character ${at + 1}, where it needs ${wanted}`);
  }
}
