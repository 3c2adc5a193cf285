/** Writes runs side by side, and gives the caller the reports, the error and the parts that one thread would. */

import { randomBytes } from 'node:crypto';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import type { Contents } from '../../input/archives/entries.js';
import type { BuildProgress, NamedInput } from '../../input/sources/inputs.js';
import type { PartEntry } from '../../storage/commit/manifest.js';
import { XmlTapeError } from '../../support/errors.js';
import { packageFile } from '../../support/package-files.js';
import { type PackedError, unpackError } from '../../support/thread-errors.js';
import type { ReadOptions } from '../../xml/read-document.js';
import type { PartOptions, Writing } from '../write-part.js';
import {
  claim,
  type RunEvent,
  type RunSettings,
  RunWriter,
  shareRun,
  type WorkerStart,
} from './run-queue.js';
import { cutIntoRuns, type Run, type RunLimits, sizeOf } from './runs.js';

/** The worker is bundled with the command, because one file loads much sooner than the builder's modules. */
const WORKER_PATH = 'cli/build-worker.js';
/** A failure that belongs to no run has this index, so it stops them all. */
const BEFORE_ALL_RUNS = -1;

export interface ChangeOptions extends PartOptions, ReadOptions, RunLimits {
  /** Whether every input may be skipped. A shard allows it, since the other shards may have good files. */
  maySkipAll?: boolean;
  onSkip?: (document: string, error: XmlTapeError) => void;
  onContents?: (archive: string, contents: Contents) => void;
  onProgress?: (progress: BuildProgress) => void;
}

export interface Change extends Omit<Writing, 'options'> {
  readonly options: ChangeOptions;
}

/** Writes what is left of the old parts, and then the inputs. */
export async function writeCohort(
  change: Change,
  oldParts: readonly PartEntry[],
  inputs: readonly NamedInput[],
): Promise<PartEntry[]> {
  if (inputs.length === 0) return oldParts.length === 0 ? [] : (await mergeParts(change, [oldParts])).flat();
  const parts = (
    await new Coordinator(change, cutIntoRuns(oldParts, inputs, change.options)).writeAll()
  ).flat();
  const cohort = randomBytes(4).toString('hex');
  return parts.length > 1 ? parts.map((part) => ({ ...part, cohort })) : parts;
}

/** Merges the live documents of each list of parts, and returns the new parts for each list. */
export function mergeParts(change: Change, lists: readonly (readonly PartEntry[])[]): Promise<PartEntry[][]> {
  const runs = lists.map((oldParts) => ({ oldParts, inputs: [], share: 1 / lists.length }));
  return new Coordinator(
    { ...change, options: { ...change.options, onProgress: undefined } },
    runs,
  ).writeAll();
}

/** A function cannot be sent to a thread, and neither can a signal. */
function dataOf(options: ChangeOptions): PartOptions {
  const entries = Object.entries(options);
  return Object.fromEntries(
    entries.filter(([name, value]) => typeof value !== 'function' && name !== 'signal'),
  );
}

function isMovable({ inputs }: Run): boolean {
  return !inputs.some(({ isOnce }) => isOnce);
}

class Coordinator {
  private readonly change: Change;
  private readonly runs: readonly Run[];
  private readonly settings: RunSettings;
  private readonly claims: Int32Array;
  private readonly ownWriter: RunWriter;
  private readonly workers: Worker[] = [];
  /** The runs that some thread has claimed or may yet claim, and that have not ended. */
  private readonly unfinished: Set<number>;
  private wake: () => void = () => {};

  private readonly parts: PartEntry[][] = [];
  private failure: { index: number; error: unknown } | undefined;
  /** The repairs and skips of each run wait here until all earlier runs are done. */
  private readonly notices: RunEvent[][];
  private firstUndone = 0;
  private skippedCount = 0;
  /** The members of a tar archive take its place in this count once it has been read. */
  private inputCount: number;
  private readonly progress: BuildProgress;
  private runsToRead: number;

  constructor(change: Change, runs: readonly Run[]) {
    const { transaction, layout, options } = change;
    this.change = change;
    this.runs = runs;
    this.settings = {
      folder: transaction.folder,
      budget: transaction.scratch.budget,
      layout: { pageSize: layout.pageSize, compress: layout.compress, textIndex: layout.textIndex },
      options: { ...dataOf(options), threads: options.threads ?? availableParallelism() },
    };
    this.claims = new Int32Array(new SharedArrayBuffer(runs.length * 4));
    this.ownWriter = new RunWriter(this.settings, (index, event) => this.receive(index, event));
    this.unfinished = new Set(runs.keys());
    this.notices = runs.map(() => []);
    this.runsToRead = runs.length;
    this.inputCount = runs.reduce((count, { inputs }) => count + inputs.length, 0);
    const totalBytes =
      options.onProgress && runs.every(isMovable)
        ? runs.flatMap(({ inputs }) => inputs).reduce((total, input) => total + sizeOf(input), 0)
        : undefined;
    this.progress = { phase: 'reading', bytesRead: 0, totalBytes };
  }

