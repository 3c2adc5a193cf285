import { Worker } from 'node:worker_threads';
import type { SortedRuns } from '../storage/external-sorter.js';
import type { TapeFileEntry } from '../storage/page.js';
import type { Budget } from '../storage/scratch.js';
import type { Transaction } from '../storage/transaction.js';
import type { ClusterList } from './cluster-table.js';

/** The compiled file, by a path that leads to it from both src and dist. */
const WORKER_URL = new URL('../../dist/build/cluster-worker.js', import.meta.url);

export interface ClusterJob {
  runs: SortedRuns;
  clusters: ClusterList;
  filePath: string;
  scratchPath: string;
  pageSize: number;
  budget: Budget;
}

/** Writes the cluster tapes to a file of their own on a second thread, while this one does `otherWork`. */
export async function besideClusterThread(
  transaction: Transaction,
  job: Pick<ClusterJob, 'runs' | 'clusters' | 'pageSize'>,
  otherWork: () => Promise<TapeFileEntry>,
): Promise<TapeFileEntry[]> {
  const workerData: ClusterJob = {
    ...job,
    filePath: transaction.newPath('tapes'),
    scratchPath: transaction.newPath('scratch'),
    budget: transaction.scratch.budget,
  };
  const worker = new Worker(WORKER_URL, { workerData, execArgv: [] });
  const written = new Promise<TapeFileEntry>((resolve, reject) => {
    worker.once('message', resolve).once('error', reject);
  });
  // It is awaited below, unless the other work fails first.
  written.catch(() => {});
  try {
    return [await otherWork(), await written];
  } finally {
    await worker.terminate();
  }
}
