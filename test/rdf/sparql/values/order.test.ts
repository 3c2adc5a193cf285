import { expect, it } from 'vitest';
import { compareSortKeys, sortKeyOf } from '../../../../src/rdf/sparql/values/order.js';
import { evaluate, term } from './notation.js';

const HUGE = `1${'0'.repeat(400)}`;

/** Rising. Terms joined by `=` tie. */
const ASCENDING = `_:a _:b <urn:a> <urn:b> NaN^double=NaN^float -INF^double=-INF^float -${HUGE} -1 0=-0e0=0.0
  0.1=0.1e0 0.10000000000000000001 0.1^float 1=01=1.0=1e0=1^byte=1^float 2 10
  9007199254740992=9007199254740992e0 9007199254740993 1e308 ${HUGE} ${HUGE}.5 INF^double false=0^boolean true
  -0001-01-01^date 2006-08-23^date=2006-08-23T00:00:00Z^dateTime=2006-08-23T01:00:00+01:00^dateTime
  2006-08-23T00:00:00.05^dateTime 2006-08-23T00:00:00.5Z^dateTime 2006-08-22T23:00:00-05:00^dateTime
  ^string B a a@de a@en b \uffff \u{10000} 1999^gYear 2001^gYear x^integer x^mine`;

const placed = ASCENDING.split(/\s+/).flatMap((ties, place) =>
  ties.split('=').map((written) => ({ written, place })),
);
const pairs = placed.flatMap((a) => placed.map((b) => [a, b]));

it('puts every pair of terms in one total order', () => {
  const misplaced = pairs.filter(([a, b]) => {
    const order = compareSortKeys(sortKeyOf(term(a.written)), sortKeyOf(term(b.written)));
    return Math.sign(order) !== Math.sign(a.place - b.place);
  });
  expect(misplaced).toEqual([]);
});

it('puts unbound first', () => {
  expect(compareSortKeys(sortKeyOf(undefined), sortKeyOf(term('_:a')))).toBeLessThan(0);
  expect(compareSortKeys(sortKeyOf(undefined), sortKeyOf(undefined))).toBe(0);
});

it('agrees with < wherever that is true', () => {
  const less = pairs.filter(([a, b]) => evaluate(['<', a.written, b.written])?.value === 'true');
  expect(less.length).toBeGreaterThan(200);
  expect(less.filter(([a, b]) => a.place >= b.place)).toEqual([]);
});
