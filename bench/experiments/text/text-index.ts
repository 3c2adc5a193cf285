import { readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openStore } from 'xmltape';
import { type Completed, medianOf, nodeCommand, runCommand } from '../../command.js';
import { projectPath } from '../../project.js';
import { formatMegabytes, formatPercent, formatRatio, formatSeconds } from '../../report/format.js';
import type { Findings } from '../../report/report.js';
import { ratioAtMost } from '../../report/target.js';
import type { Workbench } from '../../workbench.js';
import type { DatasetExperiment } from '../shared/experiment.js';
import { GOALS } from '../shared/goals.js';

/** The later pages of the Wikipedia data repeat these, which would flatter a vocabulary. */
const DISTINCT_PAGES = 206;
const PAGE_END = '</page>';
const ROUNDS = 3;

interface Figures {
  name: string;
  sourceBytes: number;
  indexBytes: number;
  plainMs: number;
  indexedMs: number;
  peakMemoryBytes: number | undefined;
}

function writeFirstPages(xmlPath: string, path: string): string {
  const xml = readFileSync(xmlPath);
  let end = 0;
  for (let page = 0; page < DISTINCT_PAGES; page++) end = xml.indexOf(PAGE_END, end) + PAGE_END.length;
  writeFileSync(path, Buffer.concat([xml.subarray(0, end), Buffer.from('\n</mediawiki>\n')]));
  return path;
}

async function measure(name: string, xmlPath: string, storePath: string): Promise<Figures> {
  const build = (...flags: string[]): Promise<Completed> => {
    rmSync(storePath, { recursive: true, force: true });
    return runCommand(
      nodeCommand(projectPath('dist/cli/main.js'), 'index', xmlPath, '-o', storePath, ...flags),
    );
  };
  const plain: Completed[] = [];
  const indexed: Completed[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    plain.push(await build());
    indexed.push(await build('--text-index'));
  }
  const store = openStore(storePath);
  const indexBytes = store.info().tapes.textIndex;
  store.close();
  return {
    name,
    sourceBytes: statSync(xmlPath).size,
    indexBytes,
    plainMs: medianOf(plain, 'ms') as number,
    indexedMs: medianOf(indexed, 'ms') as number,
    peakMemoryBytes: medianOf(indexed, 'peakMemoryBytes'),
  };
}

/** Times the whole command with and without `--text-index`. */
export const textIndex: DatasetExperiment = {
  name: 'text-index',
  title: 'The cost of a text index',
  async run({ dataset, document, folder }: Workbench): Promise<Findings | undefined> {
    if (dataset.family !== 'wikipedia') return undefined;
    const storePath = join(folder, 'text-index');
    const firstPages = writeFirstPages(document.xmlPath, join(folder, 'first-pages.xml'));
    const first = await measure(`first ${DISTINCT_PAGES} pages`, firstPages, storePath);
    const whole = await measure('all pages', document.xmlPath, storePath);
    const rows = [first, whole].map(
      ({ name, sourceBytes, indexBytes, plainMs, indexedMs, peakMemoryBytes }) => [
        name,
        formatMegabytes(indexBytes),
        formatPercent(indexBytes / sourceBytes),
        formatSeconds(plainMs),
        formatSeconds(indexedMs),
        formatRatio(indexedMs / plainMs),
        formatMegabytes(peakMemoryBytes),
      ],
    );
    return {
      tables: [
        [
          ['input', 'text index', 'of source', 'build without', 'build with', 'with/without', 'peak memory'],
          ...rows,
        ],
      ],
      targets: [
        ratioAtMost(
          `text index against the source, ${first.name}`,
          first.indexBytes / first.sourceBytes,
          GOALS.textIndexOverSource,
          true,
        ),
        ratioAtMost(
          `build with a text index against one without, ${first.name}`,
          first.indexedMs / first.plainMs,
          GOALS.textBuildOverPlain,
          true,
        ),
      ],
      data: { first, whole },
    };
  },
};
