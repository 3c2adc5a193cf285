import { mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Store } from 'xmltape';
import { pickOne } from '../arguments.js';
import { generateDocument } from '../datasets/generated.js';
import { buildStore, withStore } from '../engines/xmltape/store.js';
import { GENERATORS } from '../generators/index.js';
import type { Written } from '../generators/xml-writer.js';
import { formatMegabytes, formatSeconds } from '../report/format.js';
import { verdictOf } from '../report/target.js';
import type { Settings } from '../workbench.js';
import type { LargeExperiment, SourcedFindings } from './shared/experiment.js';

const FOUR_GIBIBYTES = 2 ** 32;

type Check = [subject: string, written: string, found: string];

function check(store: Store, recordPath: string, written: Written): Check[] {
  const count = (xpath: string, expected: number): Check => [
    `\`count(${xpath})\``,
    String(expected),
    String(store.query(xpath).count()),
  ];
  const [last] = store.query(`${recordPath}[last()]`);
  return [
    count('//*', written.elements),
    count('//@*', written.attributes),
    count(recordPath, written.records),
    ['last record', 'intact', last?.xml() === written.lastRecord ? 'intact' : 'different'],
  ];
}

async function buildAndCheck(name: string, folder: string, settings: Settings): Promise<SourcedFindings> {
  const shape = pickOne(name, GENERATORS);
  console.error(`Generating and building ${formatMegabytes(settings.hugeBytes)}`);
  const { xmlPath, origin, written } = generateDocument(shape, folder, {
    ...settings.recipe,
    bytes: settings.hugeBytes,
  });
  const built = await buildStore(xmlPath, join(folder, 'store'));
  const checks = withStore(built, (store) => check(store, shape.recordPath, written));
  const failures = checks
    .filter(([, expected, found]) => found !== expected)
    .map(([subject, expected, found]) => `${subject} is ${found}, and should be ${expected}.`);
  const { ms, peakMemoryBytes, storeBytes } = built.build;
  return {
    source: `${origin}, ${formatMegabytes(written.bytes)}`,
    tables: [
      [['check', 'written', 'found'], ...checks],
      [
        ['build time', 'peak memory', 'store'],
        [formatSeconds(ms), formatMegabytes(peakMemoryBytes), formatMegabytes(storeBytes)],
      ],
    ],
    targets: [
      {
        measure: 'counts and last record of a document over 4 GiB',
        measured: failures.length === 0 ? 'right' : 'wrong',
        goal: 'right',
        verdict: verdictOf(failures.length === 0, written.bytes > FOUR_GIBIBYTES),
      },
    ],
    data: { bytes: written.bytes, build: built.build, checks },
    failures,
  };
}

export const huge: LargeExperiment = {
  name: 'huge',
  title: 'One huge document',
  datasets: ['xmark'],
  run(name: string, settings: Settings): Promise<SourcedFindings> {
    const folder = mkdtempSync(join(settings.workFolder, 'huge-'));
    return buildAndCheck(name, folder, settings).finally(() =>
      rmSync(folder, { recursive: true, force: true }),
    );
  },
};
