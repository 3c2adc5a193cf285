/** The messages between the server and a worker. A worker has one task at a time, and replies once to each. */

import type { FailureCode } from './failure.js';

export interface WorkerSettings {
  storePath: string;
  /** What the page calls the store. */
  name: string;
  timeoutMs: number;
}

/** A task whose reply is the JSON of a route. */
export type Question =
  | { kind: 'info' }
  | { kind: 'outline' }
  | { kind: 'query'; xpath: string; offset: number; limit: number }
  | { kind: 'node'; id: number }
  | { kind: 'explain'; xpath: string };

export type Task =
  | Question
  /** Opens the store as it is now. */
  | { kind: 'open' }
  /** Starts a table. The reply to this, and to each `more`, is its next piece, or `undefined` at its end. */
  | { kind: 'export'; xpath: string }
  | { kind: 'more' };

export type Reply = { value: unknown } | { code: FailureCode; message: string };
