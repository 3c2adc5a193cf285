import { describe, expect, it } from 'vitest';
import type { Expression } from '../../../../src/rdf/sparql/algebra.js';
import { compileCondition, FUNCTIONS } from '../../../../src/rdf/sparql/values/compile.js';
import { XSD_NS } from '../../../../src/rdf/terms.js';
import { evaluate, examples, NO_LIMIT, show, solutionOf, term } from './notation.js';

describe('logic', () =>
  examples(`
    || ? false true => true
    || ? false => error
    || false 0 => false
    && ? true false => false
    && true ? => error
    && a 1 0.1 => true
    ! ? => error
    ! <urn:a> => error
    ! a^mine => error
    ! a@en => false
    ! @en => true
    ! x^integer => true
    ! yes^boolean => true
    ! NaN^double => true
    ! 0.00000000000000000000 => true`));

describe('comparison', () =>
  examples(`
    = 01 1.0 => true
    = 1 1^string => false
    = a^mine a^mine => true
    = a^mine b^mine => error
    = a^mine a => error
    = a^mine a@en => false
    = a^mine <urn:a> => false
    = _:a _:a => true
    = 127^byte 127 => true
    = 128^byte 128 => error
    = 0^positiveInteger 0 => error
    = 18446744073709551615^unsignedLong 18446744073709551615 => true
    = 18446744073709551616^unsignedLong 18446744073709551616 => error
    = NaN^double NaN^double => false
    != NaN^double NaN^double => true
    >= NaN^float 1 => false
    <= INF^float INF^double => true
    = 0.1 0.1^float => true
    = 0.1e0 0.1^float => false
    < 9007199254740992 9007199254740993 => true
    < 0.1 0.10000000000000000000001 => true
    < \uffff \u{10000} => true
    < false true => true
    < a@en b@en => error
    <= <urn:a> <urn:a> => error
    = 1999-12-31T24:00:00^dateTime 2000-01-01T00:00:00^dateTime => true
    = 2002-04-02T23:00:00-04:00^dateTime 2002-04-03T03:00:00.0Z^dateTime => true
    < 2000-01-01T00:00:00Z^dateTime 2000-01-01T14:00:00^dateTime => error
    < 2000-01-01T00:00:00Z^dateTime 2000-01-01T14:00:00.0001^dateTime => true
    != 2006-08-23Z^date 2006-08-23^date => error
    != 2006-08-23^date 2006-08-23T00:00:00^dateTime => true
    < 0099-12-31^date 0100-01-01^date => true
    < 1900-02-29^date 2000-02-29^date => error`));

describe('arithmetic', () =>
  examples(`
    + 0.1 0.2 => 0.3
    + 0.1e0 0.2 => "0.30000000000000004"^double
    + 16777216^float 1 => "1.6777216E7"^float
    + 1^short 1^byte => 2
    + 9007199254740991 2 => 9007199254740993
    - 0.0000001 1 => -0.9999999
    * 99999999999999999999 99999999999999999999 => 9999999999999999999800000000000000000001
    * 0.000001 0.100000000000000001 => 0.000000100000000000000001
    * 0.0 1.5 => "0"^decimal
    * 1e308 10 => "INF"^double
    / 6 3 => "2"^decimal
    / -2 3 => -0.666666666666666666
    / 1 3000 => 0.000333333333333333333
    / 1 0 => error
    / -1 0e0 => "-INF"^double
    / 0 0^float => "NaN"^float
    + 1 1^string => error
    uminus 0 => 0
    uminus 0e0 => "-0"^double
    uplus 01^int => 1`));

