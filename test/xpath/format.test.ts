import { expect, test } from 'vitest';
import type { Expr, NodeTest, PathExpr, Step } from '../../src/xpath/ast.js';
import { formatExpr, formatName, formatSteps } from '../../src/xpath/format.js';
import { AXES } from '../../src/xpath/grammar.js';
import { Random } from '../helpers/random.js';
import { parse, withoutSpans } from './trees.js';

test.each([
  ['/child::a/descendant-or-self::node()/attribute::b', '/a//@b'],
  ['self::node()/parent::node()/self::node()[1]', './../self::node()[1]'],
  [
    'descendant-or-self::node()/a/descendant-or-self::node()',
    'descendant-or-self::node()/a/descendant-or-self::node()',
  ],
  ['p:a/p:*/*:a/Q{}a/Q{}*', 'Q{urn:p}a/Q{urn:p}*/*:a/a/Q{}*'],
  ['((1+2))*3+(4*5)', '(1 + 2) * 3 + 4 * 5'],
  ['(1-2)-(3-4)', '1 - 2 - (3 - 4)'],
  ['(a)[1]/b|($v)[1]|(a|b)/c', '(a)[1]/b | $v[1] | (a | b)/c'],
  ['(a=(/))or(/)', 'a = (/) or /'],
  ['f("a","\'",1.50)', `f('a', "'", 1.5)`],
])('%s is written %s', (query, canonical) => {
  expect(formatExpr(parse(query))).toBe(canonical);
});

test.each([
  [true, 'true()'],
  [false, 'false()'],
  [Number.NaN, '(0 div 0)'],
  [Number.POSITIVE_INFINITY, '(1 div 0)'],
  [Number.NEGATIVE_INFINITY, '(-1 div 0)'],
  [-2, '-2'],
  [-0, '-0'],
  [`'a"b`, `concat("'", 'a"b')`],
])('the value %s, which has no literal, is written %s', (value, text) => {
  const left: Expr = { kind: 'literal', value: 1 };
  const right: Expr = { kind: 'literal', value };
  expect(formatExpr({ kind: 'arithmetic', operator: 'div', left, right })).toBe(`1 div ${text}`);
});

test('steps are written as a relative path', () => {
  expect(formatSteps((parse('/a[b]//@c') as PathExpr).steps)).toBe('a[b]//@c');
  expect(formatSteps([])).toBe('.');
});

test('a name is written without a prefix', () => {
  expect(formatName('', 'a')).toBe('a');
  expect(formatName('urn:p', 'a')).toBe('Q{urn:p}a');
  expect(formatName('urn:{p}', 'a')).toBe("*:a[namespace-uri() = 'urn:{p}']");
});

const NAMES = ['a', 'b-', 'c.d', 'div', 'or', 'and', 'mod', 'text', 'node', 'child', 'for', 'Q', 'é', '𠮷'];
const NO_SPAN = { start: 0, end: 0 };

function randomTest(random: Random): NodeTest {
  if (random.chance(0.35)) return { kind: random.pick(['node', 'node', 'text', 'comment'] as const) };
  if (random.chance(0.1))
    return { kind: 'processing-instruction', target: random.pick([undefined, '', 'x']) };
  const uri = random.pick(['', '', undefined, 'http://x/y']);
  return { kind: 'name', uri, local: random.chance(0.2) ? undefined : random.pick(NAMES), ...NO_SPAN };
}

function randomExpr(random: Random, depth: number): Expr {
  const child = () => randomExpr(random, depth - 1);
  const step = (): Step => ({
    axis: random.pick(random.chance(0.5) ? AXES : (['child', 'descendant-or-self'] as const)),
    test: randomTest(random),
    predicates: depth > 0 && random.chance(0.2) ? random.several(1, 2, child) : [],
  });
  switch (random.between(0, depth > 0 ? 10 : 3)) {
    case 0:
      return { kind: 'literal', value: random.pick([0, 1.5, 1e21, 1e-7, '', 'a/', "'", '"']) };
    case 1:
      return { kind: 'variable', name: random.pick([...NAMES, 'p:v']), ...NO_SPAN };
    case 2:
      return { kind: 'path', from: 'root', steps: random.several(0, 2, step) };
    case 3:
      return { kind: 'path', from: 'context', steps: random.several(1, 4, step) };
    case 4:
      return { kind: 'path', from: child(), steps: random.several(1, 3, step) };
    case 5:
      return { kind: 'filter', input: child(), predicates: random.several(1, 2, child) };
    case 6:
      return { kind: random.pick(['or', 'and', 'union'] as const), operands: random.several(2, 3, child) };
    case 7: {
      const operator = random.pick(['=', '!=', '<', '<=', '>', '>='] as const);
      return { kind: 'compare', operator, left: child(), right: child() };
    }
    case 8: {
      const operator = random.pick(['+', '-', '*', 'div', 'mod'] as const);
      return { kind: 'arithmetic', operator, left: child(), right: child() };
    }
    case 9:
      return { kind: 'negate', operand: child() };
    default:
      return {
        kind: 'call',
        name: random.pick(['f', 'div', 'p:f']),
        args: random.several(0, 2, child),
        ...NO_SPAN,
      };
  }
}

test('a random tree parses back from its text', () => {
  const random = new Random(1);
  for (let round = 0; round < 5000; round++) {
    const tree = randomExpr(random, 4);
    const text = formatExpr(tree);
    expect(withoutSpans(parse(text)), text).toEqual(withoutSpans(tree));
  }
});
