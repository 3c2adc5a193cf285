import { expect, test } from 'vitest';
import { regretOf } from '../../bench/experiments/planner.js';
import { disagreements } from '../../bench/experiments/shared/trial.js';
import { drawDotChart } from '../../bench/report/dot-chart.js';
import { logScale } from '../../bench/report/log-scale.js';
import { withEntry } from '../../bench/report/report.js';
import { formatMarkdownTable } from '../../bench/report/table.js';
import { ratioAtLeast, ratioAtMost } from '../../bench/report/target.js';

test('a repeated experiment replaces only its own entry', () => {
  const entry = (dataset, data) => ({ experiment: 'build', dataset, data });
  const report = [entry('a', 1), entry('b', 2), entry('a', 3)].reduce(withEntry, { entries: [] });
  expect(report.entries).toEqual([entry('a', 3), entry('b', 2)]);
});

test('a target is missed without a figure, and is not judged outside its conditions', () => {
  expect(ratioAtLeast('', 40, 40, true).verdict).toBe('met');
  expect(ratioAtMost('', 1.6, 1.57, true).verdict).toBe('MISSED');
  expect(ratioAtMost('', undefined, 1, true).verdict).toBe('MISSED');
  expect(ratioAtLeast('', 99, 40, false).verdict).toBe('not judged');
});

test('the planner is held to the best strategy that answered', () => {
  expect(regretOf({ attempts: [{ ms: 6 }, { ms: 9 }, 'timed out', { ms: 2 }] })).toBe(3);
  expect(regretOf({ attempts: [{ ms: 6 }, 'not applicable'] })).toBeUndefined();
});

test('strategies must give the same matches', () => {
  const trial = (id, ...prints) => ({ id, attempts: prints.map((fingerprint) => ({ fingerprint })) });
  expect(disagreements([trial('A', 'x', 'x'), trial('B', 'x', 'y')])).toEqual([expect.stringContaining('B')]);
});

test('a log scale spans whole decades', () => {
  const scale = logScale([0.03, null, 0, 7], 0, 300);
  expect(scale.ticks).toEqual([0.01, 0.1, 1, 10]);
  expect([scale.position(0), scale.position(1)]).toEqual([0, 200]);
});

test('a chart escapes its text, and skips missing figures', () => {
  const rows = [{ label: 'a<b', note: '' }];
  const svg = drawDotChart({ title: '', noteHeading: '', rows, series: [{ name: 's', values: [null] }] }, '');
  expect(svg).toContain('a&lt;b');
  expect(svg).not.toMatch(/NaN|Infinity/);
});

test('a Markdown cell may hold a bar', () => {
  expect(formatMarkdownTable([['a|b', 'c']])).toBe('| a\\|b | c |\n| --- | --: |');
});
