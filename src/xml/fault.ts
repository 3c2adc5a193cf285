import type { ErrorCode } from '../support/errors.js';
import { hasAt, isIllegalControl } from './characters.js';

/** Ends the message of each error in a DTD. */
export const NO_DTD_ADVICE = '; --no-dtd skips the DTD';

/** A problem at an index of the scanner's window. The reader turns the index into a line and column. */
export class Fault extends Error {
  readonly at: number;
  readonly code: ErrorCode;
  /**
   * The `file:line:column` of a problem in a DTD file. `at` is then the position of the document's DOCTYPE.
   */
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

/** A sink throws this when it cannot accept an event. The scanner reports it at the current markup. */
export class SinkRefusal extends Error {
  readonly code: ErrorCode;
  readonly linesBack: number;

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

/** A fault at markup that `multi` would take for the start of the next document. */
export class SecondDocumentFault extends Fault {}

/** Makes the fault for the markup at `at`. It is repairable if the byte `culprit` is an illegal control. */
export function brokenMarkup(at: number, message: string, culprit: number | undefined): Fault {
  const isRepairable = culprit !== undefined && isIllegalControl(culprit);
  return isRepairable ? new RepairableFault(at, message) : new Fault(at, message);
}

/** Returns the first byte from `at` on that matches none of the openers. No opener may match in full. */
export function firstMismatch(bytes: Buffer, at: number, openers: Buffer[]): number {
  let length = 0;
  while (openers.some((opener) => hasAt(bytes, at, opener.subarray(0, length + 1)))) length++;
  return bytes[at + length];
}
