import { expect, test } from 'vitest';
import { parseSize } from '../../bench/arguments.js';
import { parseQueryFile } from '../../bench/datasets/query-file.js';
import { parseOptions } from '../../bench/options.js';

const names = (choices) => choices.map(({ name }) => name);

test('the default run is on generated data, and leaves out the largest experiments', () => {
  const options = parseOptions([]);
  expect(names(options.datasets)).toEqual(['xmark', 'dblp', 'treebank']);
  expect(options.largeExperiments).toEqual([]);
});

test('--only keeps the data sets that have those queries, and notes the queries left out', () => {
  const { datasets } = parseOptions(['--only', 'NT,QT1']);
  expect(datasets).toMatchObject([
    { name: 'treebank', queries: [{ id: 'QT1' }, { id: 'NT1' }, { id: 'NT2' }] },
  ]);
  expect(datasets[0].omittedQueries).toHaveLength(7);
});

test('--peers none leaves xmltape alone', () => {
  expect(parseOptions(['--peers', 'none']).peers).toEqual([]);
});

test('an unknown name is refused with the choices', () => {
  expect(() => parseOptions(['--experiments', 'peer'])).toThrow('build, peers');
});

test('a file needs its queries', () => {
  expect(() => parseOptions(['--file', 'a.xml'])).toThrow('go together');
});

test('a size has a decimal or a binary unit', () => {
  expect([parseSize('100MB'), parseSize('4.5GiB')]).toEqual([1e8, 4.5 * 2 ** 30]);
  expect(() => parseSize('100')).toThrow('not a size');
});

test('a query file may give answers for some of its queries', () => {
  const { queries, answers } = parseQueryFile('id\tcount\txpath\nA\t0\t//a\nB\t\t//b\n');
  expect(queries.map(({ xpath }) => xpath)).toEqual(['//a', '//b']);
  expect([...answers]).toEqual([['A', { count: 0 }]]);
});
