import { expect, test } from 'vitest';
import { parseOptions } from '../../bench/options.js';

const queryIds = (...args) => parseOptions(args).queries.map(({ id }) => id);

test('the default is the structural queries', () => {
  expect(queryIds().join(' ')).toBe('QX1 QX2 QX3 QX4 QX5 QX6a QX6b QX7 QX8');
});

test('--only reaches into every set', () => {
  expect(queryIds('--only', 'NX2,QX1')).toEqual(['NX2', 'QX1']);
});

test('--peers none leaves xmltape alone', () => {
  expect(parseOptions(['--peers', 'none']).peers).toEqual([]);
});

test('an unknown name is refused with the choices', () => {
  expect(() => parseOptions(['--sets', 'values'])).toThrow('structural, value, navigation');
});
