/** A thread that reads, unpacks, decodes and scans one file, and sends the events to the builder's thread. */

import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { packError } from '../../support/thread-errors.js';
import { readInput } from '../../xml/read-input.js';
import { EventSender } from './event-ring.js';
import type { ScanJob, ScanMessage } from './scan-thread.js';

const post = (message: ScanMessage): void => (parentPort as MessagePort).postMessage(message);

async function scan({ input, options, ring }: ScanJob): Promise<void> {
  const sender = new EventSender(ring, (batch) => post({ batch }));
  try {
    await readInput(
      input,
      sender,
      { ...options, onRepair: (repair) => sender.repairs.push(repair) },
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
