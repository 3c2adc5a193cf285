import type { Arguments } from '../arguments.js';
import { withStore } from '../open.js';
import { ExitStatus, type Output } from '../output.js';

export function run(args: Arguments, output: Output): Promise<ExitStatus> {
  return withStore(args, (store) => {
    for (const name of store.documents()) output.line(name);
    return ExitStatus.success;
  });
}
