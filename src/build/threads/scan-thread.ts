import { on } from 'node:events';
import { setImmediate } from 'node:timers/promises';
import { MessageChannel, type MessagePort, Worker } from 'node:worker_threads';
import { throwIfAborted } from '../../input/byte-stream.js';
import type { ReadListener } from '../../input/sources/input-bytes.js';
import { memberOf, type NamedInput } from '../../input/sources/inputs.js';
import { XmlTapeError } from '../../support/errors.js';
import { packageFile } from '../../support/package-files.js';
import { type PackedError, unpackError } from '../../support/thread-errors.js';
import type { XmlSink } from '../../xml/events.js';
import type { ReadOptions } from '../../xml/read-document.js';
import { readInput } from '../../xml/read-input.js';
import { type EventBatch, EventReceiver, type EventRing, newEventRing } from './event-ring.js';
import { servePieces } from './piece-relay.js';

const WORKER_PATH = 'cli/scan-worker.js';

export interface ScanJob {
  readonly input: NamedInput;
  readonly options: Pick<ReadOptions, 'dtd' | 'encoding' | 'recover' | 'multi' | 'threads'>;
  readonly ring: EventRing;
  /** The port that gives the bytes of a member that only the builder's thread can read. */
  readonly relay?: MessagePort;
}

/** A message without a batch is the last. */
export interface ScanMessage {
  readonly batch?: EventBatch;
  readonly error?: PackedError;
}

/** Does what `readInput` does for a file, but scans it on another thread while this one feeds the sink. */
export async function readOnThread(
  input: NamedInput,
  sink: XmlSink,
  options: ReadOptions,
  onRead: ReadListener,
): Promise<void> {
  const { dtd, encoding, recover, multi, threads, signal } = options;
  const member = memberOf(input);
  const pieces = member && 'pieces' in member.content ? member.content.pieces : undefined;
  const channel = pieces && new MessageChannel();
  const job: ScanJob = {
    input: member && pieces ? { ...input, input: { ...member, content: new Uint8Array() } } : input,
    options: { threads, dtd, encoding, recover, multi },
    ring: newEventRing(),
    relay: channel?.port2,
  };
  let worker: Worker;
  try {
    worker = new Worker(packageFile(WORKER_PATH), {
      workerData: job,
      transferList: job.relay && [job.relay],
      execArgv: [],
    });
  } catch {
    // A bundled copy has no worker, and a process may be denied threads.
    return readInput(input, sink, options, onRead);
  }
  if (pieces && channel) servePieces(pieces, channel.port1);
  const receiver = new EventReceiver(job.ring, sink);
  try {
    for await (const [message] of on(worker, 'message', { close: ['exit'] })) {
      const { batch, error }: ScanMessage = message;
      throwIfAborted(signal, input.name);
      if (error) throw unpackError(error);
      if (!batch) return;
      takeBatch(receiver, batch, input.name);
      if (batch.bytesRead > 0) onRead(batch.bytesRead);
      for (const repair of batch.repairs) options.onRepair?.(repair);
      await sink.catchUp?.();
      // A port that is never empty would keep timers and signals waiting.
      await setImmediate();
    }
    throw new Error('one of its threads stopped early');
  } finally {
    channel?.port1.close();
    await worker.terminate();
  }
}

/** The scanner is already further on when the sink reaches a limit, so the error names only the file. */
function takeBatch(receiver: EventReceiver, batch: EventBatch, name: string): void {
  try {
    receiver.take(batch);
  } catch (error) {
    const isLimit = error instanceof XmlTapeError && error.code === 'LIMIT_EXCEEDED';
    throw isLimit ? new XmlTapeError(error.code, `${name}: ${error.message}`) : error;
  }
}
