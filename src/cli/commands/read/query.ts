import type { Matches, QueryStats } from '../../../index.js';
import { formatNumber } from '../../../xpath/number.js';
import type { Arguments } from '../../arguments.js';
import { ExitStatus, type Output, printDiagnostic, printHint } from '../../output.js';
import { type NodeFormat, nodeFormats, printNode } from '../../print-node.js';
import { queryOptions, withStore } from '../../stores/open.js';
import { textIndexHint } from '../../stores/text-index-hint.js';
import { withXQueryCommand } from '../../stores/xquery-advice.js';

const NUL = 0x00;
const NEWLINE = 0x0a;

/** Prints the matches, or their count, and returns how many there are. */
function printMatches(
  matches: Matches,
  format: NodeFormat | 'count',
  end: number,
  pretty: boolean,
  output: Output,
): number {
  if (format === 'count') {
    const count = matches.count();
    output.line(String(count));
    return count;
  }
  if (format === 'text') return printTexts(matches, end, output);
  let count = 0;
  for (const node of matches) {
    printNode(node, format, output, pretty);
    output.byte(end);
    count++;
  }
  return count;
}

function printTexts(matches: Matches, end: number, output: Output): number {
  for (const pieces = matches.printedTexts(String.fromCharCode(end)); ; ) {
    const { done, value } = pieces.next();
    if (done) return value;
    if (typeof value === 'string') output.text(value);
    else output.bytes(value);
  }
}

function printStats({ strategy, logicalReads, physicalReads }: QueryStats, startedAt: bigint): void {
  const milliseconds = (Number(process.hrtime.bigint() - startedAt) / 1e6).toFixed(2);
  printDiagnostic(
    `strategy: ${strategy}, logical reads: ${logicalReads}, physical reads: ${physicalReads}, time: ${milliseconds} ms`,
  );
}

export function run(args: Arguments, output: Output): Promise<ExitStatus> {
  const format = args.oneOf([...nodeFormats, 'count']);
  const end = args.has('null') ? NUL : NEWLINE;
  const options = queryOptions(args);
  return withStore(args, (store, storePath) => {
    const startedAt = process.hrtime.bigint();
    const value = store.evaluate(args.operands[1], options);
    let status: ExitStatus = ExitStatus.success;
    if (typeof value === 'object') {
      if (printMatches(value, format, end, args.has('pretty'), output) === 0) status = ExitStatus.noMatch;
    } else {
      output.text(typeof value === 'number' ? formatNumber(value) : String(value));
      output.byte(end);
    }
    output.flush();
    const { stats } = typeof value === 'object' ? value : store;
    if (args.has('stats')) printStats(stats, startedAt);
    printHint(textIndexHint(storePath, stats));
    const isEmpty = typeof value === 'object' ? status === ExitStatus.noMatch : !value;
    printHint(store.hint(args.operands[1], options, { isEmpty }));
    return status;
  }).catch((error: unknown) => {
    const switches = ['text', 'json', 'count', 'null', 'pretty'].filter((flag) => args.has(flag));
    throw withXQueryCommand(error, args, switches);
  });
}
