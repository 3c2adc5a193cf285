import type { Arguments } from '../arguments.js';
import { ExitStatus, type Output } from '../output.js';
import { readRdfStore } from './open.js';

export async function run(args: Arguments, output: Output): Promise<ExitStatus> {
  readRdfStore(args.operands[0], (store) => {
    for (const piece of store.dump()) output.text(piece);
  });
  return ExitStatus.success;
}
