import { parentPort, workerData } from 'node:worker_threads';
import { byteTapeWriters } from '../../storage/compression/byte-tape-writer.js';
import { TapeFileWriter } from '../../storage/pages/tape-file-writer.js';
import { Checkpoints } from '../../storage/spill/checkpoints.js';
import { ExternalSorter } from '../../storage/spill/external-sorter.js';
import { Scratch } from '../../storage/spill/scratch.js';
import { packError } from '../../support/thread-errors.js';
import type { ValuesJob, ValuesOutcome } from './values-thread.js';
import { writeValues } from './write-values.js';

async function write(job: ValuesJob): Promise<ValuesOutcome> {
  const { runs, rowCounts, spareThreads, filePath, scratchPath, pageSize, compress, budget } = job;
  // A scratch file is unlinked as it is opened, so one name serves for all. Node closes what a thread leaves open.
  const scratch = new Scratch(() => scratchPath, budget);
  const file = new TapeFileWriter(filePath, pageSize);
  await writeValues(
    file,
    byteTapeWriters(pageSize, compress, scratch, spareThreads),
    ExternalSorter.adopt(scratch, runs),
    rowCounts,
    scratch,
    new Checkpoints(undefined),
  );
  return { written: await file.finish() };
}

parentPort?.postMessage(await write(workerData).catch((error: unknown) => ({ error: packError(error) })));
