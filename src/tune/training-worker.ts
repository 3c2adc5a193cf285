import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { sumOver } from './normal-equations.js';
import type { Request, Share } from './worker-group.js';

/**
 * A thread of a `WorkerGroup`. For each set of weights that it receives, it returns the sums over its rows.
 */

const { rows, shape } = workerData as Share;
const port = parentPort as MessagePort;

port.on('message', ({ weights, withCurvature }: Request) => {
  port.postMessage(sumOver(rows, shape, weights, withCurvature));
});
