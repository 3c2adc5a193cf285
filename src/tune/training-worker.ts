import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { sumOver } from './normal-equations.js';
import type { Request, Share } from './worker-group.js';

const { rows, shape } = workerData as Share;
const port = parentPort as MessagePort;

port.on('message', ({ weights, withCurvature }: Request) => {
  port.postMessage(sumOver(rows, shape, weights, withCurvature));
});
