import type { RdfStore, ResultFormat, SparqlOptions, SparqlPlan, TimePlan } from '../../rdf/index.js';
import type { Arguments } from '../arguments.js';
import { formatCount, formatTable } from '../format.js';
import { ExitStatus, type Output } from '../output.js';
import { FEWEST_BUFFER_PAGES } from '../read-store.js';
import { readTextFile } from '../text-file.js';
import { readRdfStore } from './open.js';

function withQuery(
  args: Arguments,
  use: (store: RdfStore, sparql: string, options: SparqlOptions) => ExitStatus,
): ExitStatus {
  const [path, operand] = args.operands;
  args.oneOf(['at', 'during', 'throughout']);
  const options = {
    at: args.string('at'),
    during: args.string('during'),
    throughout: args.string('throughout'),
    plan: args.string('plan') as TimePlan | undefined,
    baseIri: args.string('base'),
    timeoutMs: args.integer('timeout'),
  };
  if (/^[^\s{]+\.(rq|sparql)$/i.test(operand))
    throw args.error(`a query in a file is read from standard input: - < ${operand}`);
  const sparql = operand === '-' ? readTextFile(operand) : operand;
  return readRdfStore(path, (store) => use(store, sparql, options), {
    bufferPages: args.integer('buffer-pages', FEWEST_BUFFER_PAGES),
  });
}

export async function query(args: Arguments, output: Output): Promise<ExitStatus> {
  return withQuery(args, (store, sparql, options) => {
    const result = store.query(sparql, options);
    const format = args.string('format') ?? (result.type === 'graph' ? 'ntriples' : 'table');
    for (const piece of result.serialize(format as ResultFormat)) output.text(piece);
    return result.rows > 0 || result.type === 'ask' ? ExitStatus.success : ExitStatus.noMatch;
  });
}

function describePlan({ plan, rows, logicalReads, physicalReads, steps }: SparqlPlan): string {
  const table = steps.map(({ step, access, estimatedRows, actualRows }) => [
    step,
    access,
    ...[estimatedRows, actualRows].map(formatCount),
  ]);
  return [
    ...formatTable([['step', 'access', 'estimated rows', 'actual rows'], ...table], 2),
    '',
    `time plan: ${plan}, rows: ${formatCount(rows)}, logical reads: ${logicalReads}, physical reads: ${physicalReads}`,
  ].join('\n');
}

export async function explain(args: Arguments, output: Output): Promise<ExitStatus> {
  return withQuery(args, (store, sparql, options) => {
    const plan = store.explain(sparql, options);
    output.line(args.has('json') ? JSON.stringify(plan) : describePlan(plan));
    return ExitStatus.success;
  });
}
