import { Worker } from 'node:worker_threads';
import type { Transaction } from '../../storage/commit/transaction.js';
import type { TapeFileEntry } from '../../storage/pages/page.js';
import type { SortedRuns } from '../../storage/spill/external-sorter.js';
import type { MemoryBudget } from '../../storage/spill/scratch.js';
import { packageFile } from '../../support/package-files.js';
import { type PackedError, unpackError } from '../../support/thread-errors.js';

const WORKER_PATH = 'build/values/values-worker.js';

export interface ValuesJob {
  runs: SortedRuns;
  rowCounts: Int32Array;
  filePath: string;
  scratchPath: string;
  pageSize: number;
  compress: boolean;
  /** The number of further threads that may compress. */
  spareThreads: number;
  budget: MemoryBudget;
}

/** The thread's one message. */
export type ValuesOutcome = { readonly written: TapeFileEntry } | { readonly error: PackedError };

/** Writes the values to a file of their own on a second thread, while this one does `otherWork`. */
export async function besideValuesThread(
  transaction: Transaction,
  job: Pick<ValuesJob, 'runs' | 'rowCounts' | 'pageSize' | 'compress' | 'spareThreads'>,
  otherWork: () => Promise<TapeFileEntry>,
): Promise<TapeFileEntry[]> {
  const workerData: ValuesJob = {
    ...job,
    filePath: transaction.newPath('tapes'),
    scratchPath: transaction.newPath('scratch'),
    budget: transaction.scratch.budget,
  };
  const worker = new Worker(packageFile(WORKER_PATH), { workerData, execArgv: [] });
  const written = new Promise<TapeFileEntry>((resolve, reject) => {
    worker.once('error', reject).once('message', (outcome: ValuesOutcome) => {
      if ('error' in outcome) reject(unpackError(outcome.error));
      else resolve(outcome.written);
    });
    worker.once('exit', () => reject(new Error('one of its threads stopped early')));
  });
  // It is awaited below, unless the other work fails first.
  written.catch(() => {});
  try {
    return [await otherWork(), await written];
  } finally {
    await worker.terminate();
  }
}
