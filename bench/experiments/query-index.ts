import { openStore, type Store } from 'xmltape';
import { POOL_KINDS, type PoolKind, queryPool } from '../datasets/query-pools.js';
import { withStore } from '../engines/xmltape/store.js';
import { Random } from '../generators/random.js';
import { formatNumber, formatRatio } from '../report/format.js';
import type { Findings } from '../report/report.js';
import { isFullSize, ratioAtLeast, ratioAtMost } from '../report/target.js';
import { median } from '../statistics.js';
import type { Workbench } from '../workbench.js';
import type { DatasetExperiment } from './shared/experiment.js';
import { GOALS } from './shared/goals.js';

const DRAWS = [5000, 10_000, 15_000, 20_000, 25_000, 30_000];
const STORED_SHARES = [0.2, 0.8];
const MISS_ROUNDS = 5;
/** Each workload is run this often on a newly opened store, while this time lasts, and the median is taken. */
const WORKLOAD_ROUNDS = 5;
const ROUNDS_MS = 25_000;

/** The time and the matches so far, at each of `DRAWS`. */
interface Progress {
  ms: number[];
  matches: number[];
}

interface PoolFigures {
  kind: PoolKind;
  queries: number;
  off: Progress;
  on: Progress[];
  missOverOff: number;
}

/** With its pages in the buffer and nothing in the query index. */
function openWarm(path: string, pool: readonly string[]): Store {
  const store = openStore(path);
  for (const xpath of pool) store.query(xpath, { cache: false }).ids();
  return store;
}

function runWorkload(path: string, pool: readonly string[], seed: number, storedShare?: number): Progress {
  const store = openWarm(path, pool);
  const cache = storedShare !== undefined;
  for (const xpath of pool.slice(0, Math.round(pool.length * (storedShare ?? 0)))) store.query(xpath).ids();
  const random = new Random(seed);
  const progress: Progress = { ms: [], matches: [] };
  const start = performance.now();
  let [drawn, matches] = [0, 0];
  for (const draws of DRAWS) {
    for (; drawn < draws; drawn++) matches += store.query(random.pick(pool), { cache }).ids().length;
    progress.ms.push(performance.now() - start);
    progress.matches.push(matches);
  }
  store.close();
  return progress;
}

function medianOf(runs: readonly Progress[]): Progress {
  return { ms: DRAWS.map((_, index) => median(runs.map(({ ms }) => ms[index]))), matches: runs[0].matches };
}

/** Each query once with the index and once without, in turns, so that noise falls on both. */
function timeMisses(path: string, pool: readonly string[], round: number): number {
  const store = openWarm(path, pool);
  const ms = { true: 0, false: 0 };
  for (const [index, xpath] of pool.entries()) {
    for (const cache of (index + round) % 2 === 0 ? [true, false] : [false, true]) {
      const start = performance.now();
      store.query(xpath, { cache }).ids();
      ms[`${cache}`] += performance.now() - start;
    }
  }
  store.close();
  return ms.true / ms.false;
}

function measurePool(path: string, kind: PoolKind, seed: number): PoolFigures {
  console.error(`Drawing from a pool of ${kind}`);
  const pool = withStore({ path }, (store) => queryPool(store, kind, seed));
  // While one store stays open, the engine keeps the code that it compiled, as it would in a long-lived program.
  const keeper = openWarm(path, pool);
  for (const xpath of pool) keeper.query(xpath).ids();
  const shares = [undefined, ...STORED_SHARES];
  const rounds: Progress[][] = [];
  for (
    const start = performance.now();
    rounds.length < WORKLOAD_ROUNDS && performance.now() - start < ROUNDS_MS;
  ) {
    rounds.push(shares.map((share) => runWorkload(path, pool, seed, share)));
  }
  const [off, ...on] = shares.map((_, index) => medianOf(rounds.map((round) => round[index])));
  const missOverOff = median(
    Array.from({ length: MISS_ROUNDS }, (_, round) => timeMisses(path, pool, round)),
  );
  keeper.close();
  return { kind, queries: pool.length, off, on, missOverOff };
}

/** The pools one after another. */
function together(pools: readonly PoolFigures[]): Pick<PoolFigures, 'off' | 'on'> {
  const sum = (runs: Progress[]): Progress => ({
    ms: DRAWS.map((_, index) => runs.reduce((total, { ms }) => total + ms[index], 0)),
    matches: [],
  });
  return {
    off: sum(pools.map(({ off }) => off)),
    on: STORED_SHARES.map((_, index) => sum(pools.map(({ on }) => on[index]))),
  };
}

function rowsOf(kind: string, { off, on }: Pick<PoolFigures, 'off' | 'on'>): string[][] {
  return DRAWS.map((draws, index) => [
    kind,
    String(draws),
    formatNumber(off.ms[index]),
    ...on.flatMap(({ ms }) => [formatNumber(ms[index]), formatRatio(off.ms[index] / ms[index])]),
  ]);
}

export const queryIndex: DatasetExperiment = {
  name: 'query-index',
  title: 'Random draws from pools of queries, with the query index on and off',
  async run(workbench: Workbench): Promise<Findings> {
    const { path } = await workbench.store();
    const pools = POOL_KINDS.map((kind) => measurePool(path, kind, workbench.settings.recipe.seed));
    const isJudged = isFullSize(workbench.bytes);
    const gains = STORED_SHARES.flatMap((share) => [`ms, ${share * 100}% stored`, 'faster']);
    return {
      tables: [
        [
          ['pool', 'draws', 'ms, off', ...gains],
          ...pools.flatMap((pool) => rowsOf(pool.kind, pool)),
          ...rowsOf('all three', together(pools)),
        ],
      ],
      notes: [
        `The pools hold ${pools.map(({ queries }) => queries).join(', ')} queries. Each draw calls ids().`,
      ],
      targets: pools.flatMap(({ kind, off, on: [, most], missOverOff }) => [
        ratioAtLeast(
          `${kind}, 80% stored, least gain over the numbers of draws`,
          Math.min(...most.ms.map((ms, index) => off.ms[index] / ms)),
          GOALS.workloadGain,
          isJudged,
        ),
        ratioAtMost(`${kind}, misses against no cache`, missOverOff, GOALS.missOverNoCache, isJudged),
      ]),
      data: { draws: DRAWS, storedShares: STORED_SHARES, pools },
      failures: pools
        .filter(({ off, on }) => on.some(({ matches }) => matches.join() !== off.matches.join()))
        .map(({ kind }) => `${kind}: the query index changes the number of matches.`),
    };
  },
};
