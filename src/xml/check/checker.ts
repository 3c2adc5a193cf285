// This module decides whether a document is well-formed. It is the only one that uses saxes.

import { SaxesParser } from 'saxes';
import { CARRIAGE_RETURN, GREATER_THAN, isIllegalControl, QUESTION_MARK } from '../characters.js';
import { NAME_PATTERN } from '../syntax/patterns.js';
import { isControlReference } from '../syntax/references.js';

/**
 * The checker's first error, or the position after the checked bytes if there is no `problem`. Lines and
 * columns count from 1.
 */
export interface Verdict {
  line: number;
  column: number;
  problem: string | undefined;
  /** Whether `recover` would repair the problem. */
  isRepairable?: boolean;
}

/** The members of saxes 6 that are used here. It is no longer developed, so its private ones are stable. */
interface Saxes {
  line: number;
  column: number;
  state: number;
  /** The content so far of the current comment, CDATA section or attribute value. */
  text: string;
  chunk: string;
  /** The index in `chunk` of the character read last. */
  prevI: number;
  write(text: string): void;
  close(): void;
  getCodeNorm(): number;
  parseEntity(name: string): string;
  pushAttribPlain(name: string, value: string): void;
}

const WHOLE_NAME = new RegExp(`^${NAME_PATTERN}$`);
const STATE_DTD = 4;
const STATE_DTD_INSTRUCTION = 11;
/** This exceeds any valid value in an XML declaration, the only place where saxes reads `text` back. */
const MAX_KEPT_TEXT = 4096;
/** Strings this short stay in the young generation and in the processor's cache. */
const SLICE_BYTES = 32 * 1024;

const ILLEGAL_REFERENCE = 'this character reference is not the number of a character that XML allows';

/** Plainer wording for the saxes errors that the scanner does not report first. */
const PLAIN_WORDS = new Map([
  ['malformed comment', 'a comment cannot hold "--"'],
  ['malformed character entity', ILLEGAL_REFERENCE],
  ['the string "]]>" is disallowed in char data', 'text cannot hold "]]>"; write "]]&gt;"'],
  ['no whitespace between attributes', 'expected a space between attributes'],
  ['disallowed character in tag name', 'this character is not allowed here in an element name'],
  ['disallowed character in attribute name', 'this character is not allowed here in an attribute name'],
  ['whitespace required', 'expected a space in the XML declaration'],
  ['value required', 'expected "=" in the XML declaration'],
  ['value must be quoted', 'a value in the XML declaration must be in quotes'],
  ['version number must match /^1\\.[0-9]+$/', 'the XML version must be 1.0, or another 1.x'],
  ['encoding value must match /^[A-Za-z0-9][A-Za-z0-9._-]*$/', 'this is not the name of an encoding'],
]);

class Rejection extends Error {}
class RepairableRejection extends Rejection {}

class Parser extends (SaxesParser as unknown as new (options: object) => Saxes) {
  fail(message: string): never {
    const words = message.replace(/\.$/, '');
    if (words === 'disallowed character') {
      const code = this.chunk.charCodeAt(this.prevI);
      const problem = `the character U+${code.toString(16).toUpperCase().padStart(4, '0')} is not allowed in XML`;
      throw isIllegalControl(code) ? new RepairableRejection(problem) : new Rejection(problem);
    }
    throw new Rejection(
      PLAIN_WORDS.get(words) ?? words.replace(/^expected one of.*/, '$& in the XML declaration'),
    );
  }

  /** Accepts any named entity. The scanner checks those, because it knows the DTD. */
  override parseEntity(name: string): string {
    if (WHOLE_NAME.test(name)) return '';
    if (isControlReference(name)) throw new RepairableRejection(ILLEGAL_REFERENCE);
    return super.parseEntity(name);
  }

  /**
   * saxes keeps attributes to find duplicates. It needs only the xmlns ones, as the scanner checks the rest.
   */
  override pushAttribPlain(name: string): void {
    if (name.startsWith('xmlns')) super.pushAttribPlain(name, '');
  }

  /** Replaces a state in which saxes ends an instruction in a DTD at any `>` that follows a `?`, however far. */
  sDTDPIEnding(): void {
    const code = this.getCodeNorm();
    if (code === GREATER_THAN) this.state = STATE_DTD;
    else if (code !== QUESTION_MARK) this.state = STATE_DTD_INSTRUCTION;
  }
}

/** Checks one document by the rules of XML 1.0, without namespaces. It ignores all after the first error. */
export class Checker {
  rejection: Verdict | undefined = undefined;
  private readonly parser = new Parser({ defaultXMLVersion: '1.0', forceXMLVersion: true });
  private endsInCarriageReturn = false;

  /** Checks the next bytes, which must be valid UTF-8 in whole characters. */
  write(bytes: Buffer): void {
    const { parser } = this;
    for (let from = 0; from < bytes.length && this.rejection === undefined; ) {
      let to = Math.min(from + SLICE_BYTES, bytes.length);
      while (to < bytes.length && (bytes[to] & 0xc0) === 0x80) to++;
      const text = bytes.toString('utf8', from, to);
      this.attempt(() => parser.write(text));
      // saxes collects content that nobody here asks for, which would hold a huge section whole.
      if (parser.text.length > MAX_KEPT_TEXT) parser.text = ' ';
      this.endsInCarriageReturn = bytes[to - 1] === CARRIAGE_RETURN;
      from = to;
    }
  }

  /** Returns the verdict. `isWhole` is true if the document ends here, and false if reading stopped early. */
  finish(isWhole: boolean): Verdict {
    const { line, column } = this.parser;
    if (isWhole && this.rejection === undefined) this.attempt(() => this.parser.close());
    if (this.rejection !== undefined) return this.rejection;
    // saxes does not count a final carriage return until it sees what follows.
    if (this.endsInCarriageReturn) return { line: line + 1, column: 1, problem: undefined };
    return { line, column: column + 1, problem: undefined };
  }

  private attempt(step: () => void): void {
    try {
      step();
    } catch (error) {
      if (!(error instanceof Rejection)) throw error;
      const { line, column } = this.parser;
      this.rejection = {
        line,
        column: Math.max(column, 1),
        problem: error.message,
        isRepairable: error instanceof RepairableRejection,
      };
    }
  }
}
