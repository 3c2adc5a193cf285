import type { Arguments } from '../../arguments.js';
import { ExitStatus, type Output } from '../../output.js';
import { withStore } from '../../stores/open.js';

export function run(args: Arguments, output: Output): Promise<ExitStatus> {
  return withStore(args, (store) => {
    for (const name of store.documents()) output.line(name);
    return ExitStatus.success;
  });
}
