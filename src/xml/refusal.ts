import { htmlAdvice, turtleAdvice } from '../input/unpack/formats.js';
import { XmlTapeError } from '../support/errors.js';
import { hasAt } from './characters.js';
import { Fault, RepairableFault, SecondDocumentFault } from './fault.js';
import { recoverAdvice } from './recover/advice.js';
import type { Scanner } from './scan/scanner.js';

const MARK_AND_TAG = Buffer.from('\ufeff<');
const XML_1_1 = /^\s*<\?xml\s+version\s*=\s*["']1\.1["']/;

export interface RefusedDocument {
  name: string;
  /** The document's path, or undefined for a stream. */
  path: string | undefined;
  /** The document's first characters. */
  opening: string;
  isRecovering: boolean;
  /** Whether the caller could ask for `multi`, and has not. */
  offersMulti?: boolean;
  /** With `multi`, the document's number in its input. */
  documentNumber?: number;
}

/** Turns the fault that stopped a scanner into an error with a position and advice. Other errors stay as they are. */
export function refusalFor(error: unknown, scanner: Scanner, document: RefusedDocument): unknown {
  if (!(error instanceof Fault)) return error;
  const { code, linesBack } = error;
  const { line, column } = scanner.stopAt(error.at);
  const position = linesBack === 0 ? `${line}:${column}` : Math.max(1, line - linesBack);
  const number = document.documentNumber === undefined ? '' : `document ${document.documentNumber}: `;
  const message = `${error.place ?? `${document.name}:${position}`}: ${number}${error.message}`;
  if (document.offersMulti && startsSecondDocument(error, scanner))
    return new XmlTapeError(code, `${message}; --multi reads many documents from one file`);
  const rdfAdvice = code === 'XML_MALFORMED' ? turtleAdvice(document.opening, document.path) : undefined;
  if (rdfAdvice !== undefined) return new XmlTapeError(code, message + rdfAdvice);
  const formatAdvice = code === 'XML_MALFORMED' ? htmlAdvice(document.opening) : '';
  // Dropping records would leave little of an HTML page, so converting it is the only advice.
  const isHtml = formatAdvice !== '' && !(error instanceof RepairableFault);
  const advice = document.isRecovering || isHtml ? '' : recoverAdvice(error, scanner);
  return new XmlTapeError(code, message + versionNote(error, document.opening) + advice + formatAdvice);
}

/** Files that were joined end to end may each start with a byte order mark, which the scanner takes for text. */
function startsSecondDocument(fault: Fault, { isAfterRoot, window }: Scanner): boolean {
  return fault instanceof SecondDocumentFault || (isAfterRoot && hasAt(window.bytes, fault.at, MARK_AND_TAG));
}

/** Explains the refusal of what only XML 1.1 allows: references to control characters, and undeclaring a prefix. */
function versionNote({ message }: Fault, opening: string): string {
  if (!XML_1_1.test(opening) || !/character reference|empty namespace/.test(message)) return '';
  return ' (the document declares XML 1.1, which is read by the rules of XML 1.0)';
}
