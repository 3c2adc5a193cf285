import { htmlAdvice, turtleAdvice } from '../input/unpack/formats.js';
import { XmlTapeError } from '../support/errors.js';
import { Fault, wouldRepair } from './fault.js';
import type { Scanner } from './scan/scanner.js';

export interface RefusedDocument {
  name: string;
  /** The document's path, or undefined for a stream. */
  path: string | undefined;
  /** The document's first characters. */
  opening: string;
  isRecovering: boolean;
}

/** Turns the fault that stopped a scanner into an error with a position and advice. Other errors stay as they are. */
export function refusalFor(error: unknown, scanner: Scanner, document: RefusedDocument): unknown {
  if (!(error instanceof Fault)) return error;
  const { code, linesBack } = error;
  const { line, column } = scanner.stopAt(error.at);
  const position = linesBack === 0 ? `${line}:${column}` : Math.max(1, line - linesBack);
  const message = `${error.place ?? `${document.name}:${position}`}: ${error.message}`;
  const rdfAdvice = code === 'XML_MALFORMED' ? turtleAdvice(document.opening, document.path) : undefined;
  if (rdfAdvice !== undefined) return new XmlTapeError(code, message + rdfAdvice);
  const suggestsRecover = !document.isRecovering && wouldRepair(error, scanner.window);
  const recoverAdvice = suggestsRecover ? '; --recover repairs this' : '';
  const formatAdvice = code === 'XML_MALFORMED' ? htmlAdvice(document.opening) : '';
  return new XmlTapeError(code, message + recoverAdvice + formatAdvice);
}
