import type { ErrorCode } from '../errors.js';

/** Ends the message of each error in a DTD. */
export const NO_DTD_ADVICE = '; --no-dtd skips the DTD';

/** A problem at an index of the scanner's window. The reader turns the index into a line and column. */
export class Fault extends Error {
  readonly at: number;
  readonly code: ErrorCode;
  /** `file:line:column`, if the problem lies in a DTD file. `at` is then what led there. */
  readonly place: string | undefined;

  constructor(at: number, message: string, code: ErrorCode = 'XML_MALFORMED', place?: string) {
    super(message);
    this.at = at;
    this.code = code;
    this.place = place;
  }
}

/** A fault that `recover` would repair. */
export class RepairableFault extends Fault {}
