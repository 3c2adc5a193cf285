/** How many times faster than its peers xmltape should be, and whether it was. */
import { type Dataset, isStructural, type Query } from '../../datasets/dataset.js';
import type { Mode } from '../../engines/engine.js';
import { ratioAtLeast, type Target } from '../../report/target.js';
import { type Heat, type Period, RUNS_3_TO_9, RUNS_6_TO_15, STEADY_STATE, summarise } from './comparison.js';

export interface QuerySet {
  name: string;
  has(query: Query): boolean;
}

interface SpeedGoal {
  set: QuerySet;
  mode: Mode;
  period: Period;
  /** The faster of these peers sets the time to beat on each query. */
  against: readonly string[];
  geometricMean?: number;
  median?: number;
  minimum?: number;
}

const ALL: QuerySet = { name: 'all', has: () => true };
const STRUCTURAL: QuerySet = { name: 'structural', has: isStructural };
const EVERYDAY: QuerySet = { name: 'everyday', has: ({ kind }) => kind === 'everyday' };
const NOT_EVERYDAY: QuerySet = { name: 'structural and value', has: (query) => !EVERYDAY.has(query) };
const VALUES: QuerySet = {
  name: 'value and navigation',
  has: ({ kind }) => kind === 'value' || kind === 'navigation',
};

/** VX3 searches most of the document's prose, which is the work of a text index. */
const VALUES_BUT_VX3: QuerySet = {
  name: 'value and navigation (not VX3)',
  has: (query) => VALUES.has(query) && query.id !== 'VX3',
};

const BOTH_PEERS = ['basex', 'pugixml'];
const EARLY_IDS = { mode: 'ids', period: RUNS_6_TO_15, against: BOTH_PEERS } as const;
const STEADY_IDS = { mode: 'ids', period: STEADY_STATE, against: BOTH_PEERS } as const;
const RECORD_GOAL = {
  mode: 'text',
  period: RUNS_3_TO_9,
  against: ['pugixml'],
  geometricMean: 10,
  minimum: 1.5,
} as const;

/** The keys are the families of the data sets. */
const SPEED_GOALS: Readonly<Record<string, readonly SpeedGoal[]>> = {
  xmark: [
    { ...EARLY_IDS, set: STRUCTURAL, geometricMean: 40, minimum: 2 },
    { ...EARLY_IDS, set: VALUES_BUT_VX3, median: 10, minimum: 3 },
    { ...STEADY_IDS, set: STRUCTURAL, geometricMean: 40, minimum: 5 },
    { ...STEADY_IDS, set: VALUES, geometricMean: 5, minimum: 1 },
  ],
  dblp: [
    { ...RECORD_GOAL, set: EVERYDAY },
    { ...STEADY_IDS, set: STRUCTURAL, geometricMean: 40 },
    { ...STEADY_IDS, set: NOT_EVERYDAY, geometricMean: 40 },
  ],
  treebank: [
    { ...STEADY_IDS, set: STRUCTURAL, geometricMean: 5 },
    { ...STEADY_IDS, set: ALL, geometricMean: 5 },
  ],
  dictionary: [{ ...RECORD_GOAL, set: EVERYDAY }],
  osm: [{ ...RECORD_GOAL, set: ALL }],
};

const STATISTICS = [
  ['geometricMean', 'geometric mean'],
  ['median', 'median'],
  ['minimum', 'minimum'],
] as const;

/** The sets that a report summarises: all the queries, and each set of a goal that has only some of them. */
export function setsOf({ family = '', queries }: Dataset): QuerySet[] {
  const sets = new Set(SPEED_GOALS[family]?.map(({ set }) => set));
  return [...[...sets].filter(({ has }) => queries.some(has) && !queries.every(has)), ALL];
}

/**
 * A goal is listed if the run has its mode and period, and some of its queries. It is judged only on a document
 * of full size, with all of its peers, and with a ratio for every one of its queries unless xmltape failed.
 */
export function speedTargets(
  dataset: Dataset,
  mode: Mode,
  heats: readonly Heat[],
  isFullSize: boolean,
): Target[] {
  return (SPEED_GOALS[dataset.family ?? ''] ?? []).flatMap((goal) => {
    const { set, period, against } = goal;
    const members = heats.filter(({ query }) => set.has(query));
    if (goal.mode !== mode || members.length === 0) return [];
    if (period === STEADY_STATE && members.every(({ ours }) => ours.steadyMs === undefined)) return [];
    const summary = summarise(members, period, against);
    const isJudged =
      isFullSize &&
      !dataset.omittedQueries?.some(set.has) &&
      against.every((peer) => members[0].peers.some(({ name }) => name === peer)) &&
      (summary?.queries ?? members.length) === members.length;
    const measure = `${set.name} queries, ${mode}, ${period.name}, against ${against.join(' or ')}`;
    return STATISTICS.flatMap(([key, label]) => {
      const least = goal[key];
      return least === undefined ? [] : ratioAtLeast(`${measure}, ${label}`, summary?.[key], least, isJudged);
    });
  });
}
