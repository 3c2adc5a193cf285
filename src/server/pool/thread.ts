import { Worker } from 'node:worker_threads';
import { packageFile } from '../../support/package-files.js';
import type { StoreKind } from '../api.js';
import { clientGone, Failure } from '../failure.js';
import { ABANDONED_MS, IDLE_MS, WORKER_HEAP_MB } from '../limits.js';
import type { Reply, Task, WorkerSettings } from '../tasks.js';

/** The workers' bundles, inside dist. */
const WORKER_PATHS: Readonly<Record<StoreKind, string>> = {
  xml: 'cli/query-worker.js',
  rdf: 'cli/sparql-worker.js',
};

function crashed(error: unknown): Failure {
  return (error as NodeJS.ErrnoException).code === 'ERR_WORKER_OUT_OF_MEMORY'
    ? new Failure('LIMIT_EXCEEDED', `the query needs more than ${WORKER_HEAP_MB} MB of memory\nNarrow it.`)
    : Failure.from(error);
}

/** One slot in the pool. Its worker starts when it is first needed, and again after it has been stopped. */
export class Thread {
  /** The version of the store that the worker has open. */
  version: string | undefined = undefined;

  private readonly settings: WorkerSettings;
  private worker: Worker | undefined = undefined;
  private settle: ((reply: Reply) => void) | undefined = undefined;
  private idleTimer: NodeJS.Timeout | undefined = undefined;
  private isClosed = false;

  constructor(settings: WorkerSettings) {
    this.settings = settings;
  }

  /** Runs a task on the worker, which is terminated after `limitMs`, or soon after `gone` is aborted. */
  async call(task: Task, limitMs: number, gone?: AbortSignal): Promise<unknown> {
    if (gone?.aborted || this.isClosed) throw clientGone();
    clearTimeout(this.idleTimer);
    this.worker ??= this.start();
    this.worker.postMessage(task);
    const timers = [setTimeout(() => this.stop(this.timedOut()), limitMs)];
    const abandon = (): void => {
      timers.push(setTimeout(() => this.stop(clientGone()), ABANDONED_MS));
    };
    gone?.addEventListener('abort', abandon);
    const reply = await new Promise<Reply>((resolve) => {
      this.settle = resolve;
    });
    this.settle = undefined;
    gone?.removeEventListener('abort', abandon);
    for (const timer of timers) clearTimeout(timer);
    this.idleTimer = setTimeout(() => this.stop(clientGone()), IDLE_MS).unref();
    if ('value' in reply) return reply.value;
    throw reply.code === 'TIMEOUT' ? this.timedOut() : new Failure(reply.code, reply.message);
  }

  close(): Promise<void> {
    this.isClosed = true;
    clearTimeout(this.idleTimer);
    return this.stop(clientGone());
  }

  private start(): Worker {
    const worker = new Worker(packageFile(WORKER_PATHS[this.settings.kind]), {
      workerData: this.settings,
      execArgv: [],
      resourceLimits: { maxOldGenerationSizeMb: WORKER_HEAP_MB },
    });
    worker.on('message', (reply: Reply) => {
      if (worker === this.worker) this.settle?.(reply);
    });
    worker.on('error', (error) => {
      if (worker === this.worker) this.stop(crashed(error));
    });
    return worker;
  }

  /**
   * Terminates the worker. The current task fails only once the worker has ended, so no work outlives its
   * answer.
   */
  private async stop(reason: Failure): Promise<void> {
    const { worker, settle } = this;
    if (!worker) return;
    this.worker = undefined;
    this.version = undefined;
    await worker.terminate();
    settle?.(reason);
  }

  private timedOut(): Failure {
    return new Failure(
      'TIMEOUT',
      `the query ran past its limit of ${this.settings.timeoutMs} ms\nNarrow it, or serve with a larger --timeout.`,
    );
  }
}
