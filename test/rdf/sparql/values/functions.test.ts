import { afterEach, describe, expect, it, vi } from 'vitest';
import { type Expression, isDeterministic } from '../../../../src/rdf/sparql/algebra.js';
import { compileValue } from '../../../../src/rdf/sparql/values/compile.js';
import { RDF_NS, XSD_NS } from '../../../../src/rdf/terms.js';
import { evaluate, examples, NO_LIMIT, show, solutionOf, term } from './notation.js';

const call = (name: string, ...args: (string | Expression)[]): Expression => ({
  kind: 'call',
  name,
  args: args.map((arg) => (typeof arg === 'string' ? { kind: 'term', term: term(arg) } : arg)),
});

describe('functional forms', () =>
  examples(`
    if true 01 ? => 01
    if 0 ? b@en => "b"@en
    if ? a b => error
    if <urn:a> a b => error
    coalesce => error
    coalesce ? ? => error
    coalesce ? x^integer 1 => "x"^integer
    in 2 1 2.0 => true
    in 2 ? 2 => true
    in 2 ? 3 => error
    in 2 <urn:a> a => false
    in ? 1 => error
    in ? => false`));

describe('terms', () =>
  examples(`
    isnumeric 1^byte => true
    isnumeric 1200^byte => false
    isnumeric 1^string => false
    iri urn:a => <urn:a>
    iri <urn:a> <http://e/> => <urn:a>
    iri ../c#d <http://e/a/b/> => <http://e/a/c#d>
    iri relative => error
    iri urn:a"b => error
    iri urn:a\u0001 => error
    iri urn:a@en => error
    strdt 01 <${XSD_NS}integer> => error
    strdt 01^string <${XSD_NS}integer> => 01
    strdt a <${XSD_NS}string> => "a"
    strdt a <${RDF_NS}langString> => error
    strdt a urn:b => error
    strlang a en-GB => "a"@en-gb
    strlang a@fr en => error
    strlang a ^string => error
    strlang a e"n => error
    bnode 1 => error`));

describe('strings', () =>
  examples(String.raw`
    strlen a😀b@en => 3
    strlen 12 => error
    substr a😀bc@en 2 2 => "😀b"@en
    substr a😀bc 3 => "bc"
    substr abc 0 2 => "a"
    substr abc 2 -1 => ""
    substr abc 1.5 => "bc"
    substr abc 1 x => error
    ucase straße@de => "STRASSE"@de
    lcase ÀB => "àb"
    strstarts ab@en a => true
    strstarts ab@en a@en => true
    strstarts ab a@en => error
    strends ab@en b@fr => error
    strends ab a => false
    contains abc ^string => true
    contains <urn:a> a => error
    strbefore abc@en c => "ab"@en
    strbefore abc@en ^string => ""@en
    strbefore abc@en z => ""
    strafter abcb@en b@en => "cb"@en
    strafter abc@en z => ""
    concat => ""
    concat a@en b@en => "ab"@en
    concat a@en b c@en => "abc"
    concat a@en b@fr => "ab"
    concat a 1 => error
    encode_for_uri é/~(😀)@fr => "%C3%A9%2F~%28%F0%9F%98%80%29"
    replace abab@en B z i => "azaz"@en
    replace abcd (ab)|(a) [$1|$2|$3|$0] => "[ab|||ab]cd"
    replace ab (a) $12\$\\ => "a2$\\b"
    replace a.b . $1 q => "a$1b"
    replace a😀 . x => "xx"
    replace ab \b | => "|ab|"
    replace ab x* y => error
    replace ab a $ => error
    replace ab a \n => error
    replace ab a b@en => error
    replace ab ( b => error
    md5 abc => "900150983cd24fb0d6963f7d28e17f72"
    md5 abc@en => error
    sha1 abc => "a9993e364706816aba3e25717850c26c9cd0d89d"
    sha256 abc => "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"`));

it('makes an error of escaping half of a surrogate pair', () => {
  expect(show(evaluate(['encode_for_uri', '\ud800']))).toBe('error');
});

describe('numbers', () =>
  examples(`
    abs -1^byte => 1
    abs -1.50 => 1.5
    abs -0e0 => "0"^double
    abs a => error
    ceil -1.6 => "-1"^decimal
    ceil -0.5 => "0"^decimal
    ceil -0.5e0 => "-0"^double
    floor -1.1^float => "-2"^float
    floor 9007199254740993.5 => "9007199254740993"^decimal
    round 2.5 => "3"^decimal
    round -2.5 => "-2"^decimal
    round 7 => 7
    round NaN^double => "NaN"^double`));

