/** A thread that writes runs until none is left. It then waits to be terminated. */

import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { packError } from '../../support/thread-errors.js';
import { claim, type RunEvent, RunWriter, sharedRun, type WorkerStart } from './run-queue.js';

/** A message for each small file would keep the caller's thread busy. */
const LEAST_BYTES_TO_REPORT = 2 ** 18;

const port = parentPort as MessagePort;
const { settings, claims, runs, first }: WorkerStart = workerData;
let unreportedBytes = 0;

function report(index: number, event: RunEvent): void {
  if (event.kind === 'read') unreportedBytes += event.bytes;
  if (unreportedBytes >= (event.kind === 'read' ? LEAST_BYTES_TO_REPORT : 1)) {
    port.postMessage([index, { kind: 'read', bytes: unreportedBytes }]);
    unreportedBytes = 0;
  }
  if (event.kind !== 'read')
    port.postMessage([index, 'error' in event ? { ...event, error: packError(event.error) } : event]);
}

async function writeRuns(): Promise<void> {
  const writer = new RunWriter(settings, report);
  port.on('message', (lastWanted: number) => writer.stopAfter(lastWanted));
  for (let index = first; index < runs.length; index++) {
    const run = runs[index];
    if (run && (index === first || claim(claims, index))) await writer.write(index, sharedRun(run));
  }
}

void writeRuns();
