/** The text of a query with its Unicode escapes expanded, and errors that point into the text as it was written. */

import { type ErrorCode, XmlTapeError } from '../../../support/errors.js';
import { queryError, type Span } from '../../../support/query-error.js';

/** An escaped backslash is matched too, because it starts no escape. */
const CODE_POINT_ESCAPE = /\\\\|\\u([\da-fA-F]{4})|\\U(000[\da-fA-F]{5}|0010[\da-fA-F]{4})/g;

/** These characters stay escaped, so that `\u0022` does not end its string. */
const STRING_ESCAPES: Readonly<Record<string, string>> = {
  '"': '\\"',
  "'": "\\'",
  '\\': '\\\\',
  '\n': '\\n',
  '\r': '\\r',
};

function expansionOf(whole: string, short: string | undefined, long: string | undefined): string {
  const digits = short ?? long;
  if (digits === undefined) return whole;
  const character = String.fromCodePoint(Number.parseInt(digits, 16));
  return STRING_ESCAPES[character] ?? character;
}

export class QueryText {
  /** The text to parse. Every span counts its characters. */
  readonly expanded: string;
  private readonly written: string;

  constructor(written: string) {
    this.written = written;
    this.expanded = written.includes('\\') ? written.replace(CODE_POINT_ESCAPE, expansionOf) : written;
  }

  /** Makes an error that gives the problem, its line with carets under `at`, and then the advice. */
  error(at: Span, problem: string, advice?: string, code: ErrorCode = 'SPARQL_SYNTAX'): XmlTapeError {
    const span = { start: this.writtenOffset(at.start), end: this.writtenOffset(at.end) };
    const line = this.written.slice(0, span.start).split(/\r\n?|\n/).length;
    const error = queryError(code, this.written, span, `${problem}, on line ${line} of the query`);
    return advice ? new XmlTapeError(code, `${error.message}\n${advice}`) : error;
  }

  private writtenOffset(expandedOffset: number): number {
    let offset = expandedOffset;
    for (const { 0: whole, 1: short, 2: long, index } of this.written.matchAll(CODE_POINT_ESCAPE)) {
      if (index >= offset) break;
      offset += whole.length - expansionOf(whole, short, long).length;
    }
    return offset;
  }
}