describe('built-ins and casts', () =>
  examples(`
    bound ? => false
    str 01 => "01"
    str _:a => error
    lang a@en-gb => "en-gb"
    lang <urn:a> => error
    datatype 1^byte => <${XSD_NS}byte>
    datatype a@en => <http://www.w3.org/1999/02/22-rdf-syntax-ns#langString>
    sameterm 1 01 => false
    isblank _:a => true
    isuri <urn:a> => true
    langmatches en-gb EN => true
    langmatches eng en => false
    langmatches ^string * => false
    xsd:string 01 => "1"
    xsd:string 1e21 => "1.0E21"
    xsd:string 0.1^float => "0.1"
    xsd:string -0001-12-31T24:00:00.0+00:00^dateTime => "0000-01-01T00:00:00Z"
    xsd:string _:a => error
    xsd:integer \t12\t => 12
    xsd:integer 1.5^string => error
    xsd:integer -1.9 => -1
    xsd:integer 1e21 => 1000000000000000000000
    xsd:integer INF^double => error
    xsd:decimal 1e3^string => error
    xsd:decimal 1e-7 => 0.0000001
    xsd:decimal 0.1^float => 0.1
    xsd:double Infinity => error
    xsd:boolean NaN^double => false
    xsd:byte 127.9 => "127"^byte
    xsd:byte 128 => error
    xsd:date 2006-08-23T23:00:00-05:00^dateTime => "2006-08-23-05:00"^date
    xsd:dateTime 2006-08-23T24:00:01 => error
    xsd:integer 1 2 => error
    urn:unknown 1 => error`));

describe('regex', () => {
  examples(String.raw`
    regex Abc@en ^a i => true
    regex <urn:a> a => error
    regex a a@en => error
    regex a ( => error
    regex a [a => error
    regex a a g => error
    regex a.(B .(b iq => true
    regex ab . q => false
    regex abab ^(ab)\1$ => true
    regex é ^\w$ => true
    regex _ \w => false
    regex a:b-c ^\i\c*$ => true
    regex -a ^\I\c$ => true
    regex a-b ^[\w-.]+$ => true
    regex bcd ^[a-z-[aeiou]]+$ => true
    regex bad ^[a-z-[aeiou]]+$ => false
    regex e [a-z-[aeiou-[e]]] => true
    regex aя ^\p{IsBasicLatin}\P{IsBasicLatin}$ => true
    regex a \p{IsNoBlock} => error`);

  it.each([
    ['a\rb', 'a.b', '', 'false'],
    ['a\u2028b', 'a.b', '', 'true'],
    ['a\rb', '^b', 'm', 'false'],
    ['a\n', '^$', 'm', 'false'],
    ['a\n\nb', '^$', 'm', 'true'],
    ['a b', ' a [ ] b ', 'x', 'true'],
    ['\u00a0', '\\s', '', 'false'],
  ])('reads lines and spaces as XPath does: %j against %j', (text, pattern, flags, expected) => {
    expect(show(evaluate(['regex', text, pattern, flags]))).toBe(expected);
  });

  const variables = [0, 1, 2].map((slot) => ({ kind: 'variable', slot }) as const);
  const call: Expression = { kind: 'call', name: 'regex', args: variables };
  const row = (...texts: string[]) => solutionOf(texts.map(term));

  it('follows a pattern and flags that change, and takes an error as false', () => {
    const rows = [
      row('A', 'a', ''),
      row('A', 'a', 'i'),
      row('A', 'b', 'i'),
      row('A', 'A'),
      row('A', 'A', ''),
    ];
    expect(rows.map(compileCondition(call, NO_LIMIT))).toEqual([false, true, false, false, true]);
  });

  it('stops a catastrophic pattern at the time limit', () => {
    const holds = compileCondition(call, { ...NO_LIMIT, remainingMs: 100 });
    expect(() => holds(row(`${'a'.repeat(60)}!`, '^(a+)+$', ''))).toThrow('timed out');
    expect(() => holds(row('a'.repeat(5000), 'a*a*a*a*b', ''))).toThrow('timed out');
  });
});

it('lists its functions with their arities', () => {
  expect(FUNCTIONS.get('regex')).toMatchObject({ least: 2, most: 3 });
  expect(FUNCTIONS.get('||')).toMatchObject({ least: 2, most: Number.POSITIVE_INFINITY });
  expect(FUNCTIONS.get(`${XSD_NS}dateTime`)).toMatchObject({ least: 1, most: 1 });
  expect(FUNCTIONS.has('strlength')).toBe(false);
});