describe('dates and durations', () =>
  examples(`
    year 2010-12-31T23:00:00-08:00^dateTime => 2010
    year 2010-12-31T24:00:00^dateTime => 2011
    year -0044-03-15^date => -44
    year 1969^gYear => 1969
    year 1969 => error
    month 1969^gYear => error
    month 1969-07^gYearMonth => 7
    day 2000-02-29+14:00^date => 29
    hours 2000-02-29^date => error
    hours 13:20:00+05:00^time => 13
    minutes 2011-01-10T14:45:13.815-05:30^dateTime => 45
    seconds 2011-01-10T14:45:13.815Z^dateTime => 13.815
    timezone 2011-01-10T14:45:13-05:30^dateTime => "-PT5H30M"^dayTimeDuration
    timezone 2011-01-10T14:45:13Z^dateTime => "PT0S"^dayTimeDuration
    timezone 2011-01-10T14:45:13^dateTime => error
    tz 2011-01-10T14:45:13-05:00^dateTime => "-05:00"
    tz 2011-01-10^date => ""
    - 2000-03-01^date 2000-02-01^date => "P29D"^dayTimeDuration
    - 2000-01-01T00:00:00.5+01:00^dateTime 2000-01-01^date => "-PT59M59.5S"^dayTimeDuration
    - 2001^gYear 2000^gYear => error
    - 10:00:00^time 2000-01-01^date => error
    - 2000-03-31^date P1M^yearMonthDuration => "2000-02-29"^date
    + 2000-01-31T00:00:00Z^dateTime P1M1DT1S^duration => "2000-03-01T00:00:01Z"^dateTime
    + PT47H^dayTimeDuration 2000-01-01^date => "2000-01-02"^date
    + 23:00:00^time PT2H^dayTimeDuration => "01:00:00"^time
    + 99999999-01-01^date P1Y^duration => error
    + P1Y^yearMonthDuration P1D^dayTimeDuration => "P1Y1D"^duration
    - P1Y^duration P1D^duration => error
    < 0999^gYear 2000^gYear => true
    < 1999^gYear 2000-01-01^date => error
    = PT24H^dayTimeDuration P1D^duration => true
    = P1M^duration P30D^duration => false
    < P1M^duration P32D^duration => error
    < P11M^duration P1Y^yearMonthDuration => true
    ! x^gYear => error
    xsd:gYear 2006-08-23T23:00:00Z^dateTime => "2006Z"^gYear
    xsd:time 2006-08-23^date => error
    xsd:date 2006^gYear => error
    xsd:dayTimeDuration P1Y2D^duration => "P2D"^dayTimeDuration
    xsd:duration 1 => error
    xsd:gYear 2006 => error`));

describe('functions whose value changes', () => {
  afterEach(() => vi.useRealTimers());

  it.each([
    [call('rand'), /^"[\d.E-]+"\^double$/],
    [call('uuid'), /^<urn:uuid:[\da-f-]{36}>$/],
    [call('ucase', call('struuid')), /^"[\dA-F-]{36}"$/],
    [call('bnode'), /^_:\w+$/],
    [call('bnode', 'a b'), /^_:\w+$/],
  ])('gives each solution its own value of %j', (expression, form) => {
    const value = compileValue(expression, NO_LIMIT);
    const [first, second] = [value(solutionOf([])), value(solutionOf([]))].map(show);
    expect(first).toMatch(form);
    expect(second).not.toBe(first);
    expect(isDeterministic(call('str', expression))).toBe(false);
  });

  it('gives one blank node for one label within a solution', () => {
    expect(show(evaluate(['sameterm', ['bnode', 'a'], ['bnode', 'a']]))).toBe('true');
    expect(show(evaluate(['sameterm', ['bnode', 'a'], ['bnode', 'b']]))).toBe('false');
  });

  it('keeps NOW for one run, and reads the clock again for the next', () => {
    const now = (run) => compileValue(call('now'), run)(solutionOf([]))?.value;
    const run = { ...NO_LIMIT };
    vi.setSystemTime('2020-01-02T03:04:05.600Z');
    expect(now(run)).toBe('2020-01-02T03:04:05.6Z');
    vi.setSystemTime('2021-01-01T00:00:00Z');
    expect([now(run), now({ ...NO_LIMIT })]).toEqual(['2020-01-02T03:04:05.6Z', '2021-01-01T00:00:00Z']);
    expect(isDeterministic(call('year', call('now')))).toBe(true);
  });
});

it('stops a catastrophic REPLACE at the time limit', () => {
  const value = compileValue(call('replace', `${'a'.repeat(60)}!`, '^(a+)+$', ''), {
    ...NO_LIMIT,
    remainingMs: 50,
  });
  expect(() => value(solutionOf([]))).toThrow('timed out');
});
