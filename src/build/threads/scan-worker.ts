/** A thread that reads, unpacks, decodes and scans one file, and sends the events to the builder's thread. */

import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { memberOf } from '../../input/sources/inputs.js';
import { packError } from '../../support/thread-errors.js';
import { readInput } from '../../xml/read-input.js';
import { EventSender } from './event-ring.js';
import { receivePieces } from './piece-relay.js';
import type { ScanJob, ScanMessage } from './scan-thread.js';

const post = (message: ScanMessage): void => (parentPort as MessagePort).postMessage(message);

async function scan({ input: given, options, ring, relay }: ScanJob): Promise<void> {
  const member = memberOf(given);
  const content = relay && { bytes: 0, pieces: receivePieces(relay) };
  const input = member && content ? { ...given, input: { ...member, content } } : given;
  const sender = new EventSender(ring, (batch) => post({ batch }));
  try {
    await readInput(
      input,
      sender,
      { ...options, member, onRepair: (repair) => sender.repairs.push(repair) },
      (bytes) => {
        sender.bytesRead += bytes;
      },
    );
    sender.flush();
    post({});
  } catch (error) {
    post({ error: packError(error) });
  }
}

void scan(workerData);
