import { expect, test } from 'vitest';
import { runsToFill } from '../../bench/budget.js';
import { geometricMean, median } from '../../bench/statistics.js';

test('the median sorts by value, and averages the middle pair', () => {
  expect(median([10, 9, 100])).toBe(10);
  expect(median([4, 1, 2, 30])).toBe(3);
});

test('in the geometric mean, a loss cancels an equal gain', () => {
  expect(geometricMean([8, 1 / 8])).toBeCloseTo(1);
  expect(geometricMean([2, 50])).toBeCloseTo(10);
});

test('a query slower than the budget still runs once', () => {
  expect(runsToFill(1000, 4)).toBe(250);
  expect(runsToFill(1000, 9000)).toBe(1);
});
