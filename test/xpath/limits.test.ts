import { expect, test } from 'vitest';
import { formatExpr } from '../../src/xpath/format.js';
import {
  MAX_NESTED_STEPS,
  MAX_PATH_STEPS,
  MAX_QUERY_DEPTH,
  MAX_QUERY_LENGTH,
} from '../../src/xpath/parser.js';
import { failure, parse } from './trees.js';

const nest = (open: string, close: string) => (levels: number) =>
  `${open.repeat(levels)}a${close.repeat(levels)}`;
const path = (steps: number) => `a${'/a'.repeat(steps - 1)}`;

test.each([
  ['parentheses', nest('(', ')')],
  ['predicates', nest('a[', ']')],
  ['arguments', nest('f(', ')')],
  ['unary minus', nest('-', '')],
  ['comparisons', nest('', '=1')],
  ['sums', nest('', '+1')],
  ['lists in predicates', nest('a or a and a|(a)[', ']/a')],
])('depth is limited for %s', (_, query) => {
  expect(formatExpr(parse(query(MAX_QUERY_DEPTH)))).toContain('a');
  for (const levels of [MAX_QUERY_DEPTH + 1, 4000]) {
    expect(failure(query(levels))).toMatchObject({
      code: 'LIMIT_EXCEEDED',
      message: expect.stringContaining('200 levels'),
    });
  }
});

test('a chain adds to the depth of its first operand', () => {
  expect(failure(`(1${'+1'.repeat(150)})${'*1'.repeat(150)}`).code).toBe('LIMIT_EXCEEDED');
});

test.each([' or ', ' and ', '|'])('a list joined by "%s" can be long', (operator) => {
  expect(parse(Array(10_000).fill('a').join(operator))).toHaveProperty('operands.length', 10_000);
});

test('the steps of a path are limited', () => {
  expect(parse(path(MAX_PATH_STEPS))).toHaveProperty('steps.length', MAX_PATH_STEPS);
  expect(failure(path(MAX_PATH_STEPS + 1)).code).toBe('LIMIT_EXCEEDED');
});

test('steps add up along paths that continue one another', () => {
  const half = path(MAX_NESTED_STEPS / 2);
  expect(parse(`${half}[${half}][${half}] | ${half}`).kind).toBe('union');
  expect(failure(`${half}[${half}[a]]`).code).toBe('LIMIT_EXCEEDED');
  expect(failure(`((${half})/${half})/a`).code).toBe('LIMIT_EXCEEDED');
});

test('the length of a query is limited', () => {
  expect(parse('a'.repeat(MAX_QUERY_LENGTH)).kind).toBe('path');
  expect(failure('a'.repeat(MAX_QUERY_LENGTH + 1)).code).toBe('LIMIT_EXCEEDED');
});
