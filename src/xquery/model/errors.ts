import type { Span } from '../../support/query-error.js';
import { EMPTY, type Sequence } from './items.js';
import { ERR_NAMESPACE, QName } from './names.js';

/**
 * An error that the XQuery specifications define, and that `try` can catch. It is not an `Error`, because a
 * query may raise one for every row and a stack trace is slow to make. The library turns it into an `XmlTapeError`.
 */
export class XQueryError {
  readonly code: QName;
  readonly description: string;
  /** The third argument of `fn:error`. */
  value: Sequence = EMPTY;
  /** The innermost expression that failed. */
  at: Span | undefined = undefined;
  /** What the user can do about the error, as whole sentences. */
  hint: string | undefined = undefined;
  /** Whether a global variable's value raised the error. That value is outside every `try` that uses the variable. */
  isGlobal = false;

  constructor(code: QName, description: string) {
    this.code = code;
    this.description = description;
  }
}

/** Makes an error with a W3C code such as `XPTY0004`. The description starts in lower case, and has no full stop. */
export function failure(code: string, description: string, hint?: string): XQueryError {
  const error = new XQueryError(new QName(ERR_NAMESPACE, code, 'err'), description);
  error.hint = hint;
  return error;
}

/** Gives a thrown value the place `at`, unless it has one. An operator that can fail rethrows through this. */
export function located<Thrown>(thrown: Thrown, at: Span): Thrown {
  if (thrown instanceof XQueryError) thrown.at ??= at;
  return thrown;
}

/** Gives the line and the column at which a span starts. Both count from 1. */
export function placeOf(text: string, { start }: Span): { line: number; column: number } {
  const lines = text.slice(0, start).split(/\r\n?|\n/);
  return { line: lines.length, column: [...lines[lines.length - 1]].length + 1 };
}
