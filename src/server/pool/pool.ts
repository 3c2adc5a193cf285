import { clientGone, Failure } from '../failure.js';
import { MAX_QUEUED } from '../limits.js';
import type { WorkerSettings } from '../tasks.js';
import { Thread } from './thread.js';

/** Lends each thread to one request at a time, first come first served. */
export class Pool {
  private readonly threads: readonly Thread[];
  /**
   * The idle threads form a stack, so that a light load stays on one warm worker and the others never start.
   */
  private readonly idle: Thread[];
  private readonly waiting: Set<(thread: Thread) => void> = new Set();

  constructor(size: number, settings: WorkerSettings) {
    this.threads = Array.from({ length: size }, () => new Thread(settings));
    this.idle = [...this.threads];
  }

  /**
   * Runs `use` with a free thread. It fails with `BUSY` if the queue is full. Aborting `gone` leaves the
   * queue.
   */
  async lend<Result>(gone: AbortSignal, use: (thread: Thread) => Promise<Result>): Promise<Result> {
    const thread = this.idle.pop() ?? (await this.waitForThread(gone));
    try {
      return await use(thread);
    } finally {
      const [next] = this.waiting;
      if (next) next(thread);
      else this.idle.push(thread);
    }
  }

  async close(): Promise<void> {
    await Promise.all(this.threads.map((thread) => thread.close()));
  }

  private waitForThread(gone: AbortSignal): Promise<Thread> {
    if (this.waiting.size >= MAX_QUEUED) {
      throw new Failure('BUSY', `the server is busy: ${MAX_QUEUED} requests are waiting\nTry again shortly.`);
    }
    return new Promise((resolve, reject) => {
      const leave = (): void => {
        this.waiting.delete(take);
        reject(clientGone());
      };
      const take = (thread: Thread): void => {
        this.waiting.delete(take);
        gone.removeEventListener('abort', leave);
        resolve(thread);
      };
      this.waiting.add(take);
      gone.addEventListener('abort', leave);
    });
  }
}
