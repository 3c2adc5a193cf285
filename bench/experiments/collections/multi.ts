import { mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bibliographies, DECLARATION, writeAsOneFile } from '../../datasets/record-files.js';
import { type BuiltStore, buildStore, withStore } from '../../engines/xmltape/store.js';
import { formatMegabytes, formatRatio, formatSeconds } from '../../report/format.js';
import { ratioAtMost } from '../../report/target.js';
import { median } from '../../statistics.js';
import type { Settings } from '../../workbench.js';
import type { LargeExperiment, SourcedFindings } from '../shared/experiment.js';
import { GOALS } from '../shared/goals.js';

const RECORDS = 100_000;
const ROUNDS = 3;
const DOCTYPE = '<!DOCTYPE dblp SYSTEM "absent.dtd" [ ]>\n';

interface Builds {
  label: string;
  bytes: number;
  multiMs: number;
  oneMs: number;
  multiStoreBytes: number;
  oneStoreBytes: number;
  isSameContent: boolean;
}

async function measure(label: string, roots: string[], prolog: string, workFolder: string): Promise<Builds> {
  const folder = mkdtempSync(join(workFolder, 'multi-'));
  const [multiPath, onePath] = [join(folder, 'multi.xml'), join(folder, 'one.xml')];
  writeFileSync(multiPath, roots.map((root) => prolog + root).join(''));
  writeAsOneFile(roots, onePath);
  console.error(`Building ${label}`);
  const multi: BuiltStore[] = [];
  const one: BuiltStore[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    multi.push(await buildStore(multiPath, join(folder, `multi-${round}`), { multi: true }));
    one.push(await buildStore(onePath, join(folder, `one-${round}`)));
  }
  const count = ([built]: BuiltStore[], xpath: string): number =>
    withStore(built, (store) => store.query(xpath).count());
  const msOf = (stores: BuiltStore[]): number => median(stores.map(({ build }) => build.ms));
  const builds = {
    label,
    bytes: statSync(multiPath).size,
    multiMs: msOf(multi),
    oneMs: msOf(one),
    multiStoreBytes: multi[0].build.storeBytes,
    oneStoreBytes: one[0].build.storeBytes,
    isSameContent:
      count(multi, '/*') === RECORDS && count(multi, '/*//node()') === count(one, '/*/*//node()'),
  };
  rmSync(folder, { recursive: true });
  return builds;
}

/** Indexes 100,000 records as the documents of one file, and as the children of one root. */
export const multi: LargeExperiment = {
  name: 'multi',
  title: 'Many documents in one file',
  datasets: ['dblp'],
  async run(_dataset: string, { workFolder, recipe }: Settings): Promise<SourcedFindings> {
    const records = bibliographies(RECORDS, 1, recipe.seed);
    const tiny = records.map((_, n) => `<row id="${n}">${n % 97}</row>\n`);
    const kinds = [
      await measure('records with no root', records, '', workFolder),
      await measure('documents with a declaration and a DOCTYPE', records, DECLARATION + DOCTYPE, workFolder),
      await measure('records of one element', tiny, '', workFolder),
    ];
    return {
      source: `generated with seed ${recipe.seed}`,
      tables: [
        [
          ['100,000', 'content', 'with --multi', 'under one root', 'time ratio', 'store ratio'],
          ...kinds.map(({ label, bytes, multiMs, oneMs, multiStoreBytes, oneStoreBytes }) => [
            label,
            formatMegabytes(bytes),
            formatSeconds(multiMs),
            formatSeconds(oneMs),
            formatRatio(multiMs / oneMs),
            formatRatio(multiStoreBytes / oneStoreBytes),
          ]),
        ],
      ],
      targets: kinds.map(({ label, multiMs, oneMs }) =>
        ratioAtMost(`build time of ${label} against one root`, multiMs / oneMs, GOALS.multiOverOneRoot, true),
      ),
      data: kinds,
      failures: kinds
        .filter(({ isSameContent }) => !isSameContent)
        .map(({ label }) => `${label}: the stores differ.`),
    };
  },
};
