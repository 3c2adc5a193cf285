import { workerData } from 'node:worker_threads';
import { serveSlots } from './inflate-ahead.js';

serveSlots(workerData);
