import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Worker } from 'node:worker_threads';
import { type BlockOutcome, decodeBlock, type PackedBlock } from './bzip2-block.js';
import { startWorker } from './threads.js';

/** A worker is handed more only when the caller's event loop turns, so it needs some in reserve. */
const JOBS_PER_WORKER = 3;
/** No scanner takes text faster than this many threads decode it. */
const MOST_WORKERS = 7;

export interface BlockJob {
  readonly block: PackedBlock;
  outcome?: BlockOutcome;
}

/** Decodes blocks on other threads, and on the caller's whenever it would have to wait. */
export class BlockPool {
  /** The number of jobs that keeps every thread busy. */
  readonly capacity: number;
  private readonly waiting: BlockJob[] = [];
  /** Each running worker's jobs, in the order in which it will answer. */
  private readonly workers = new Map<Worker, BlockJob[]>();
  private workersToStart: number;
  private onChange: (() => void) | undefined;

  /** `threads` counts the caller's own. */
  constructor(threads: number) {
    this.workersToStart = Math.min(threads - 1, MOST_WORKERS);
    this.capacity = this.workersToStart === 0 ? 1 : (this.workersToStart + 1) * JOBS_PER_WORKER + 2;
  }

  add(block: PackedBlock): BlockJob {
    const job = { block };
    this.waiting.push(job);
    this.handOut();
    return job;
  }

  startWorkers(): void {
    for (; this.workersToStart > 0; this.workersToStart--) {
      const worker = startWorker('bzip2');
      if (worker === undefined) continue;
      const jobs: BlockJob[] = [];
      this.workers.set(worker, jobs);
      worker.on('message', (outcome: BlockOutcome) => {
        (jobs.shift() as BlockJob).outcome = outcome;
        this.handOut();
      });
      // The other threads take over from a worker that fails.
      worker.on('error', () => {});
      worker.on('exit', () => {
        this.workers.delete(worker);
        this.waiting.unshift(...jobs);
        this.handOut();
      });
      this.handOut();
    }
  }

  async outcomeOf(job: BlockJob): Promise<BlockOutcome> {
    for (;;) {
      if (this.workers.size > 0) await nextTurn();
      if (job.outcome !== undefined) return job.outcome;
      const spare = this.waiting.shift();
      if (spare !== undefined) spare.outcome = decodeBlock(spare.block);
      else await new Promise<void>((resolve) => (this.onChange = resolve));
    }
  }

  async close(): Promise<void> {
    const workers = [...this.workers.keys()];
    this.workers.clear();
    await Promise.all(workers.map((worker) => worker.terminate()));
  }

  private handOut(): void {
    for (const [worker, jobs] of this.workers) {
      for (const job of this.waiting.splice(0, JOBS_PER_WORKER - jobs.length)) {
        jobs.push(job);
        // A view would be sent with the whole buffer behind it.
        const bytes = new Uint8Array(job.block.bytes);
        worker.postMessage({ ...job.block, bytes } satisfies PackedBlock, [bytes.buffer]);
      }
    }
    this.onChange?.();
  }
}
