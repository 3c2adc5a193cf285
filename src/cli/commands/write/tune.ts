import { type PlannerReport, type TuneReport, tuneStore } from '../../../index.js';
import { counted, formatBytes, formatCount, formatTable } from '../../../support/format.js';
import type { Arguments } from '../../arguments.js';
import { ExitStatus, type Output } from '../../output.js';
import { writeStore } from '../../stores/build.js';
import { readStamp, renewStamp } from '../../stores/default-stores.js';
import { queryOptions } from '../../stores/open.js';
import { readStore } from '../../stores/read-store.js';
import { readTextFile } from '../../text-file.js';

function describeResults({ queries, saved, savedBytes }: TuneReport): string {
  const summary = `Saved the results of ${formatCount(saved)} of ${counted(queries, 'query', 'queries')} (${formatBytes(savedBytes)}).`;
  return saved < queries ? `${summary} The others are too large to keep.` : summary;
}

function describePlanner(report: PlannerReport | undefined): string {
  if (!report) return 'Planner: too few twigs could be timed, so the built-in formula stays.';
  const { trainedOn, heldOut, builtInMs, calibratedMs, bestMs, isKept } = report;
  const times = { 'built-in formula': builtInMs, 'calibrated model': calibratedMs, 'best possible': bestMs };
  return [
    `Planner: fitted to ${counted(trainedOn, 'twig')}. The plans chosen for ${formatCount(heldOut)} held-out twigs take:`,
    ...formatTable(
      Object.entries(times).map(([name, ms]) => [`  ${name}`, `${ms.toFixed(3)} ms`]),
      1,
    ),
    isKept
      ? 'The calibrated model is faster, and is kept.'
      : 'The model is not clearly faster, so the built-in formula stays.',
  ].join('\n');
}

export async function run(args: Arguments, output: Output): Promise<ExitStatus> {
  const file = args.string('workload');
  const workload = file === undefined ? undefined : readTextFile(file).split(/\r\n?|\n/);
  const { variables, namespaces, ignoreNamespaces } = queryOptions(args);
  const options = { workload, variables, namespaces, ignoreNamespaces, timingMs: args.integer('timing') };
  const [store] = args.operands;
  const stamp = readStamp(store);
  await writeStore(async ({ signal }) => {
    const report = await tuneStore(store, { ...options, signal });
    if (workload) output.line(describeResults(report));
    if (options.timingMs !== 0) output.line(describePlanner(report.planner));
  });
  if (stamp && readStore(store, (opened) => opened.info().documents) === 1) renewStamp(store, stamp);
  return ExitStatus.success;
}
