import { describe, expect, test } from 'vitest';
import type { Expr, NodeTest } from '../../src/xpath/ast.js';
import { parseXPath } from '../../src/xpath/parser.js';
import { parse } from './trees.js';

/** A tree in prefix notation, with every axis spelled out but `child`. */
function outline(expr: Expr): string {
  const node = (head: string, parts: readonly Expr[]) => `(${[head, ...parts.map(outline)].join(' ')})`;
  switch (expr.kind) {
    case 'path': {
      const steps = expr.steps.map(
        ({ axis, test, predicates }) =>
          (axis === 'child' ? '' : `${axis}::`) +
          outlineTest(test) +
          predicates.map((predicate) => `[${outline(predicate)}]`).join(''),
      );
      if (expr.from === 'context') return steps.join('/');
      return [expr.from === 'root' ? 'ROOT' : node('from', [expr.from]), ...steps].join('/');
    }
    case 'filter':
      return node('filter', [expr.input, ...expr.predicates]);
    case 'compare':
    case 'arithmetic':
      return node(expr.operator, [expr.left, expr.right]);
    case 'negate':
      return node('negate', [expr.operand]);
    case 'call':
      return node(`${expr.name}()`, expr.args);
    case 'variable':
      return `$${expr.name}`;
    case 'literal':
      return JSON.stringify(expr.value);
    default:
      return node(expr.kind, expr.operands);
  }
}

function outlineTest(test: NodeTest) {
  if (test.kind === 'name') return (test.uri === '' ? '' : `{${test.uri ?? '*'}}`) + (test.local ?? '*');
  return `${test.kind}(${'target' in test ? (test.target ?? '') : ''})`;
}

const CASES = {
  paths: [
    ['/', 'ROOT'],
    ['/a/@b', 'ROOT/a/attribute::b'],
    ['//a//b', 'ROOT/descendant-or-self::node()/a/descendant-or-self::node()/b'],
    ['./..', 'self::node()/parent::node()'],
    ['child::a/ancestor-or-self::*[1][b]', 'a/ancestor-or-self::{*}*[1][b]'],
    [' /\ta\n/ child :: b [\r1 ] / @ c ', 'ROOT/a/b[1]/attribute::c'],
    ['text ( )/comment()/node()', 'text()/comment()/node()'],
    [
      'processing-instruction()/processing-instruction("x")',
      'processing-instruction()/processing-instruction(x)',
    ],
    ['((a))', 'a'],
    ['(a)[1][2]', '(filter a 1 2)'],
    ['((a)[1])[2]', '(filter (filter a 1) 2)'],
    ['(a)/b', '(from a)/b'],
    ['id("x")[1]//b', '(from (filter (id() "x") 1))/descendant-or-self::node()/b'],
    ['$v/a', '(from $v)/a'],
  ],
  names: [
    ['p:a/p:*/*:a/*', '{urn:p}a/{urn:p}*/{*}a/{*}*'],
    ['Q{http://x/[y]}a/Q{u}*/Q{}a/Q', '{http://x/[y]}a/{u}*/a/Q'],
    ['@xml:lang', 'attribute::{http://www.w3.org/XML/1998/namespace}lang'],
    ['self::p:a', 'self::{urn:p}a'],
    ['größe/名前/𠮷野/a\u0301·b', 'größe/名前/𠮷野/a\u0301·b'],
    ['a-b.c_1', 'a-b.c_1'],
    ['text/node/comment/child/element/if/for', 'text/node/comment/child/element/if/for'],
    ['p:text()', '(p:text())'],
    ['no-such-function(1, $p:v)', '(no-such-function() 1 $p:v)'],
  ],
  'names that look like operators': [
    ['div div div', '(div div div)'],
    ['or or or and and', '(or or (and or and))'],
    ['***', '(* {*}* {*}*)'],
    ['a*b', '(* a b)'],
    ['2**:a', '(* 2 {*}a)'],
    ['/*', 'ROOT/{*}*'],
    ['/ or', 'ROOT/or'],
    ['(/) or a', '(or ROOT a)'],
    ['/ | a', '(union ROOT a)'],
    ['a div(2)', '(div a 2)'],
    ['div(2)', '(div() 2)'],
    ['1div 2', '(div 1 2)'],
    ['a -b', '(- a b)'],
    ['a- - b', '(- a- b)'],
    ['.*..', '(* self::node() parent::node())'],
  ],
  operators: [
    ['a or b and c = d < e + f * -g | h', '(or a (and b (= c (< d (+ e (* f (negate (union g h))))))))'],
    ['a * b + c >= d != e and f or g', '(or (and (!= (>= (+ (* a b) c) d) e) f) g)'],
    ['1 - 2 - 3', '(- (- 1 2) 3)'],
    ['1 <= 2 > 3', '(> (<= 1 2) 3)'],
    ['--1 mod 2', '(mod (negate (negate 1)) 2)'],
    ['a or b or c', '(or a b c)'],
    ['(a or b) or c', '(or (or a b) c)'],
    ['a and b and c or d | e | f', '(or (and a b c) (union d e f))'],
  ],
  literals: [
    ['f(.5, 5., 007, 1.25)', '(f() 0.5 5 7 1.25)'],
    [`f('', "'", '(: ] :)')`, `(f() "" "'" "(: ] :)")`],
  ],
};

describe.each(Object.entries(CASES))('%s', (_, cases) => {
  test.each(cases)('%j', (query, tree) => {
    expect(outline(parse(query))).toBe(tree);
  });
});

test('spans cover the names of tests, functions and variables', () => {
  expect(parse('count ( @p:a, $v )')).toMatchObject({
    start: 0,
    end: 5,
    args: [{ steps: [{ test: { start: 9, end: 12 } }] }, { start: 14, end: 16 }],
  });
});

test('the prefix xml cannot be bound to anything else', () => {
  expect(outline(parseXPath('xml:a', () => 'urn:other'))).toBe('{http://www.w3.org/XML/1998/namespace}a');
});
