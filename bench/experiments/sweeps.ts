import type { Query } from '../datasets/dataset.js';
import { generatedDataset } from '../datasets/generated.js';
import { formatMegabytes, formatNumber } from '../report/format.js';
import type { Findings } from '../report/report.js';
import { resized, Workbench } from '../workbench.js';
import type { DatasetExperiment, SourcedFindings } from './shared/experiment.js';
import { disagreements, isMeasured, runTrial, STRATEGIES, seriesOf, type Trial } from './shared/trial.js';

const BUFFER_PAGES = [4, 16, 64, 256, 1024, 4096];
const DEFAULT_PAGE_SIZE = 4096;
const PAGE_SIZES = [1024, DEFAULT_PAGE_SIZE, 16_384, 65_536];
const PAGE_SWEEP_BUFFER_BYTES = 2 ** 20;
const DOCUMENT_SHARES = [1 / 8, 1 / 4, 1 / 2, 1];
const DOCUMENT_SWEEP_BUFFER_SHARE = 0.01;

/** One value of the swept parameter, with a trial for each swept query. */
interface Step {
  label: string;
  trials: Trial[];
}

/** As in the paper: the descendant path with the large result, and the first descendant twig. */
function sweptQueries({ dataset: { queries } }: Workbench): Query[] {
  const path = queries.findLast(({ kind }) => kind === 'ad-path');
  return [path ?? [], queries.find(({ kind }) => kind === 'ad-twig') ?? []].flat();
}

async function runStep(
  label: string,
  workbench: Workbench,
  bufferPages: number,
  pageSize = DEFAULT_PAGE_SIZE,
): Promise<Step> {
  const built = await workbench.store(pageSize === DEFAULT_PAGE_SIZE ? {} : { pageSize });
  const { timeLimitMs } = workbench.settings;
  return {
    label,
    trials: sweptQueries(workbench).map((query) => runTrial(built, query, timeLimitMs, bufferPages)),
  };
}

function cellsOf({ attempts }: Trial): string[] {
  return attempts.map((attempt) => {
    if (isMeasured(attempt)) return `${formatNumber(attempt.ms)} / ${attempt.physicalReads}`;
    return attempt === 'not applicable' ? '-' : attempt;
  });
}

function findingsOf({ name, title }: DatasetExperiment, xTitle: string, steps: readonly Step[]): Findings {
  const byQuery = steps[0].trials.map((_, query) => steps.map(({ trials }) => trials[query]));
  const rows = byQuery.flatMap((trials) =>
    trials.map((trial, step) => [trial.id, steps[step].label, ...cellsOf(trial)]),
  );
  const panels = byQuery.flatMap((trials) => [
    { title: `${trials[0].id}: warm time in ms`, series: seriesOf(trials, 'ms') },
    { title: `${trials[0].id}: physical reads`, series: seriesOf(trials, 'physicalReads') },
  ]);
  return {
    tables: [[['query', xTitle, ...STRATEGIES], ...rows]],
    notes: ['Each cell is the warm time in ms / the physical reads from an empty buffer.'],
    charts: [{ kind: 'lines', name, title, xTitle, xLabels: steps.map(({ label }) => label), panels }],
    data: { strategies: STRATEGIES, steps },
    failures: disagreements(byQuery.flat()),
  };
}

export const bufferSize: DatasetExperiment = {
  name: 'buffer-size',
  title: 'Varying the buffer size',
  async run(workbench: Workbench): Promise<Findings | undefined> {
    if (sweptQueries(workbench).length === 0) return undefined;
    const steps: Step[] = [];
    for (const pages of BUFFER_PAGES) steps.push(await runStep(String(pages), workbench, pages));
    return findingsOf(this, 'buffer pages', steps);
  },
};

export const pageSize: DatasetExperiment = {
  name: 'page-size',
  title: 'Varying the page size, with a buffer of 1 MiB',
  async run(workbench: Workbench): Promise<Findings | undefined> {
    if (sweptQueries(workbench).length === 0) return undefined;
    const steps: Step[] = [];
    for (const size of PAGE_SIZES) {
      steps.push(await runStep(`${size / 1024} KiB`, workbench, PAGE_SWEEP_BUFFER_BYTES / size, size));
    }
    return findingsOf(this, 'page size', steps);
  },
};

export const documentSize: DatasetExperiment = {
  name: 'document-size',
  title: 'Varying the document size, with a buffer of 1% of it',
  async run(workbench: Workbench): Promise<SourcedFindings | undefined> {
    const { dataset, settings } = workbench;
    if (!dataset.shape || sweptQueries(workbench).length === 0) return undefined;
    const measure = (sized: Workbench): Promise<Step> => {
      const pages = Math.max(
        BUFFER_PAGES[0],
        Math.round((sized.bytes * DOCUMENT_SWEEP_BUFFER_SHARE) / DEFAULT_PAGE_SIZE),
      );
      return runStep(formatMegabytes(sized.bytes), sized, pages);
    };
    const generated = generatedDataset(dataset.shape, dataset.queries);
    const steps: Step[] = [];
    for (const share of DOCUMENT_SHARES) {
      const isAtHand = share === 1 && dataset.name === generated.name;
      const sized = resized(settings, settings.recipe.bytes * share);
      steps.push(await (isAtHand ? measure(workbench) : Workbench.use(generated, sized, measure)));
    }
    return {
      ...findingsOf(this, 'document size', steps),
      source: `generated with seed ${settings.recipe.seed}`,
    };
  },
};
