import type * as RDF from '@rdfjs/types';
import { XmlTapeError } from '../../support/errors.js';
import type { Statement } from '../statement.js';

/** What the parser of one file needs. */
export interface Parsing {
  readonly baseIri: string;
  /** Keeps the file's blank nodes apart from all others. */
  readonly factory: RDF.DataFactory;
  /** Whether an error should say what `--recover` would do. */
  readonly offersRecover: boolean;
  /** Converts a quad. Throws INVALID_ARGUMENT for an invalid one, and the parser adds the position. */
  statementOf(quad: RDF.BaseQuad): Statement;
  take(statement: Statement): void;
  /** Receives each declaration of a prefix. */
  declare(prefix: string, namespace: string): void;
}

export const RECOVER_ADVICE = '; --recover keeps the sound statements and reports the others';

const MAX_PROBLEM_LENGTH = 300;

export function isBadStatement(error: unknown): error is XmlTapeError {
  return error instanceof XmlTapeError && error.code === 'INVALID_ARGUMENT';
}

/** Shortens a message that quotes the input to one line that is safe to print. */
export function abridged(problem: string): string {
  const half = MAX_PROBLEM_LENGTH / 2;
  const short =
    problem.length > MAX_PROBLEM_LENGTH ? `${problem.slice(0, half)}…${problem.slice(-half)}` : problem;
  return short.replace(
    /[\p{Cc}\p{Cs}\ufeff]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export function notRdf11(what: string): string {
  return `${what} is RDF 1.2, which is not supported`;
}
