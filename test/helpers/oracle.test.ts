import { afterAll, expect, test } from 'vitest';
import { Oracle } from './oracle.js';

const oracle = new Oracle(
  '<!DOCTYPE r [<!ENTITY e "E">]><!--c--><r z="1" xmlns:p="urn:p" p:a="2">x<![CDATA[<]]>&e;<?go on?><p:b><![CDATA[]]></p:b>y</r>',
);
afterAll(() => oracle.close());

test.each([
  ['/', [0]],
  ['/comment()', [1]],
  ['r', [2]],
  ['//@*', [3, 4]],
  ['//text()', [5, 8]],
  ['//processing-instruction()', [6]],
  ['//q:b | //@z', [3, 7]],
])('the oracle numbers %s as a store does', (xpath, ids) => {
  expect(oracle.ids(xpath, { namespaces: { q: 'urn:p' } })).toEqual(ids);
});

test('the oracle answers from a context node', () => {
  expect(oracle.size).toBe(9);
  expect(oracle.ids('..', { context: 4 })).toEqual([2]);
  expect(oracle.evaluate('count(node())', { context: 2 })).toBe(4);
  expect(oracle.text(5)).toBe('x<E');
  expect(oracle.name(7)).toBe('p:b');
});
