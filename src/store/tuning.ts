/** Runs `tune` as one transaction: it answers the workload, calibrates the planner, and commits both. */

import { keyOf } from '../query/query-index/key.js';
import type { ResultTrie } from '../query/query-index/result-trie.js';
import { saveTrie } from '../query/query-index/save-trie.js';
import { coveredPrefix } from '../query/twig/twig.js';
import { type Manifest, readManifestOf, type SavedResults } from '../storage/commit/manifest.js';
import { changeStore, type Transaction } from '../storage/commit/transaction.js';
import { Checkpoints } from '../storage/spill/checkpoints.js';
import { XmlTapeError } from '../support/errors.js';
import { type Calibration, calibrate } from '../tune/calibrate.js';
import { measureTwigs } from '../tune/measure.js';
import { operandsOf, typeOf } from '../xpath/analysis.js';
import type { Expr, Step } from '../xpath/ast.js';
import { Catalog } from './catalog.js';
import { CompiledQuery } from './compiled-query.js';
import { currentResults, generationOf } from './saved-tuning.js';
import type { TuneOptions, TuneReport } from './types.js';

const DEFAULT_TIMING_MS = 10_000;

export async function tune(folder: string, options: TuneOptions): Promise<TuneReport> {
  // This fails early for a missing store, for which the transaction would create a folder.
  readManifestOf('xml', folder);
  const report: TuneReport = { queries: 0, saved: 0, savedBytes: 0, planner: undefined };
  await changeStore(folder, async (transaction) => {
    const catalog = Catalog.open(folder, { withoutTuning: true });
    try {
      return await tuneCatalog(catalog, transaction, options, report);
    } finally {
      catalog.close();
    }
  });
  return report;
}

async function tuneCatalog(
  catalog: Catalog,
  transaction: Transaction,
  options: TuneOptions,
  report: TuneReport,
): Promise<Manifest> {
  const { manifest } = catalog;
  const checkpoints = new Checkpoints(options.signal);
  const queries = compileWorkload(catalog, options);
  let results = options.workload ? undefined : currentResults(manifest);
  if (queries.length > 0) {
    const { recent } = catalog.queryIndex as NonNullable<Catalog['queryIndex']>;
    for (const { line, query } of queries) {
      withLineNumber(line, () => query.run.evaluate(() => evaluateFully(query)));
      await checkpoints.pause();
    }
    results = await writeResults(recent, manifest, transaction);
    report.queries = queries.length;
    report.saved = queries.filter(({ query }) => hasCompleteResult(recent, query.expr)).length;
    report.savedBytes = results.files[0].pages * manifest.pageSize;
  }
  const twigs = queries.flatMap(({ query }) => twigsIn(query.expr));
  const calibration = await calibrateOn(catalog, twigs, options.timingMs ?? DEFAULT_TIMING_MS, checkpoints);
  report.planner = calibration?.report;
  await checkpoints.pause();
  return { ...manifest, results, model: calibration?.model };
}

function compileWorkload(catalog: Catalog, options: TuneOptions): { line: number; query: CompiledQuery }[] {
  const { workload = [], variables, namespaces, ignoreNamespaces } = options;
  return workload.flatMap((text, index) => {
    if (/^\s*(#|$)/.test(text)) return [];
    const line = index + 1;
    const compile = (): CompiledQuery =>
      new CompiledQuery(catalog, text, { variables, namespaces, ignoreNamespaces });
    return { line, query: withLineNumber(line, compile) };
  });
}

function withLineNumber<Result>(line: number, work: () => Result): Result {
  try {
    return work();
  } catch (cause) {
    if (!(cause instanceof XmlTapeError) || !/^XPATH|^LIMIT/.test(cause.code)) throw cause;
    throw new XmlTapeError(cause.code, `line ${line} of the workload: ${cause.message}`, { cause });
  }
}

function evaluateFully(query: CompiledQuery): unknown {
  return typeOf(query.expr) === 'nodes' ? query.answer().nodes() : query.answer().scalar();
}

/** Whether the trie holds a query's complete result, which may have been too large or been evicted. */
function hasCompleteResult(trie: ResultTrie, expr: Expr): boolean {
  const key = keyOf(expr.kind === 'call' && expr.name === 'count' ? expr.args[0] : expr);
  const result = trie.along(key)[key.length]?.result;
  return result !== undefined && (typeOf(expr) !== 'nodes' || result.ids !== undefined);
}

async function writeResults(
  trie: ResultTrie,
  manifest: Manifest,
  transaction: Transaction,
): Promise<SavedResults> {
  const file = transaction.createFile(manifest.pageSize);
  saveTrie(trie, file, transaction.scratch);
  return { generation: generationOf(manifest), files: [await file.finish()] };
}

/** Returns the twigs in a query, which are what the planner chooses a strategy for. */
function twigsIn(expr: Expr): (readonly Step[])[] {
  if (expr.kind !== 'path' || typeof expr.from !== 'string') return operandsOf(expr).flatMap(twigsIn);
  const { twig } = coveredPrefix(expr.steps);
  return twig.length > 0 ? [twig] : [];
}

/** Calibrates the planner on the largest part, where the choice of plan matters most. */
async function calibrateOn(
  { parts, buffer }: Catalog,
  workload: (readonly Step[])[],
  timeMs: number,
  checkpoints: Checkpoints,
): Promise<Calibration | undefined> {
  const [part] = parts.map(({ tree }) => tree.part).sort((a, b) => b.nodes.length - a.nodes.length);
  if (!part) return undefined;
  return calibrate(await measureTwigs({ part, buffer, workload, timeMs, pause: () => checkpoints.pause() }));
}
