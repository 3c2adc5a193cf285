/** The messages between the server and a worker. A worker has one task at a time, and replies once to each. */

import type { SparqlOptions, TimeConstraint } from '../rdf/index.js';
import type { StoreKind } from './api.js';
import type { FailureCode } from './failure.js';
import type { TableChoice } from './table-choice.js';

export interface WorkerSettings {
  kind: StoreKind;
  storePath: string;
  /** The store's name as the page shows it. */
  name: string;
  timeoutMs: number;
}

export interface SparqlRequest {
  query: string;
  options: SparqlOptions;
}

export interface StatementsRequest {
  /** An IRI, or `_:` and the label of a blank node. */
  term: string;
  time: TimeConstraint;
}

export interface Page {
  offset: number;
  limit: number;
}

export interface TableRequest {
  xpath: string;
  choice: TableChoice;
}

export type XmlQuestion =
  | { kind: 'info' }
  | { kind: 'outline' }
  | ({ kind: 'query'; xpath: string } & Page)
  | ({ kind: 'table' } & TableRequest & Page)
  | ({ kind: 'values'; column: string } & TableRequest)
  | ({ kind: 'search'; words: string; in: string } & Page)
  | ({ kind: 'xquery'; query: string } & Page)
  | { kind: 'node'; id: number }
  | { kind: 'explain'; xpath: string };

export type RdfQuestion =
  { kind: 'info' } | ({ kind: 'sparql' } & SparqlRequest) | ({ kind: 'statements' } & StatementsRequest);

/** A task whose reply is the JSON of a route. */
export type Question = XmlQuestion | RdfQuestion;

export type XmlDownload = { kind: 'export'; format: 'csv' | 'parquet' } & TableRequest;

/**
 * A SPARQL download. `accept` is the raw Accept header, because only the worker knows the query's form, and
 * so which formats suit it.
 */
export type RdfDownload = { kind: 'export'; accept: string } & SparqlRequest;

/** A task that starts a download. The reply to it, and to each `more`, is the next `Piece`. */
export type Download = XmlDownload | RdfDownload;

export interface Piece {
  /** The Content-Type of the whole download. */
  type: string;
  body: string | Uint8Array;
  isLast: boolean;
}

export type Task =
  | Question
  | Download
  | { kind: 'more' }
  /** Opens the store as it is now. */
  | { kind: 'open' };

export type Reply = { value: unknown } | { code: FailureCode; message: string };
