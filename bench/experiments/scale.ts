import { pickOne } from '../arguments.js';
import { runCommand } from '../command.js';
import { GENERATED_DATASETS } from '../datasets/index.js';
import { type BuiltStore, queryCommand } from '../engines/xmltape/store.js';
import { formatMegabytes, formatRatio, formatSeconds } from '../report/format.js';
import { isFullSize, memoryAtMost, ratioAtMost } from '../report/target.js';
import { resized, type Settings, Workbench } from '../workbench.js';
import type { LargeExperiment, SourcedFindings } from './shared/experiment.js';
import { GOALS } from './shared/goals.js';

/** A result can be large in two ways: one node as large as the document, or a great many nodes. */
const LARGE_RESULTS = [
  { xpath: '/*', form: '--xml' },
  { xpath: '//*[not(*)]', form: '--text' },
];

interface Streamed {
  name: string;
  ms: number;
  outputBytes: number;
  peakMemoryBytes?: number;
}

interface Size {
  bytes: number;
  build: BuiltStore['build'];
  streams: Streamed[];
}

async function measure(workbench: Workbench): Promise<Size> {
  const built = await workbench.store();
  const streams: Streamed[] = [];
  for (const { xpath, form } of LARGE_RESULTS) {
    console.error(`Streaming ${xpath}`);
    const { ms, outputBytes, peakMemoryBytes } = await runCommand(queryCommand(built, xpath, form));
    streams.push({ name: `streaming \`${xpath}\``, ms, outputBytes, peakMemoryBytes });
  }
  return { bytes: workbench.bytes, build: built.build, streams };
}

function rowsOf({ bytes, build, streams }: Size): string[][] {
  return [{ name: 'build', ...build, outputBytes: build.storeBytes }, ...streams].map((work) => [
    work.name,
    formatMegabytes(bytes),
    formatSeconds(work.ms),
    formatMegabytes(work.peakMemoryBytes),
    formatMegabytes(work.outputBytes),
    formatRatio(work.outputBytes / bytes),
  ]);
}

export const scale: LargeExperiment = {
  name: 'scale',
  title: 'A document ten times as large',
  datasets: ['xmark', 'irregular'],
  async run(name: string, settings: Settings): Promise<SourcedFindings> {
    const dataset = pickOne(name, GENERATED_DATASETS);
    const base = await Workbench.use(dataset, settings, measure);
    const large = await Workbench.use(dataset, resized(settings, settings.recipe.bytes * 10), measure);
    const isJudged = isFullSize(base.bytes);
    const at = `at ${formatMegabytes(large.bytes)}`;
    return {
      source: `generated with seed ${settings.recipe.seed}`,
      tables: [
        [
          ['work', 'document', 'time', 'peak memory', 'output', 'output/source'],
          ...rowsOf(base),
          ...rowsOf(large),
        ],
      ],
      targets: [
        ratioAtMost(
          `build time ${at} against ${formatMegabytes(base.bytes)}`,
          large.build.ms / base.build.ms,
          GOALS.tenfoldBuildTime,
          isJudged,
        ),
        memoryAtMost(
          `peak memory of the build ${at}`,
          large.build.peakMemoryBytes,
          GOALS.buildMemoryBytes,
          isJudged,
        ),
        ...large.streams.map((stream) =>
          memoryAtMost(
            `peak memory of ${stream.name} ${at}`,
            stream.peakMemoryBytes,
            GOALS.streamMemoryBytes,
            isJudged,
          ),
        ),
      ],
      data: { base, large },
    };
  },
};
