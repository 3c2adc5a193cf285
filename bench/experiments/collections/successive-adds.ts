import { mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { addDocuments, buildIndex } from 'xmltape';
import { SHORT_BUDGET } from '../../budget.js';
import type { Query } from '../../datasets/dataset.js';
import { DBLP_QUERIES } from '../../datasets/queries.js';
import { bibliographies, writeAsFiles } from '../../datasets/record-files.js';
import { attemptQuery, type Measurement } from '../../engines/xmltape/query.js';
import { withStore } from '../../engines/xmltape/store.js';
import { formatMegabytes, formatNumber, formatRatio } from '../../report/format.js';
import type { Findings } from '../../report/report.js';
import { ratioAtMost } from '../../report/target.js';
import { geometricMean, median } from '../../statistics.js';
import type { Settings } from '../../workbench.js';
import { GOALS } from '../shared/goals.js';

const ADDS = 200;
const RECORDS_PER_FILE = 200;

interface Add {
  ms: number;
  parts: number;
}

interface Pair {
  id: string;
  added: Measurement;
  fresh: Measurement;
  ratio: number;
}

async function addOneByOne([first, ...others]: readonly string[], path: string): Promise<Add[]> {
  await buildIndex(first, path);
  const adds: Add[] = [];
  for (const file of others) {
    const start = performance.now();
    await addDocuments(path, file);
    adds.push({ ms: performance.now() - start, parts: withStore({ path }, (store) => store.info().parts) });
  }
  return adds;
}

function timeOn(path: string, { id, xpath }: Query, timeLimitMs: number): Measurement {
  const attempt = withStore({ path }, (store) =>
    attemptQuery(store, xpath, { strategy: 'auto', budget: SHORT_BUDGET, timeLimitMs }),
  );
  if (typeof attempt === 'string') throw new Error(`${id}: ${attempt}.`);
  return attempt;
}

/** Queries a store that grew by one file at a time, and one that was built from the same files at once. */
export async function successiveAdds({ workFolder, recipe, timeLimitMs }: Settings): Promise<Findings> {
  const folder = mkdtempSync(join(workFolder, 'adds-'));
  const [addedPath, freshPath] = [join(folder, 'added'), join(folder, 'fresh')];
  const files = writeAsFiles(bibliographies(ADDS + 1, RECORDS_PER_FILE, recipe.seed), join(folder, 'files'));
  console.error(`Adding ${ADDS} files, one at a time`);
  const adds = await addOneByOne(files, addedPath);
  await buildIndex(files, freshPath);
  const { sourceBytes, parts } = withStore({ path: addedPath }, (store) => store.info());
  console.error('Timing queries on both stores');
  const pairs = DBLP_QUERIES.map((query): Pair => {
    const [added, fresh] = [addedPath, freshPath].map((path) => timeOn(path, query, timeLimitMs));
    return { id: query.id, added, fresh, ratio: added.ms / fresh.ms };
  });
  rmSync(folder, { recursive: true });

  const ratios = pairs.map(({ ratio }) => ratio);
  const addMs = adds.map(({ ms }) => ms);
  const measure = `query time after ${ADDS} adds against a fresh build`;
  return {
    tables: [
      [
        ['query', 'matches', `ms after ${ADDS} adds`, 'ms on a fresh build', 'added/fresh'],
        ...pairs.map(({ id, added, fresh, ratio }) => [
          id,
          String(added.count),
          formatNumber(added.ms),
          formatNumber(fresh.ms),
          formatRatio(ratio),
        ]),
      ],
    ],
    notes: [
      `The adds left ${formatMegabytes(sourceBytes)} in ${parts} parts, and never made more than ${Math.max(...adds.map((add) => add.parts))}.`,
      `The median add took ${formatNumber(median(addMs))} ms, and the slowest ${formatNumber(Math.max(...addMs))} ms.`,
    ],
    targets: [
      ratioAtMost(`${measure}, geometric mean`, geometricMean(ratios), GOALS.addedOverFresh, true),
      ratioAtMost(`${measure}, worst query`, Math.max(...ratios), GOALS.addedOverFresh, true),
    ],
    data: { sourceBytes, adds, queries: pairs },
    failures: pairs
      .filter(({ added, fresh }) => added.fingerprint !== fresh.fingerprint)
      .map(({ id }) => `${id}: the two stores give different matches.`),
  };
}
