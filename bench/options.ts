import { parseArgs } from 'node:util';
import { names, parseSeed, parseSize, pick } from './arguments.js';
import type { Dataset, Query } from './datasets/dataset.js';
import { DATASETS, GENERATED_DATASETS } from './datasets/index.js';
import { ownDataset } from './datasets/real.js';
import { PEERS } from './engines/index.js';
import { UsageError } from './errors.js';
import { DATASET_EXPERIMENTS, LARGE_EXPERIMENTS, SLOW_DATASET_EXPERIMENTS } from './experiments/index.js';
import type { DatasetExperiment, LargeExperiment } from './experiments/shared/experiment.js';
import { DEFAULT_SEED } from './generators/generator.js';
import type { Settings } from './workbench.js';

export interface Options extends Omit<Settings, 'workFolder'> {
  help: boolean;
  datasets: Dataset[];
  experiments: DatasetExperiment[];
  largeExperiments: LargeExperiment[];
  outFolder: string;
  append: boolean;
}

const FLAGS = {
  data: { type: 'string', default: 'xmark,dblp,treebank' },
  size: { type: 'string', default: '100MB' },
  'huge-size': { type: 'string', default: '4.5GB' },
  nodes: { type: 'string', default: '2.2e9' },
  seed: { type: 'string', default: String(DEFAULT_SEED) },
  file: { type: 'string' },
  queries: { type: 'string' },
  only: { type: 'string' },
  peers: { type: 'string', default: 'all' },
  experiments: { type: 'string' },
  'time-limit': { type: 'string', default: '30' },
  steady: { type: 'string', default: '1' },
  out: { type: 'string', default: 'bench/out/results' },
  append: { type: 'boolean', default: false },
  help: { type: 'boolean', default: false },
} as const;

type Flags = ReturnType<typeof parseArgs<{ options: typeof FLAGS }>>['values'];

export const USAGE = `Usage: npm run bench -- [options]

  --data LIST           generated: ${names(GENERATED_DATASETS)} (default ${FLAGS.data.default})
                        in the data folder: ${names(DATASETS.slice(GENERATED_DATASETS.length))}
  --size SIZE           of a generated document (default ${FLAGS.size.default})
  --huge-size SIZE      of the document of "huge" (default ${FLAGS['huge-size'].default})
  --nodes N             of the document of "billions" (default ${FLAGS.nodes.default})
  --seed N              of the generators (default ${FLAGS.seed.default})
  --file FILE           a document of your own, in place of --data
  --queries FILE        its queries, tab-separated: id, xpath, and optionally kind, count, sha256
  --only LIST           some queries, by id or by its letters, such as QX1,NX
  --peers LIST          ${names(PEERS)} (default all)
  --experiments LIST    by default: ${names(DATASET_EXPERIMENTS)}
                        on request: ${names([...SLOW_DATASET_EXPERIMENTS, ...LARGE_EXPERIMENTS])}
  --time-limit SECONDS  for one engine's first runs of one query (default ${FLAGS['time-limit'].default})
  --steady SECONDS      for timing one engine's steady state on one query, or 0 for none (default ${FLAGS.steady.default})
  --out FOLDER          for the JSON, the Markdown and the charts (default ${FLAGS.out.default})
  --append              keep the results that the folder holds, except those measured again

A LIST is names joined by commas, "all" or "none". The data folder is XMLTAPE_DATA
(default ../shared). The exit status is 1 when xmltape gives a wrong answer, and 2 for an error.`;

function parseFlags(args: string[]): Flags {
  try {
    return parseArgs({ args, options: FLAGS }).values;
  } catch (error) {
    throw new UsageError(`${(error as Error).message}\n\n${USAGE}`);
  }
}

function pickDatasets({ data, file, queries }: Flags): Dataset[] {
  if (file !== undefined && queries !== undefined) return [ownDataset(file, queries)];
  if (file === undefined && queries === undefined) return pick(data, DATASETS);
  throw new UsageError('--file and --queries go together.');
}

/** A query can be asked for by its id, or by its id without the number. */
function namesOf({ id }: Query): string[] {
  return [id, id.replace(/(?<=\D)\d.*/, '')];
}

/** A data set that has none of the listed queries is dropped. */
function keepQueries(datasets: readonly Dataset[], list: string): Dataset[] {
  const known = new Set(datasets.flatMap(({ queries }) => queries.flatMap(namesOf)));
  const wanted = pick(
    list,
    [...known].map((name) => ({ name })),
  );
  const isWanted = (query: Query): boolean => wanted.some(({ name }) => namesOf(query).includes(name));
  return datasets.flatMap((dataset) => {
    const queries = dataset.queries.filter(isWanted);
    const omittedQueries = dataset.queries.filter((query) => !isWanted(query));
    return queries.length === 0 ? [] : { ...dataset, queries, omittedQueries };
  });
}

export function parseOptions(args: string[]): Options {
  const flags = parseFlags(args);
  const timeLimitMs = Math.ceil(Number(flags['time-limit']) * 1000);
  if (!Number.isFinite(timeLimitMs) || timeLimitMs <= 0) {
    throw new UsageError('--time-limit takes a positive number of seconds.');
  }
  const steadyMs = Number(flags.steady) * 1000;
  if (!Number.isFinite(steadyMs) || steadyMs < 0)
    throw new UsageError('--steady takes a number of seconds, or 0.');
  const pipedNodes = Number(flags.nodes);
  if (!Number.isSafeInteger(pipedNodes) || pipedNodes < 1)
    throw new UsageError('--nodes takes a positive whole number.');
  const datasetExperiments = [...DATASET_EXPERIMENTS, ...SLOW_DATASET_EXPERIMENTS];
  const chosen =
    flags.experiments === undefined
      ? DATASET_EXPERIMENTS
      : pick(flags.experiments, [...datasetExperiments, ...LARGE_EXPERIMENTS]);
  const isChosen = ({ name }: { name: string }): boolean =>
    chosen.some((experiment) => experiment.name === name);
  return {
    help: flags.help,
    datasets: keepQueries(pickDatasets(flags), flags.only ?? 'all'),
    experiments: datasetExperiments.filter(isChosen),
    largeExperiments: LARGE_EXPERIMENTS.filter(isChosen),
    recipe: { bytes: parseSize(flags.size), seed: parseSeed(flags.seed) },
    hugeBytes: parseSize(flags['huge-size']),
    pipedNodes,
    peers: pick(flags.peers, PEERS),
    timeLimitMs,
    steadyMs,
    outFolder: flags.out,
    append: flags.append,
  };
}
