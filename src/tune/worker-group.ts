import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { packageFile } from '../support/package-files.js';
import type { Shape } from './cost-model.js';
import { addSums, type Row, type Sums } from './normal-equations.js';

const WORKER_PATH = 'tune/training-worker.js';
const BATCH_ROWS = 16;

export interface Share {
  readonly rows: readonly Row[];
  readonly shape: Shape;
}

export interface Request {
  readonly weights: Float64Array;
  readonly withCurvature: boolean;
}

/** Distributes items round-robin, in batches of `batchSize`. Batch `b` goes to worker `b mod workers`. */
export function distributeInBatches<Item>(
  items: readonly Item[],
  workers: number,
  batchSize: number,
): Item[][] {
  return Array.from({ length: workers }, (_, worker) =>
    items.filter((_item, index) => Math.floor(index / batchSize) % workers === worker),
  );
}

/**
 * A group of threads that each hold a share of the rows. After they start, only weights and sums are sent.
 */
export class WorkerGroup {
  private readonly workers: Worker[];
  /** Rejects when any thread fails, which can also happen between requests. */
  private readonly failure: Promise<never>;

  constructor(rows: readonly Row[], shape: Shape, size: number) {
    const file = packageFile(WORKER_PATH);
    this.workers = distributeInBatches(rows, size, BATCH_ROWS).map(
      (share) => new Worker(file, { workerData: { rows: share, shape } satisfies Share, execArgv: [] }),
    );
    this.failure = new Promise((_, reject) => {
      for (const worker of this.workers) worker.on('error', reject);
    });
    this.failure.catch(() => {});
  }

  async sums(request: Request): Promise<Sums> {
    const ask = async (worker: Worker): Promise<Sums> => {
      worker.postMessage(request);
      return (await once(worker, 'message'))[0];
    };
    return (await Promise.race([Promise.all(this.workers.map(ask)), this.failure])).reduce(addSums);
  }

  async close(): Promise<void> {
    await Promise.all(this.workers.map((worker) => worker.terminate()));
  }
}
