/*
 * Every thread of a build, the caller's included, takes runs from one queue in shared memory. A thread therefore
 * never waits for the caller's, which is busy with a run of its own, to hand it the next.
 */

import { deserialize, serialize } from 'node:v8';
import type { Contents } from '../../input/archives/entries.js';
import type { PartEntry } from '../../storage/commit/manifest.js';
import { withFiles } from '../../storage/commit/transaction.js';
import { Checkpoints } from '../../storage/spill/checkpoints.js';
import type { MemoryBudget } from '../../storage/spill/scratch.js';
import type { Repair } from '../../xml/recover/repair.js';
import { type PartOptions, type Writing, writeRun } from '../write-part.js';
import type { Run } from './runs.js';

/** What all the runs of a change have in common. It is copied to each thread. */
export interface RunSettings {
  readonly folder: string;
  readonly budget: MemoryBudget;
  readonly layout: Writing['layout'];
  readonly options: PartOptions & { threads: number };
}

/** What a thread reports about one of its runs. */
export type RunEvent =
  | { kind: 'file'; path: string }
  | { kind: 'read'; bytes: number }
  | { kind: 'allRead' }
  | { kind: 'contents'; archive: string; contents: Contents }
  | { kind: 'repair'; repair: Repair }
  | { kind: 'skip'; document: string; error: unknown }
  | { kind: 'done'; parts: PartEntry[] }
  | { kind: 'failed'; error: unknown };

/** The data that a worker starts with. */
export interface WorkerStart {
  readonly settings: RunSettings;
  readonly claims: Int32Array;
  /** The runs, from `shareRun`. One that must stay on the caller's thread is undefined. */
  readonly runs: readonly (Uint8Array | undefined)[];
  /** The run that has been claimed for this worker. */
  readonly first: number;
}

/** Puts a run in shared memory, so that a long list of files is not copied to every thread. */
export function shareRun(run: Run): Uint8Array {
  const bytes = serialize(run);
  const shared = new Uint8Array(new SharedArrayBuffer(bytes.length));
  shared.set(bytes);
  return shared;
}

export function sharedRun(shared: Uint8Array): Run {
  return deserialize(Buffer.from(shared));
}

/** Returns false if another thread has already claimed the run. */
export function claim(claims: Int32Array, index: number): boolean {
  return Atomics.exchange(claims, index, 1) === 0;
}

/** Writes one thread's runs, one after another. */
export class RunWriter {
  private readonly settings: RunSettings;
  private readonly report: (index: number, event: RunEvent) => void;
  private readonly controller: AbortController = new AbortController();
  private current = -1;
  private lastWanted: number = Number.POSITIVE_INFINITY;

  constructor(settings: RunSettings, report: (index: number, event: RunEvent) => void) {
    this.settings = settings;
    this.report = report;
  }

  /** The last event that it reports is `done` or `failed`. It never rejects. */
  async write(index: number, run: Run): Promise<void> {
    const { folder, budget, layout, options } = this.settings;
    const { signal } = this.controller;
    const report = (event: RunEvent): void => this.report(index, event);
    this.current = index;
    if (index > this.lastWanted) this.controller.abort();
    const writing: Omit<Writing, 'transaction'> = {
      layout,
      checkpoints: new Checkpoints(signal),
      options: {
        ...options,
        signal,
        threads: Math.max(1, Math.round(options.threads * run.share)),
        onRead: (bytes) => report({ kind: 'read', bytes }),
        onAllRead: () => report({ kind: 'allRead' }),
        onContents: (archive, contents) => report({ kind: 'contents', archive, contents }),
        onRepair: (repair) => report({ kind: 'repair', repair }),
        onSkip: (document, error) => report({ kind: 'skip', document, error }),
      },
    };
    try {
      const parts = await withFiles(
        folder,
        budget,
        (path) => report({ kind: 'file', path }),
        (transaction) => writeRun({ ...writing, transaction }, run.oldParts, run.inputs),
      );
      report({ kind: 'done', parts });
    } catch (error) {
      report({ kind: 'failed', error });
    }
  }

  /** Aborts the work on any run after the one at `index`. */
  stopAfter(index: number, reason?: unknown): void {
    this.lastWanted = Math.min(this.lastWanted, index);
    if (this.current > index) this.controller.abort(reason);
  }
}
