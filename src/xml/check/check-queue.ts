import { Worker } from 'node:worker_threads';
import { toXmlTapeError } from '../../support/errors.js';
import { packageFile } from '../../support/package-files.js';
import { Checker, type Verdict } from './checker.js';
import type { CheckReply, CheckRequest } from './checker-worker.js';

/** Up to this size a document is checked inline, which takes about as long as starting a thread. */
export const MAX_INLINE_BYTES = 4 * 2 ** 20;
const MIN_BATCH_BYTES = 256 * 1024;
const BATCH_CAPACITY = 2 ** 20 + 2 * MIN_BATCH_BYTES;
const MAX_QUEUED_BYTES = 8 * 2 ** 20;
const NOTHING = Buffer.alloc(0);

const WORKER_PATH = 'xml/check/checker-worker.js';

/**
 * Carries a document's bytes to its checker. The size of a stream is not known ahead, so the first few
 * megabytes wait here: a document that ends within them is checked inline, any other on a worker thread.
 */
export class CheckQueue {
  private held: Buffer = NOTHING;
  private heldBytes = 0;
  /** Memory that the worker has handed back. */
  private readonly spares: ArrayBufferLike[] = [];
  private worker: Worker | undefined = undefined;
  private queuedBytes = 0;
  private verdict: Verdict | undefined = undefined;
  private crash: Error | undefined = undefined;
  private wake: (() => void) | undefined = undefined;

  /** True once the checker has found an error, so that reading on is pointless. */
  get hasRejected(): boolean {
    return this.verdict?.problem !== undefined;
  }

  /** Queues a copy of the bytes, which must be whole characters. */
  add(bytes: Buffer): void {
    if (this.heldBytes + bytes.length > this.held.length) this.grow(this.heldBytes + bytes.length);
    this.heldBytes += bytes.copy(this.held, this.heldBytes);
    if (this.heldBytes > (this.worker === undefined ? MAX_INLINE_BYTES : MIN_BATCH_BYTES)) this.sendHeld();
  }

  /** Resolves when the queue has room for more. */
  room(): Promise<void> {
    return this.until(() => this.queuedBytes <= MAX_QUEUED_BYTES);
  }

  /** Returns the verdict on all that was added. `isWhole` is true if the document ends there. */
  async finish(isWhole: boolean): Promise<Verdict> {
    if (this.worker === undefined) {
      const checker = new Checker();
      checker.write(this.held.subarray(0, this.heldBytes));
      return checker.finish(isWhole);
    }
    this.sendHeld();
    this.worker.postMessage({ isWhole } satisfies CheckRequest);
    await this.until(() => this.verdict !== undefined);
    return this.verdict as Verdict;
  }

  async close(): Promise<void> {
    await this.worker?.terminate();
  }

  /**
   * Enlarges the batch, reusing a spare one if possible, because fresh memory costs page faults. Batches for
   * the worker avoid Node's buffer pool, whose memory cannot be transferred.
   */
  private grow(length: number): void {
    const spare = this.spares.pop();
    const size = Math.max(length, 2 * this.held.length);
    let larger: Buffer;
    if (spare !== undefined && spare.byteLength >= length) larger = Buffer.from(spare);
    else if (this.worker === undefined) larger = Buffer.allocUnsafe(size);
    else larger = Buffer.allocUnsafeSlow(Math.max(size, BATCH_CAPACITY));
    this.held.copy(larger, 0, 0, this.heldBytes);
    this.held = larger;
  }

  private sendHeld(): void {
    if (this.heldBytes === 0) return;
    const bytes = this.held.subarray(0, this.heldBytes);
    this.held = NOTHING;
    this.heldBytes = 0;
    this.queuedBytes += bytes.length;
    this.worker ??= this.startWorker();
    this.worker.postMessage({ bytes } satisfies CheckRequest, [bytes.buffer as ArrayBuffer]);
  }

  private startWorker(): Worker {
    // Some flags of the host process, such as --input-type, stop a worker from loading its file.
    const worker = new Worker(packageFile(WORKER_PATH), { execArgv: [] });
    worker.on('message', ({ checked, verdict }: CheckReply) => {
      if (checked !== undefined) {
        this.queuedBytes -= checked.length;
        this.spares.push(checked.buffer);
      }
      this.verdict ??= verdict;
      this.wake?.();
    });
    const onCrash = (error: Error): void => {
      this.crash ??= error;
      this.wake?.();
    };
    worker.on('error', onCrash);
    worker.on('exit', () => onCrash(new Error('its thread stopped early')));
    return worker;
  }

  private async until(isReady: () => boolean): Promise<void> {
    for (;;) {
      if (this.crash !== undefined) throw toXmlTapeError(this.crash, 'check the document');
      if (isReady()) return;
      await new Promise<void>((resolve) => {
        this.wake = resolve;
      });
    }
  }
}
