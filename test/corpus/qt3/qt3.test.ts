/*
 * Runs the W3C's QT3 suite. These variables help when working on a failure:
 *
 *   QT3='fn/abs,prod/Cast*'   runs only these sets, and shows their known failures too
 *   QT3_MAX=200               shows this many failures
 *   QT3_PLAIN=1               runs without the planner
 */

import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { temporaryFolder } from '../../helpers/stores.js';
import { corpusPath, describeCorpus } from '../corpus.js';
import { failureOf } from './assertions.js';
import { readCases, type TestCase } from './catalog.js';
import { Environment, storeOfSources } from './environment.js';

const { QT3: chosenSets, QT3_MAX = '40', QT3_PLAIN } = process.env;
const wanted = new RegExp(
  `^(${(chosenSets ?? '*').replaceAll('.', '\\.').replaceAll('*', '.*').replaceAll(',', '|')})$`,
);

const knownFailures = readFileSync(new URL('known-failures.txt', import.meta.url), 'utf8')
  .split('\n')
  .flatMap((line) => /^[^#\s]+/.exec(line) ?? []);

function isShown({ name }: TestCase) {
  return Boolean(chosenSets) || !knownFailures.includes(name);
}

function tally(reasons: string[]) {
  const counts = new Map<string, number>();
  for (const reason of reasons) counts.set(reason, (counts.get(reason) ?? 0) + 1);
  return [...counts]
    .sort((a, b) => b[1] - a[1])
    .map(([reason, count]) => `${String(count).padStart(6)}  ${reason}`);
}

describeCorpus('the QT3 suite', () => {
  let applicable: TestCase[];
  const failures = new Map<TestCase, string>();

  beforeAll(async () => {
    const folder = temporaryFolder();
    execFileSync('tar', ['-xzf', corpusPath('suites/qt3.tar.gz'), '-C', folder]);
    const cases = readCases(join(folder, 'qt3'), (set) => wanted.test(set));
    applicable = cases.filter(({ exclusion }) => !exclusion);
    const catalog = await storeOfSources(applicable, join(folder, 'store'));
    for (const each of applicable) {
      try {
        const failure = failureOf(each, new Environment(catalog, each, Boolean(QT3_PLAIN)), isShown(each));
        if (failure) failures.set(each, failure);
      } catch (error) {
        failures.set(each, `cannot be set up: ${(error as Error).stack ?? JSON.stringify(error)}`);
      }
    }
    catalog.close();
    const shown = [...failures].filter(([each]) => isShown(each));
    const report = [
      ...shown
        .slice(0, Number(QT3_MAX))
        .map(([{ set, name }, failure]) => `FAIL ${set} ${name}\n${failure}\n`),
      `QT3: ${applicable.length - failures.size} of ${applicable.length} applicable cases pass`,
      ...(chosenSets
        ? tally([...failures.keys()].map(({ set }) => `fail in ${set}`))
        : tally(cases.flatMap(({ exclusion }) => (exclusion ? `excluded, because ${exclusion}` : [])))),
    ];
    process.stdout.write(`${report.join('\n')}\n`);
  });

  test('at least 98% of the applicable cases pass', () => {
    expect(applicable.length).toBeGreaterThan(chosenSets ? 0 : 24_000);
    expect(failures.size / applicable.length).toBeLessThanOrEqual(0.02);
  });

  test('exactly the known failures fail', () => {
    const failed = [...failures.keys()].map(({ name }) => name);
    const mended = applicable.filter((each) => !failures.has(each) && knownFailures.includes(each.name));
    expect(failed.filter((name) => !knownFailures.includes(name)).slice(0, 10)).toEqual([]);
    expect(mended.map(({ name }) => name)).toEqual([]);
  });
});
