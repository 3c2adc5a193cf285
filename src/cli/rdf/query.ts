import type {
  RdfStore,
  ResultFormat,
  SparqlOptions,
  SparqlPlan,
  SparqlResult,
  TimePlan,
} from '../../rdf/reading.js';
import { formatCount, formatTable } from '../../support/format.js';
import { type Arguments, FEWEST_BUFFER_PAGES } from '../arguments.js';
import { ExitStatus, type Output, printHint } from '../output.js';
import { readTextFile } from '../text-file.js';
import { namedGraphsHint } from './hints.js';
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
    unionGraph: args.has('union-graph'),
    timeoutMs: args.integer('timeout'),
  };
  if (/^[^\s{]+\.(rq|sparql)$/i.test(operand))
    throw args.error(`a query in a file is read from standard input: - < ${operand}`);
  const sparql = operand === '-' ? readTextFile(operand) : operand;
  return readRdfStore(path, (store) => use(store, sparql, options), {
    bufferPages: args.integer('buffer-pages', FEWEST_BUFFER_PAGES),
  });
}

/** Prints the result, or its size, and returns the number of its rows. */
function printResult(result: SparqlResult, args: Arguments, output: Output): number {
  if (args.has('count')) {
    const count = result.type === 'ask' ? result.rows : result.count();
    output.line(String(count));
    return count;
  }
  const format = args.string('format') ?? (result.type === 'graph' ? 'ntriples' : 'table');
  for (const piece of result.serialize(format as ResultFormat)) output.text(piece);
  return result.rows;
}

export async function query(args: Arguments, output: Output): Promise<ExitStatus> {
  args.oneOf(['format', 'count']);
  return withQuery(args, (store, sparql, options) => {
    const result = store.query(sparql, options);
    for (const hint of store.hints(sparql, options)) printHint(hint);
    const rows = printResult(result, args, output);
    // An aggregate of nothing has one row, such as a count of 0.
    if (rows <= 1) {
      output.flush();
      printHint(namedGraphsHint(store, sparql, options));
    }
    return rows > 0 || result.type === 'ask' ? ExitStatus.success : ExitStatus.noMatch;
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