  /** Returns the parts of each run. No thread is left when it settles. */
  async writeAll(): Promise<PartEntry[][]> {
    const { runs, claims, change } = this;
    const { signal } = change.options;
    const onAbort = (): void => this.stopAfter(BEFORE_ALL_RUNS);
    signal?.addEventListener('abort', onAbort);
    try {
      if (signal?.aborted) onAbort();
      else this.startWorkers();
      for (const [index, run] of runs.entries())
        if (claim(claims, index)) await this.ownWriter.write(index, run);
      while (this.unfinished.size > 0 && this.workers.length > 0) {
        await new Promise<void>((resolve) => {
          this.wake = resolve;
        });
      }
    } finally {
      signal?.removeEventListener('abort', onAbort);
      await Promise.all(this.workers.splice(0).map((worker) => worker.terminate()));
    }
    if (this.failure) throw this.failure.error;
    await change.checkpoints.pause();
    if (this.skippedCount > 0 && this.skippedCount === this.inputCount && !change.options.maySkipAll)
      throw new XmlTapeError('INPUT_UNREADABLE', 'every input was skipped, so nothing was changed');
    return this.parts;
  }

  /** Each worker starts with a run of its own. The first run is left for the caller's thread. */
  private startWorkers(): void {
    const { settings, claims } = this;
    const movable = [...this.runs.keys()].filter((index) => index > 0 && isMovable(this.runs[index]));
    const firsts = movable.slice(0, settings.options.threads - 1);
    if (firsts.length === 0) return;
    const runs = this.runs.map((run, index) => (movable.includes(index) ? shareRun(run) : undefined));
    for (const first of firsts) claim(claims, first);
    for (const first of firsts) {
      try {
        this.startWorker({ settings, claims, runs, first });
      } catch {
        // A bundled copy has no worker, and a process may be denied threads. The caller's thread does the work.
        Atomics.store(claims, first, 0);
      }
    }
  }

  private startWorker(workerData: WorkerStart): void {
    const worker = new Worker(packageFile(WORKER_PATH), { workerData, execArgv: [] });
    this.workers.push(worker);
    let cause: unknown = new Error('one of its threads stopped early');
    worker.on('message', ([index, event]: [number, RunEvent]) => {
      // The caller's thread reports an abort, because only it has the signal's reason.
      if (event.kind === 'failed' && this.change.options.signal?.aborted) this.end(index);
      else if ('error' in event)
        this.receive(index, { ...event, error: unpackError(event.error as PackedError) });
      else this.receive(index, event);
    });
    worker.on('error', (error) => {
      cause = error;
    });
    worker.on('exit', () => {
      if (!this.workers.includes(worker)) return;
      // There is no telling which run it had claimed, so no run is waited for.
      this.fail(BEFORE_ALL_RUNS, cause);
      this.unfinished.clear();
      this.wake();
    });
  }

  private receive(index: number, event: RunEvent): void {
    if (event.kind === 'file') this.change.transaction.track(event.path);
    if (event.kind === 'failed') this.fail(index, event.error);
    if (event.kind === 'contents') this.inputCount += event.contents.documentCount - 1;
    if (event.kind === 'done') this.parts[index] = event.parts;
    if (event.kind === 'failed' || event.kind === 'done') this.end(index);
    if (event.kind === 'repair' || event.kind === 'skip' || event.kind === 'contents')
      this.notices[index].push(event);
    if (this.failure?.index === BEFORE_ALL_RUNS) return;
    try {
      this.reportNotices();
      this.reportProgress(event);
    } catch (error) {
      this.fail(BEFORE_ALL_RUNS, error);
    }
  }

  private reportNotices(): void {
    const { onRepair, onSkip, onContents } = this.change.options;
    for (; this.firstUndone < this.runs.length; this.firstUndone++) {
      for (const notice of this.notices[this.firstUndone].splice(0)) {
        if (notice.kind === 'repair') onRepair?.(notice.repair);
        if (notice.kind === 'contents') onContents?.(notice.archive, notice.contents);
        if (notice.kind !== 'skip') continue;
        this.skippedCount++;
        onSkip?.(notice.document, notice.error as XmlTapeError);
      }
      if (!this.parts[this.firstUndone]) return;
    }
  }

  private reportProgress(event: RunEvent): void {
    const { progress } = this;
    if (event.kind === 'read') progress.bytesRead += event.bytes;
    else if (event.kind === 'allRead' && --this.runsToRead === 0) progress.phase = 'indexing';
    else return;
    this.change.options.onProgress?.({ ...progress });
  }

  /** Earlier runs go on, because one of them may hold an earlier bad file. */
  private fail(index: number, error: unknown): void {
    if (this.failure && this.failure.index <= index) return;
    this.failure = { index, error };
    this.stopAfter(index);
  }

  private stopAfter(index: number): void {
    for (let later = index + 1; later < this.runs.length; later++)
      if (claim(this.claims, later)) this.end(later);
    this.ownWriter.stopAfter(index, this.change.options.signal?.reason);
    for (const worker of this.workers) worker.postMessage(index);
  }

  private end(index: number): void {
    this.unfinished.delete(index);
    this.wake();
  }
}
