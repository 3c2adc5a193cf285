import {
  CHARACTER_REFERENCE,
  ENTITY_REFERENCE,
  isQualifiedName,
  NAME,
  PARAMETER_REFERENCE,
  QUOTE_MARK,
  referencedCharacter,
  SPACES,
} from '../syntax/patterns.js';
import type { Cursor } from './cursor.js';
import type { DtdReading } from './reading.js';

const NOT_IN_PUBLIC_ID = /[^-'()+,./:=?;!*#@$%\w \r\n]/;

/** This is thrown when a declaration continues in an entity that was not read, so it cannot be parsed. */
export const UNREAD_ENTITY = new Error('a declaration continues in an entity that was not read');

/** Reads the tokens of DTD declarations. Each `what` parameter completes the message "expected ...". */
export class Tokens {
  readonly reading: DtdReading;
  readonly cursor: Cursor;

  constructor(reading: DtdReading) {
    this.reading = reading;
    this.cursor = reading.cursor;
  }

  /** Skips white space, and returns whether there was any. The edges of a parameter entity count (§4.4.8). */
  skipSpace(): boolean {
    const { cursor } = this;
    for (let skipped = false; ; skipped = true) {
      if (cursor.isAtEnd && !cursor.frame.isWhole) cursor.leave();
      else if (this.seesParameterReference()) {
        if (!this.reading.enterReference(false)) throw UNREAD_ENTITY;
      } else if (cursor.match(SPACES) === undefined) return skipped;
    }
  }

  space(): void {
    if (!this.skipSpace()) this.cursor.fail('expected a space');
  }

  /** Consumes the `>` that ends a declaration. */
  close(keyword: string): void {
    this.skipSpace();
    if (!this.cursor.take('>')) this.cursor.fail(`expected ">" to end the ${keyword} declaration`);
  }

  expect(pattern: RegExp, what: string): string {
    return this.cursor.match(pattern) ?? this.cursor.fail(`expected ${what}`);
  }

  /** Reads the name of an element or an attribute. */
  qualifiedName(what: string): string {
    const { at } = this.cursor;
    const name = this.expect(NAME, what);
    if (isQualifiedName(name)) return name;
    return this.cursor.fail(
      `the name ${name} is not valid: a colon can only join a prefix to a local name`,
      at,
    );
  }

  /** Reads the name of an entity, a notation or a processing instruction, which cannot hold a colon. */
  plainName(what: string): string {
    const { at } = this.cursor;
    const name = this.expect(NAME, what);
    return name.includes(':') ? this.cursor.fail(`${what} cannot hold a colon`, at) : name;
  }

  /**
   * Reads the reference at an `&`. Returns it as written, and its character if it is a character reference.
   */
  reference(): { written: string; character: string | undefined } {
    const cursor: Cursor = this.cursor;
    const { at } = cursor;
    const written = cursor.match(CHARACTER_REFERENCE) ?? cursor.match(ENTITY_REFERENCE);
    if (written === undefined)
      cursor.fail('this "&" does not begin a reference; write "&amp;" for an ampersand');
    if (!written.startsWith('&#')) return { written, character: undefined };
    const character = referencedCharacter(written);
    if (character === undefined) cursor.fail(`${written} is not a character that XML allows`, at);
    return { written, character };
  }

  /**
   * Reads SYSTEM or PUBLIC and its literals, and returns the system identifier, which a notation may lack.
   */
  externalId(what: string, isNotation: boolean): string {
    const { cursor } = this;
    const keyword = this.expect(/SYSTEM|PUBLIC/y, what);
    this.space();
    if (keyword === 'PUBLIC') {
      const start = cursor.at + 1;
      const wrong = this.literal('a public identifier').search(NOT_IN_PUBLIC_ID);
      if (wrong >= 0) cursor.fail('this character is not allowed in a public identifier', start + wrong);
      const isSpaced = this.skipSpace();
      if (isNotation && cursor.sees('>')) return '';
      if (!isSpaced) cursor.fail('expected a space and a system identifier');
    }
    return this.literal('a system identifier');
  }

  private literal(what: string): string {
    return this.cursor.until(this.expect(QUOTE_MARK, `${what} in quotes`), what);
  }

  private seesParameterReference(): boolean {
    const { text, at } = this.cursor.frame;
    PARAMETER_REFERENCE.lastIndex = at;
    return PARAMETER_REFERENCE.test(text);
  }
}
