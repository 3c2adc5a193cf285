/** Tests what the QT3 suite leaves open about atomic values: the messages, the limits and the precision. */

import { expect, it } from 'vitest';
import { QueryMeter } from '../../src/support/query-meter.js';
import { spellAtomic } from '../../src/xquery/atomic/spell.js';
import { XQueryError } from '../../src/xquery/model/errors.js';
import { prepareQuery } from '../../src/xquery/query.js';
import { ExecutionGuard } from '../../src/xquery/runtime/guard.js';

/** Gives the values with spaces between them, or the error's code, description and hint. */
function outcome(query: string, zoneMinutes = 0) {
  try {
    const { program } = prepareQuery(query, { namespaces: new Map(), variables: [] });
    const context = program.start({
      guard: new ExecutionGuard(
        new QueryMeter({
          logicalReads: 0,
          physicalReads: 0,
          isClosed: false,
          isScanning: false,
          onFetch: undefined,
        }),
      ),
      documents: { all: () => [], named: () => undefined, collection: () => undefined },
      focus: undefined,
      variables: new Map(),
      zoneMinutes,
      trace: () => {},
    });
    return program.body.atomize(context).map(spellAtomic).join(' ');
  } catch (error) {
    if (error instanceof XQueryError) return `${error.code.local} ${error.description}. ${error.hint ?? ''}`;
    throw error;
  }
}

it.each([
  ['sum((1 to 10) ! 0.1), sum((1 to 10) ! <a>0.1</a>)', '1 0.9999999999999999'],
  ['9007199254740993 + 0.5, 999999999999999 * 1.1', '9007199254740993.5 1099999999999998.9'],
  ['round(35.425e0, 2), round(35.425, 2), round(-0.001e0, 2), round(0.125e0, 2)', '35.42 35.43 -0 0.13'],
  ['round(1.5e0, 99999999999999999999), round(15, -99999999999999999999)', '1.5 0'],
  [
    'xs:dateTime("1970-01-01T00:00:00.25") - xs:dayTimeDuration("PT0.2500000001S")',
    '1969-12-31T23:59:59.9999999999',
  ],
  ['xs:date("99999999-12-31") - xs:date("-99999999-01-01")', 'P73048499633D'],
  ['xs:date("0000-03-31") - xs:yearMonthDuration("P1M")', '0000-02-29'],
  ['xs:dayTimeDuration("PT2S") div 3', 'PT0.666666667S'],
  ['parse-ietf-date("sunday, 6-Nov-94 8:49 -530 (est)")', '1994-11-06T08:49:00-05:30'],
])('%s', (query, expected) => {
  expect(outcome(query)).toBe(expected);
});

it('puts a value without a time zone in the implicit one', () => {
  const query = `let $local := xs:time("12:00:00"), $utc := xs:time("10:00:00Z")
    return ($local eq $utc, $local - $utc, count(distinct-values(($local, $utc))), adjust-time-to-timezone($utc))`;
  expect(outcome(query, 120)).toBe('true PT0S 1 12:00:00+02:00');
  expect(outcome(query, -60)).toBe('false PT3H 2 09:00:00-01:00');
});

it.each([
  ['xs:date(<a>2024-01-02T03:04:05</a>)', /^FORG0001 .*"2024-01-02T03:04:05".*xs:date\(xs:dateTime/],
  ['xs:date("31/12/2024")', /^FORG0001 .*written like 2024-12-31/],
  ['sum((<a>1</a>, <a>n/a</a>))', /^FORG0001 cannot cast the text "n\/a" to xs:double.*castable as/],
  ['xs:double("\u00a01")', /^FORG0001/],
  ['xs:integer(string-join((1 to 99) ! "x"))', /"x{40}…"/],
  ['<a>1</a> eq 1', /^XPTY0004 cannot compare the text "1" with the xs:integer 1.*number\(…\)/],
  ['"a" + "b"', /^XPTY0004 .*join strings with \|\|/],
  ['xs:date("2024-01-02") + 7', /^XPTY0004 .*xs:dayTimeDuration\('P7D'\)/],
  ['max((1, "a"))', /^FORG0006 cannot compare the xs:string "a" with the xs:integer 1/],
  ['fold-left(1 to 99, 3, function($n, $i) { $n * $n })', /^FOAR0002 .*100000 digits/],
  ['fold-left(1 to 99, 3.0, function($n, $i) { $n * $n })', /^FOAR0002 .*100000 digits/],
  ['xs:date("99999999-12-31") + xs:dayTimeDuration("P1D")', /^FODT0001 .*eight digits/],
  ['xs:yearMonthDuration("P1Y") * 1e300', /^FODT0002/],
])('explains the failure of %s', (query, expected) => {
  expect(outcome(query)).toMatch(expected);
});

it('spreads random numbers and permutations evenly', () => {
  const counts = outcome(`for $seed in 1 to 1200
    let $random := random-number-generator($seed)?next()
    group by $order := string-join($random?permute(1 to 3)), $half := floor($random?number * 2)
    return count($seed)`).split(' ');
  expect(counts).toHaveLength(12);
  expect(counts.filter((count) => Math.abs(Number(count) - 100) > 40)).toEqual([]);
});
