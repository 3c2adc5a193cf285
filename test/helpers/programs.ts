import { spawnSync } from 'node:child_process';

/** A missing program skips its test, unless `CI` is set, and then the test fails. */
export function isSkippable(program: string) {
  return !process.env.CI && spawnSync('sh', ['-c', `command -v ${program}`]).status !== 0;
}
