/**
 * A test loads this into worker threads through NODE_OPTIONS. THREAD_FAULT says under which folder, and at which
 * of the thread's file calls, it fails or dies.
 */
import { isMainThread } from 'node:worker_threads';
import { interceptFileCalls, systemError } from './file-calls.mjs';

const { root, kind, skip, fault } = JSON.parse(process.env.THREAD_FAULT);
let calls = 0;
if (!isMainThread) {
  interceptFileCalls(root, (call, proceed) => {
    if (call.kind !== kind || calls++ !== skip) return proceed();
    // In a worker, this ends the thread and not the process.
    if (fault === 'exit') process.exit();
    throw systemError(fault, kind);
  });
}
