import { htmlAdvice, turtleAdvice } from '../../input/unpack/formats.js';
import { type ErrorCode, XmlTapeError } from '../../support/errors.js';
import type { TextWindow } from '../bytes/text-window.js';
import { type Fault, wouldRepair } from '../fault.js';
import type { Verdict } from './checker.js';

/** How the reading of a document ended. */
export interface Outcome {
  name: string;
  /** The document's path, or undefined for a stream. */
  path: string | undefined;
  /** The checker's verdict on the text before the scanner's fault, or on all of it if there is no fault. */
  verdict: Verdict;
  fault: Fault | undefined;
  window: TextWindow;
  /** The document's first characters. */
  opening: string;
  isRecovering: boolean;
}

/** Throws the checker's error or the scanner's fault, whichever comes first in the document. */
export function refuseIfFaulty({ name, path, verdict, fault, window, opening, isRecovering }: Outcome): void {
  const refusal = (code: ErrorCode, message: string, isRepairable: boolean): XmlTapeError => {
    const rdfAdvice = code === 'XML_MALFORMED' ? turtleAdvice(opening, path) : undefined;
    if (rdfAdvice !== undefined) return new XmlTapeError(code, message + rdfAdvice);
    const recoverAdvice = isRepairable && !isRecovering ? '; --recover repairs this' : '';
    const formatAdvice = code === 'XML_MALFORMED' ? htmlAdvice(opening) : '';
    return new XmlTapeError(code, message + recoverAdvice + formatAdvice);
  };
  const { line, column, problem, isRepairable } = verdict;
  const place = `${name}:${line}:${column}`;
  if (problem !== undefined) throw refusal('XML_MALFORMED', `${place}: ${problem}`, isRepairable === true);
  if (fault !== undefined) {
    const start = fault.linesBack === 0 ? place : `${name}:${Math.max(1, line - fault.linesBack)}`;
    throw refusal(fault.code, `${fault.place ?? start}: ${fault.message}`, wouldRepair(fault, window));
  }
}
