// Starts the threads of worker.ts, and runs a decoder of xz or zstd on one while the caller scans.

import { on } from 'node:events';
import { Worker } from 'node:worker_threads';
import { packageFile } from '../../../support/package-files.js';
import { type PackedError, unpackError } from '../../../support/thread-errors.js';
import type { ByteStream } from '../../byte-stream.js';
import { CutShort } from './faults.js';
import { decodeSerially, type SerialCompression } from './serial.js';

const WORKER_PATH = 'cli/codec-worker.js';

export type WorkerJob = SerialCompression | 'bzip2';

/** The caller answers `hungry` with `packed`, which has no bytes at the end of the input, and `plain` with `taken`. */
export type FromWorker =
  | { kind: 'ready' | 'hungry' | 'end' | 'cut' }
  | { kind: 'plain'; bytes: Uint8Array }
  | { kind: 'failed'; error: PackedError };
export type ToWorker = { kind: 'packed'; bytes: Uint8Array | undefined } | { kind: 'taken' };

export function startWorker(job: WorkerJob): Worker | undefined {
  try {
    return new Worker(packageFile(WORKER_PATH), { workerData: job, execArgv: [] });
  } catch {
    // A bundled copy has no worker, and a process may be denied threads. The caller's thread does the work.
    return undefined;
  }
}

/** Does what `decodeSerially` does, on another thread if one can start. */
export async function* decodeOnThread(compression: SerialCompression, packed: ByteStream): ByteStream {
  const worker = startWorker(compression);
  if (worker === undefined) return yield* decodeSerially(compression, packed);
  const send = (message: ToWorker): void => worker.postMessage(message);
  const messages = on(worker, 'message', { close: ['exit'] }) as AsyncIterableIterator<[FromWorker]>;
  try {
    const isReady = await messages.next().then(
      ({ done }) => !done,
      () => false,
    );
    if (!isReady) return yield* decodeSerially(compression, packed);
    for await (const [message] of messages) {
      if (message.kind === 'end') return;
      if (message.kind === 'cut') throw new CutShort();
      if (message.kind === 'failed') throw unpackError(message.error);
      if (message.kind === 'plain') {
        send({ kind: 'taken' });
        yield Buffer.from(message.bytes.buffer, 0, message.bytes.length);
      } else {
        const { done, value } = await packed.next();
        // A view would be sent with the whole buffer behind it.
        send({ kind: 'packed', bytes: done ? undefined : new Uint8Array(value) });
      }
    }
    throw new Error('one of its threads stopped early');
  } finally {
    await worker.terminate();
  }
}
