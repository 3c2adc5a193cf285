/** A thread that decodes blocks of bzip2, or a whole input of xz or zstd. */

import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { packError } from '../../../support/thread-errors.js';
import type { ByteStream } from '../../byte-stream.js';
import { decodeBlock, type PackedBlock } from './bzip2-block.js';
import { CutShort } from './faults.js';
import { decodeSerially, type SerialCompression } from './serial.js';
import type { FromWorker, ToWorker, WorkerJob } from './threads.js';

/** The thread runs at most this many pieces ahead of its caller. */
const MOST_PIECES_AHEAD = 6;

const port = parentPort as MessagePort;

function serveBlocks(): void {
  port.on('message', (block: PackedBlock) => {
    const outcome = decodeBlock(block);
    port.postMessage(outcome, typeof outcome === 'object' ? [outcome.bytes.buffer] : []);
  });
}

async function serveStream(compression: SerialCompression): Promise<void> {
  const post = (message: FromWorker, moved: ArrayBuffer[] = []): void => port.postMessage(message, moved);
  const received: (Uint8Array | undefined)[] = [];
  let piecesAhead = 0;
  let onMessage = (): void => {};
  port.on('message', (message: ToWorker) => {
    if (message.kind === 'taken') piecesAhead--;
    else received.push(message.bytes);
    onMessage();
  });
  async function until(isMet: () => boolean): Promise<void> {
    while (!isMet()) await new Promise<void>((resolve) => (onMessage = resolve));
  }
  async function* packed(): ByteStream {
    post({ kind: 'hungry' });
    for (;;) {
      await until(() => received.length > 0);
      const bytes = received.shift();
      if (bytes === undefined) return;
      // The next piece travels while this one is decoded.
      post({ kind: 'hungry' });
      yield Buffer.from(bytes.buffer);
    }
  }

  post({ kind: 'ready' });
  try {
    for await (const bytes of decodeSerially(compression, packed())) {
      post({ kind: 'plain', bytes }, [bytes.buffer as ArrayBuffer]);
      piecesAhead++;
      await until(() => piecesAhead < MOST_PIECES_AHEAD);
    }
    post({ kind: 'end' });
  } catch (error) {
    post(error instanceof CutShort ? { kind: 'cut' } : { kind: 'failed', error: packError(error) });
  }
}

const job: WorkerJob = workerData;
if (job === 'bzip2') serveBlocks();
else void serveStream(job);
