import { expect, test } from 'vitest';
import { outputOf, weightCount } from '../../src/tune/cost-model.js';
import { fitNetwork } from '../../src/tune/levenberg-marquardt.js';
import { sumOver } from '../../src/tune/normal-equations.js';
import { distributeInBatches } from '../../src/tune/worker-group.js';
import { Random } from '../helpers/random.js';

const random = new Random(5);
const shape = { inputs: 3, hidden: 4 };
const firstWeights = Float64Array.from({ length: weightCount(shape) }, () => random.fraction() - 0.5);
const rows = Array.from({ length: 150 }, () => {
  const input = random.several(3, 3, () => random.fraction() * 4 - 2);
  return { input, target: Math.sin(input[0]) + 0.3 * input[1] - 0.5 * Math.tanh(input[2]) };
});
const training = { shape, firstWeights, workers: 1, mostSteps: 25, goal: 0, decay: 0.001 };

function slopesByDifferences(input: number[]) {
  const nudged = (i: number, by: number) =>
    outputOf(shape, firstWeights.with(i, firstWeights[i] + by), input);
  return Array.from(firstWeights, (_, i) => (nudged(i, 1e-6) - nudged(i, -1e-6)) / 2e-6);
}

test('the Jacobian, JᵀJ and Jᵀe match finite differences', () => {
  const jacobian = rows.map(({ input }) => slopesByDifferences(input));
  const slopes = new Float64Array(firstWeights.length);
  const errors = rows.map(({ input, target }, row) => {
    const error = target - outputOf(shape, firstWeights, input, slopes);
    for (const [i, slope] of slopes.entries()) expect(slope).toBeCloseTo(jacobian[row][i], 7);
    return error;
  });
  const sum = (term: (row: number[], index: number) => number) => jacobian.map(term).reduce((a, b) => a + b);
  const { gradient, curvature } = sumOver(rows, shape, firstWeights, true);
  for (const i of slopes.keys()) {
    expect(gradient[i]).toBeCloseTo(
      sum((row, index) => row[i] * errors[index]),
      5,
    );
    for (const j of slopes.keys())
      expect(curvature[i * slopes.length + j]).toBeCloseTo(
        sum((row) => row[i] * row[j]),
        5,
      );
  }
});

test('rows are distributed round-robin in batches', () => {
  expect(distributeInBatches([...'abcdefghi'], 3, 2).map((hand) => hand.join(''))).toEqual([
    'abgh',
    'cdi',
    'ef',
  ]);
});

test('one, two and three workers give one close fit', async () => {
  const [one, ...others] = await Promise.all(
    [1, 2, 3].map((workers) => fitNetwork(rows, { ...training, workers })),
  );
  expect(one.meanSquaredError).toBeLessThan(0.002);
  for (const { weights, steps } of others) {
    expect(steps).toBe(one.steps);
    for (const [i, weight] of weights.entries()) expect(weight).toBeCloseTo(one.weights[i], 6);
  }
});

test('training stops at its goal', async () => {
  const { meanSquaredError, steps } = await fitNetwork(rows, { ...training, goal: 0.05 });
  expect(meanSquaredError).toBeLessThanOrEqual(0.05);
  expect(steps).toBeLessThan(training.mostSteps);
});
