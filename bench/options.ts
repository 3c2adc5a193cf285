import { parseArgs } from 'node:util';
import type { Dataset, Query } from './datasets/dataset.js';
import { DATASETS } from './datasets/index.js';
import type { Engine } from './engines/engine.js';
import { PEERS } from './engines/index.js';
import { UsageError } from './errors.js';
import type { Experiment } from './experiments/experiment.js';
import { EXPERIMENTS } from './experiments/index.js';

export interface Options {
  help: boolean;
  dataset: Dataset;
  queries: Query[];
  peers: Engine[];
  experiments: Experiment[];
  timeLimitMs: number;
  jsonPath: string;
}

const FLAGS = {
  data: { type: 'string', default: DATASETS[0].name },
  sets: { type: 'string' },
  only: { type: 'string' },
  peers: { type: 'string', default: 'all' },
  experiments: { type: 'string', default: 'all' },
  'time-limit': { type: 'string', default: '60' },
  json: { type: 'string', default: 'bench/out/results.json' },
  help: { type: 'boolean', default: false },
} as const;

function names(choices: readonly { name: string }[]): string {
  return choices.map(({ name }) => name).join(', ');
}

export const USAGE = `Usage: npm run bench -- [options]

  --data NAME           ${names(DATASETS)} (default ${FLAGS.data.default})
  --sets LIST           query sets, such as value,navigation (default: the data set's first)
  --only LIST           queries of any set, such as QX1,QX2
  --peers LIST          ${names(PEERS)} (default all)
  --experiments LIST    ${names(EXPERIMENTS)} (default all)
  --time-limit SECONDS  for one peer on one query, warming included (default ${FLAGS['time-limit'].default})
  --json FILE           where the report goes (default ${FLAGS.json.default})

A LIST is names joined by commas, "all" or "none". Real documents are read under XMLTAPE_DATA
(default ../shared). The exit status is 1 when xmltape gives a wrong answer, and 2 for an error.`;

function pickOne<Choice extends { name: string }>(name: string, choices: readonly Choice[]): Choice {
  const choice = choices.find((candidate) => candidate.name === name);
  if (!choice) throw new UsageError(`There is no "${name}". Choose from ${names(choices)}.`);
  return choice;
}

function pick<Choice extends { name: string }>(list: string, choices: readonly Choice[]): Choice[] {
  if (list === 'all') return [...choices];
  if (list === 'none') return [];
  return [...new Set(list.split(','))].map((name) => pickOne(name, choices));
}

function pickQueries(dataset: Dataset, setList?: string, idList?: string): Query[] {
  const sets = Object.entries(dataset.querySets).map(([name, queries]) => ({ name, queries }));
  const defaultSets = idList === undefined ? sets[0].name : 'all';
  const queries = pick(setList ?? defaultSets, sets).flatMap((set) => set.queries);
  const byId = queries.map((query) => ({ name: query.id, query }));
  return pick(idList ?? 'all', byId).map(({ query }) => query);
}

function parseFlags(args: string[]): ReturnType<typeof parseArgs<{ options: typeof FLAGS }>>['values'] {
  try {
    return parseArgs({ args, options: FLAGS }).values;
  } catch (error) {
    throw new UsageError(`${(error as Error).message}\n\n${USAGE}`);
  }
}

export function parseOptions(args: string[]): Options {
  const flags = parseFlags(args);
  const dataset = pickOne(flags.data, DATASETS);
  const timeLimitMs = Number(flags['time-limit']) * 1000;
  if (!Number.isFinite(timeLimitMs) || timeLimitMs <= 0) {
    throw new UsageError('--time-limit takes a positive number of seconds.');
  }
  return {
    help: flags.help,
    dataset,
    queries: pickQueries(dataset, flags.sets, flags.only),
    peers: pick(flags.peers, PEERS),
    experiments: pick(flags.experiments, EXPERIMENTS),
    timeLimitMs,
    jsonPath: flags.json,
  };
}
