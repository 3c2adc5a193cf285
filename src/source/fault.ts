import type { ErrorCode } from '../errors.js';

/** A problem at an index of the scanner's window. The reader turns the index into a line and column. */
export class Fault extends Error {
  readonly at: number;
  readonly code: ErrorCode;

  constructor(at: number, message: string, code: ErrorCode = 'XML_MALFORMED') {
    super(message);
    this.at = at;
    this.code = code;
  }
}
