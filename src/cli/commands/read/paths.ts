import type { Arguments } from '../../arguments.js';
import { ExitStatus, type Output } from '../../output.js';
import { withStore } from '../../stores/open.js';

export async function run(args: Arguments, output: Output): Promise<ExitStatus> {
  await withStore(args, (store) => {
    // No count exceeds the total, so the column's width is known without collecting the paths.
    const width = String(store.info().dNodes).length;
    for (const { path, count } of store.paths()) output.line(`${String(count).padStart(width)}  ${path}`);
  });
  return ExitStatus.success;
}
