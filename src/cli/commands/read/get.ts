import type { Arguments } from '../../arguments.js';
import { ExitStatus, type Output } from '../../output.js';
import { nodeFormats, printNode } from '../../print-node.js';
import { withStore } from '../../stores/open.js';

export async function run(args: Arguments, output: Output): Promise<ExitStatus> {
  const format = args.oneOf(nodeFormats);
  const id = args.operands[1];
  // The id of a namespace node is a fraction.
  if (!/^\d+(\.\d+)?$/.test(id)) throw args.error(`'${id}' is not an id. 'xmltape query --json' prints ids.`);
  await withStore(args, (store) => printNode(store.node(Number(id)), format, output, args.has('pretty')));
  output.text('\n');
  return ExitStatus.success;
}
