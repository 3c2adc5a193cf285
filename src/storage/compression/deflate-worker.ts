import { workerData } from 'node:worker_threads';
import { serveRing } from './deflate-queue.js';

serveRing(workerData);
