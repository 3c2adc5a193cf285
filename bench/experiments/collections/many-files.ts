import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { bibliographies, writeAsFiles, writeAsOneFile } from '../../datasets/record-files.js';
import { type BuiltStore, buildStore, withStore } from '../../engines/xmltape/store.js';
import { formatMegabytes, formatRatio, formatSeconds } from '../../report/format.js';
import type { Findings } from '../../report/report.js';
import { ratioAtMost } from '../../report/target.js';
import { median } from '../../statistics.js';
import type { Settings } from '../../workbench.js';
import { GOALS } from '../shared/goals.js';

const FILES = 10_000;
const RECORDS_PER_FILE = [1, 8];
const ROUNDS = 3;

interface Builds {
  label: string;
  bytes: number;
  manyMs: number;
  oneMs: number;
  isSameContent: boolean;
}

async function measure(recordsEach: number, { workFolder, recipe }: Settings): Promise<Builds> {
  const folder = mkdtempSync(join(workFolder, 'files-'));
  const roots = bibliographies(FILES, recordsEach, recipe.seed);
  writeAsFiles(roots, join(folder, 'many'));
  writeAsOneFile(roots, join(folder, 'one.xml'));
  const { size: bytes } = statSync(join(folder, 'one.xml'));
  const label = `${FILES.toLocaleString('en-US')} files of ${Math.round(bytes / FILES)} bytes`;
  console.error(`Building ${label}`);
  const many: BuiltStore[] = [];
  const one: BuiltStore[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    many.push(await buildStore(join(folder, 'many'), join(folder, `many-store-${round}`)));
    one.push(await buildStore(join(folder, 'one.xml'), join(folder, `one-store-${round}`)));
  }
  const nodesIn = ([built]: BuiltStore[]): number =>
    withStore(built, (store) => store.query('//dblp//node()').count());
  const isSameContent = nodesIn(many) === nodesIn(one);
  const msOf = (stores: BuiltStore[]): number => median(stores.map(({ build }) => build.ms));
  rmSync(folder, { recursive: true });
  return { label, bytes, manyMs: msOf(many), oneMs: msOf(one), isSameContent };
}

/** Indexes a folder of small files, and one file that holds all their root elements. */
export async function manyFiles(settings: Settings): Promise<Findings> {
  const sizes: Builds[] = [];
  for (const recordsEach of RECORDS_PER_FILE) sizes.push(await measure(recordsEach, settings));
  return {
    tables: [
      [
        ['build', 'content', 'as files', 'as one file', 'files/one'],
        ...sizes.map(({ label, bytes, manyMs, oneMs }) => [
          label,
          formatMegabytes(bytes),
          formatSeconds(manyMs),
          formatSeconds(oneMs),
          formatRatio(manyMs / oneMs),
        ]),
      ],
    ],
    targets: sizes.map(({ label, manyMs, oneMs }) =>
      ratioAtMost(`build time of ${label} against one file`, manyMs / oneMs, GOALS.manyFilesOverOne, true),
    ),
    data: sizes,
    failures: sizes
      .filter(({ isSameContent }) => !isSameContent)
      .map(({ label }) => `${label}: the stores differ.`),
  };
}
