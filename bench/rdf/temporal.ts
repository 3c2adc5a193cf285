import { mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { loadRdf, openRdfStore, type RdfStore, type SelectResult, type TimePlan } from 'xmltape/rdf';
import { SHORT_BUDGET } from '../budget.js';
import { timeInProcess } from '../engines/in-process.js';
import type { LargeExperiment, SourcedFindings } from '../experiments/shared/experiment.js';
import { GOALS } from '../experiments/shared/goals.js';
import { formatMegabytes, formatNumber, formatRatio, formatSeconds } from '../report/format.js';
import type { Rows } from '../report/table.js';
import { ratioAtLeast, ratioAtMost, type Target } from '../report/target.js';
import { geometricMean } from '../statistics.js';
import type { Settings } from '../workbench.js';
import { falsePositives } from './false-positives.js';
import { HISTORY_CONSTRAINT, HISTORY_QUERIES, historyLines } from './history-data.js';
import { timeUpdates, UPDATES, type UpdateTimes } from './updates.js';

const SIZES = [100_000, 200_000, 1_000_000, 2_000_000];
const PLANS: readonly TimePlan[] = ['auto', 'cross', 'two-level', 'match-first'];
/** The paper's four shapes. Any other query is shown, but not counted towards the target. */
const JUDGED = ['linear', 'star', 'snowflake', 'complex'];

interface QueryFigures {
  name: string;
  chosen: string;
  /** By plan. */
  rows: number[];
  ms: number[];
  gain: number;
}

interface SizeFigures extends UpdateTimes {
  size: number;
  statements: number;
  loadMs: number;
  storeBytes: number;
  queries: QueryFigures[];
  filters: { tests: number; passed: number };
}

function timeQuery(store: RdfStore, name: string, sparql: string): QueryFigures {
  const countRows = (plan: TimePlan): number => {
    const result = store.query(sparql, { ...HISTORY_CONSTRAINT, plan }) as SelectResult;
    for (const _ of result);
    return result.rows;
  };
  const rows = PLANS.map(countRows);
  const ms = PLANS.map((plan) => timeInProcess(() => countRows(plan), SHORT_BUDGET));
  return { name, chosen: store.explain(sparql, HISTORY_CONSTRAINT).plan, rows, ms, gain: ms[3] / ms[0] };
}

async function measureSize(size: number, { workFolder, recipe }: Settings): Promise<SizeFigures> {
  console.error(`Loading, querying and updating ${size} statements`);
  const folder = mkdtempSync(join(workFolder, 'temporal-'));
  const path = join(folder, 'store');
  const sample: string[] = [];
  async function* text(): AsyncGenerator<string> {
    let [piece, count] = ['', 0];
    for (const line of historyLines(size, recipe.seed)) {
      if (count++ % Math.floor((size * 0.98) / UPDATES) === 0 && sample.length < UPDATES) sample.push(line);
      piece += line;
      if (count % 4096 !== 0) continue;
      yield piece;
      piece = '';
    }
    yield piece;
  }
  const start = performance.now();
  await loadRdf(text(), path, { format: 'nquads' });
  const loadMs = performance.now() - start;
  const store = openRdfStore(path);
  const { statements, storeBytes } = store.info();
  const queries = Object.entries(HISTORY_QUERIES).map(([name, sparql]) => timeQuery(store, name, sparql));
  store.close();
  const figures = {
    size,
    statements,
    loadMs,
    storeBytes,
    queries,
    filters: falsePositives(path),
    ...(await timeUpdates(path, sample)),
  };
  rmSync(folder, { recursive: true });
  return figures;
}

function tablesOf(sizes: readonly SizeFigures[]): Rows[] {
  return [
    [
      ['statements', 'query', 'rows', 'chosen', ...PLANS.map((plan) => `${plan} ms`), 'faster'],
      ...sizes.flatMap(({ statements, queries }) =>
        queries.map(({ name, chosen, rows, ms, gain }) => [
          String(statements),
          name,
          String(rows[0]),
          chosen,
          ...ms.map(formatNumber),
          formatRatio(gain),
        ]),
      ),
    ],
    [
      ['statements', 'load', 'on disk', 'false positives', `${UPDATES} updates, one commit`, 'a commit each'],
      ...sizes.map(({ statements, loadMs, storeBytes, filters, togetherMs, singlyMs }) => [
        String(statements),
        formatSeconds(loadMs),
        formatMegabytes(storeBytes),
        `${formatNumber((100 * filters.passed) / filters.tests)}% of ${filters.tests}`,
        `${formatNumber(togetherMs)} ms`,
        formatSeconds(singlyMs),
      ]),
    ],
  ];
}

function targetsOf(figures: SizeFigures, smaller: SizeFigures | undefined): Target[] {
  const gains = figures.queries.filter(({ name }) => JUDGED.includes(name)).map(({ gain }) => gain);
  const at = `at ${figures.size / 1e6} million`;
  const growth = (how: string, time: keyof UpdateTimes): Target[] =>
    smaller
      ? [
          ratioAtMost(
            `updates ${at} against a tenth of that, ${how}`,
            figures[time] / smaller[time],
            GOALS.tenfoldUpdateTime,
            true,
          ),
        ]
      : [];
  return [
    ratioAtLeast(
      `chosen plan against matching first ${at}, geometric mean`,
      geometricMean(gains),
      GOALS.matchFirstOverChosen,
      true,
    ),
    ...growth('one commit', 'togetherMs'),
    ...growth('a commit each', 'singlyMs'),
  ];
}

export const temporal: LargeExperiment = {
  name: 'temporal',
  title: 'Queries about one year of a hundred, the filters, and updates',
  datasets: ['history'],
  async run(_dataset: string, settings: Settings): Promise<SourcedFindings> {
    const sizes: SizeFigures[] = [];
    for (const size of SIZES) sizes.push(await measureSize(size, settings));
    return {
      source: `generated with seed ${settings.recipe.seed}`,
      tables: tablesOf(sizes),
      targets: sizes.flatMap((figures) =>
        targetsOf(
          figures,
          sizes.find(({ size }) => size * 10 === figures.size),
        ),
      ),
      data: { plans: PLANS, sizes },
      failures: sizes.flatMap(({ size, queries }) =>
        queries
          .filter(({ rows }) => new Set(rows).size > 1)
          .map(({ name }) => `${name} at ${size}: the plans give different rows.`),
      ),
    };
  },
};
