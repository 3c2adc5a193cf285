import type { Plan } from '../../../index.js';
import { formatCount, formatTable } from '../../../support/format.js';
import type { Arguments } from '../../arguments.js';
import { ExitStatus, type Output, printHint } from '../../output.js';
import { queryOptions, withStore } from '../../stores/open.js';
import { withXQueryCommand } from '../../stores/xquery-advice.js';

function describePlan(plan: Plan): string {
  const header = ['step', 'access', 'estimated rows', 'actual rows', 'logical reads', 'physical reads'];
  const steps = plan.steps.map((step) => [
    step.step,
    step.access,
    ...[step.estimatedRows, step.actualRows, step.logicalReads, step.physicalReads].map(formatCount),
  ]);
  const totals = [plan.rows, plan.logicalReads, plan.physicalReads].map(formatCount);
  const table = formatTable([header, ...steps, ['whole query', plan.strategy, '', ...totals]], 2);
  const statistics = plan.steps.flatMap((step) => step.statistics ?? []);
  return [plan.query, '', ...table, ...(statistics.length > 0 ? ['', ...statistics] : [])].join('\n');
}

export async function run(args: Arguments, output: Output): Promise<ExitStatus> {
  const options = queryOptions(args);
  const xpath = args.operands[1];
  await withStore(args, (store) => {
    const plan = store.explain(xpath, options);
    output.line(args.has('json') ? JSON.stringify(plan) : describePlan(plan));
    output.flush();
    printHint(store.hint(xpath, options, { isEmpty: plan.rows === 0 }));
  }).catch((error: unknown) => {
    throw withXQueryCommand(error, args, ['explain']);
  });
  return ExitStatus.success;
}
