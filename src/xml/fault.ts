import type { ErrorCode } from '../support/errors.js';

/** Ends the message of each error in a DTD. */
export const NO_DTD_ADVICE = '; --no-dtd skips the DTD';

/** A problem at an index of the scanner's window. The reader turns the index into a line and column. */
export class Fault extends Error {
  readonly at: number;
  readonly code: ErrorCode;
  /** `file:line:column`, if the problem lies in a DTD file. `at` is then what led there. */
  readonly place: string | undefined;
  /** How many lines before `at` the problem begins. */
  linesBack = 0;

  constructor(at: number, message: string, code: ErrorCode = 'XML_MALFORMED', place?: string) {
    super(message);
    this.at = at;
    this.code = code;
    this.place = place;
  }
}

/** Thrown by a sink that cannot accept an event. The scanner places it at the markup that it is taking. */
export class SinkRefusal extends Error {
  readonly code: ErrorCode;
  private readonly linesBack: number;

  constructor(code: ErrorCode, message: string, linesBack = 0) {
    super(message);
    this.code = code;
    this.linesBack = linesBack;
  }

  faultAt(at: number): Fault {
    return Object.assign(new Fault(at, this.message, this.code), { linesBack: this.linesBack });
  }
}

/** A fault that `recover` would repair. */
export class RepairableFault extends Fault {}
