import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { alternativesFor, planTwig } from '../../src/query/twig/planner.js';
import { encodeManifest, readManifest, type SavedModel } from '../../src/storage/commit/manifest.js';
import { Catalog } from '../../src/store/catalog.js';
import { calibrate } from '../../src/tune/calibrate.js';
import { sampleTwig, seededRandom } from '../../src/tune/sample-twigs.js';
import { formatAfterSlash } from '../../src/xpath/format.js';
import { Random } from '../helpers/random.js';
import { buildStore, openTestStore } from '../helpers/stores.js';

const random = new Random(3);
const some = (names: string, inner = () => '') =>
  [...names].map((name) => (random.chance(0.6) ? `<${name}>${inner()}</${name}>` : '')).join('');
const records = random.several(3000, 3000, () => `<r>${some('abcd', () => some('wxyz'))}</r>`);
const path = await buildStore(`<all>${records.join('')}</all>`);
const catalog = Catalog.open(path, {});
const { part } = catalog.parts[0].tree;
const draw = seededRandom(2);
const twigs = random.several(60, 60, () => sampleTwig(part, draw));

/** The twigs as if they had been timed on a machine where `timeOf` holds. */
function timed(timeOf: (strategy: string, isBuiltInChoice: boolean, cost: number) => number) {
  return twigs
    .map((twig) => {
      const task = { part, twig, needsIds: true };
      const chosen = planTwig(task, 'auto').strategy;
      const plans = alternativesFor(task).map(({ strategy, features, cost }) => ({
        strategy,
        features,
        ms: timeOf(strategy, strategy === chosen, cost) / 1e6,
      }));
      return [{ task, plans }];
    })
    .filter(([{ plans }]) => plans.length > 0);
}

test('a model is dropped when the formula is right', async () => {
  const calibration = await calibrate(
    timed((_, isBuiltInChoice, cost) => cost * (isBuiltInChoice ? 0.5 : 1)),
  );
  expect(calibration).toMatchObject({ model: undefined, report: { isKept: false } });
});

test('a model is kept when the formula is wrong, and changes plans but no result', async () => {
  const calibration = await calibrate(timed((strategy, _, cost) => (strategy === 'dfs' ? cost / 100 : cost)));
  expect(calibration?.report.isKept).toBe(true);
  expect(calibration?.report.calibratedMs).toBeLessThan(Number(calibration?.report.builtInMs) / 2);

  const answers = (model?: SavedModel) => {
    writeFileSync(join(path, 'manifest.xmltape'), encodeManifest({ ...readManifest(path), model }));
    const store = openTestStore(path);
    const results = twigs.map((twig) => [
      store.query(formatAfterSlash(twig)).ids().join(),
      store.stats.strategy,
    ]);
    return {
      ids: results.map(([ids]) => ids),
      byDfs: results.filter(([, strategy]) => strategy === 'dfs').length,
    };
  };
  const model = calibration?.model as SavedModel;
  const [before, after] = [answers(), answers(model)];
  expect(after.ids).toEqual(before.ids);
  expect(before.ids.filter(Boolean).length).toBeGreaterThan(30);
  expect(after.byDfs).toBeGreaterThan(before.byDfs + 5);
  expect(answers({ ...model, version: 0 })).toEqual(before);
  expect(answers({ ...model, weights: model.weights.map(() => 1e308) }).ids).toEqual(before.ids);
});

test('too few twigs give no model', async () => {
  expect(await calibrate(timed((_, __, cost) => cost).slice(0, 3))).toBeUndefined();
});
