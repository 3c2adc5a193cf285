import { parentPort, workerData } from 'node:worker_threads';
import { byteTapeWriters } from '../storage/compression/byte-tape-writer.js';
import { TapeFileWriter } from '../storage/pages/tape-file-writer.js';
import { Checkpoints } from '../storage/spill/checkpoints.js';
import { ExternalSorter } from '../storage/spill/external-sorter.js';
import { Scratch } from '../storage/spill/scratch.js';
import { writeClusterTapes } from './cluster-tapes.js';
import type { ClusterJob } from './cluster-thread.js';

const { runs, clusters, filePath, scratchPath, pageSize, compress, budget }: ClusterJob = workerData;
// A scratch file is unlinked as it is opened, so one name serves for all. Node closes what a thread leaves open.
const scratch = new Scratch(() => scratchPath, budget);
const file = new TapeFileWriter(filePath, pageSize);
await writeClusterTapes(
  file,
  byteTapeWriters(pageSize, compress, scratch),
  ExternalSorter.adopt(scratch, runs),
  clusters,
  scratch,
  new Checkpoints(undefined),
);
parentPort?.postMessage(await file.finish());
