/**
 * Preloaded into the command on the nodes. It logs each run. If the file `stall-<shard>` or `stall-merge`
 * exists, the first attempt hangs just before its commit, with its lock held and its files written.
 */
import fs from 'node:fs';
import { hostname } from 'node:os';

const {
  SLURM_ARRAY_TASK_ID: task = 'merge',
  SLURM_JOB_ID: job,
  SLURM_RESTART_COUNT: restarts = '0',
} = process.env;
const run = JSON.stringify({ task, job, restarts: Number(restarts), node: hostname() });
fs.appendFileSync('runs.jsonl', `${run}\n`);

if (restarts === '0' && fs.existsSync(`stall-${task}`)) {
  fs.renameSync = () => {
    fs.writeFileSync(`stalled-${task}`, run);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
  };
}
