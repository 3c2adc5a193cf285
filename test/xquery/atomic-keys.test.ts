import fc from 'fast-check';
import { expect, it } from 'vitest';
import { castAtomic } from '../../src/xquery/atomic/cast.js';
import { CODEPOINT, findCollation } from '../../src/xquery/atomic/collations.js';
import { isSameValue } from '../../src/xquery/atomic/compare.js';
import { mapKey, ValueTable } from '../../src/xquery/atomic/keys.js';
import { type AtomicTypeName, XS } from '../../src/xquery/model/atomic-types.js';
import type { Atomic } from '../../src/xquery/model/items.js';

const TEXTS: Partial<Record<AtomicTypeName, string>> = {
  string: 'a A 1 true',
  untypedAtomic: 'a 1',
  anyURI: 'a',
  boolean: '0 1',
  integer: '0 1 16777216 16777217 9007199254740992 9007199254740993',
  byte: '1',
  decimal: '0.1 0.5 1.0 0.10000000000000000001',
  float: '-0 0.1 0.5 16777216 NaN',
  double: '-0 0.1 0.5 16777217 9007199254740992 NaN',
  dateTime: '2000-01-01T00:00:00 2000-01-01T00:00:00+01:00 1999-12-31T23:00:00Z 1999-12-31T23:00:00.5Z',
  date: '2000-01-01',
  duration: 'P1Y PT0S',
  yearMonthDuration: 'P12M P0M',
  hexBinary: '00',
  base64Binary: 'AA==',
};
const VALUES = Object.entries(TEXTS).flatMap(([type, texts]) =>
  texts.split(' ').map((text) => castAtomic(text, XS[type as AtomicTypeName])),
);
const CASE_BLIND = 'http://www.w3.org/2005/xpath-functions/collation/html-ascii-case-insensitive';

it.each([CODEPOINT.uri, CASE_BLIND])('finds by hashing what a search of every key finds, under %s', (uri) => {
  const rules = { collation: findCollation(uri) ?? expect.unreachable(), zoneMinutes: 60 };
  fc.assert(
    fc.property(fc.shuffledSubarray(VALUES), (values) => {
      const table = new ValueTable<Atomic>(rules);
      const kept: Atomic[] = [];
      for (const value of values) {
        const found = table.get(value);
        expect(found !== undefined && isSameValue(found, value, rules)).toBe(
          kept.some((each) => isSameValue(each, value, rules)),
        );
        if (found !== undefined) continue;
        table.set(value, value);
        kept.push(value);
      }
      expect(table.size).toBe(kept.length);
    }),
    { seed: 1, numRuns: 300 },
  );
});

it.each([
  ['decimal', '0.5', 'float', '0.5', true],
  ['decimal', '0.1', 'double', '0.1', false],
  ['decimal', '9007199254740993.0', 'integer', '9007199254740993', true],
  ['integer', '9007199254740992', 'double', '9007199254740992', true],
  ['integer', '9007199254740993', 'double', '9007199254740993', false],
  ['float', 'NaN', 'double', 'NaN', true],
  ['untypedAtomic', '1', 'integer', '1', false],
  ['time', '12:00:00', 'time', '12:00:00Z', false],
  ['time', '13:00:00+01:00', 'time', '12:00:00Z', true],
] as const)(
  'tells whether the %s %s and the %s %s are the same key of a map',
  (typeA, a, typeB, b, isSame) => {
    expect(new Set([mapKey(castAtomic(a, XS[typeA]))]).has(mapKey(castAtomic(b, XS[typeB])))).toBe(isSame);
  },
);
