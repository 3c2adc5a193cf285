import { beforeAll, expect, test } from 'vitest';
import type { Store } from '../../../src/index.js';
import { storeOf } from '../../helpers/stores.js';

const PRIMARY = '"http://www.w3.org/2013/collation/UCA?strength=primary"';
const SWEDISH = '"http://www.w3.org/2013/collation/UCA?lang=sv"';

let store: Store;
beforeAll(async () => {
  store = await storeOf('<a/>');
});

test.each([
  [
    'substring("a𐐀b𐐁c", 2, 3), substring("ab𐐀", 1, 2), substring("𐐀𐐀ab", 3), string-length("a𐐀")',
    ['𐐀b𐐁', 'ab', 'ab', 2],
  ],
  ['translate("a𐐀b", "𐐀ab", "x𐐁")', ['𐐁x']],
  ['(4096, 4097, 8193) ! string-length(string-join((1 to .) ! "a", "-"))', [8191, 8193, 16_385]],
  ['("", "i", "") ! matches("A", "a", .)', [false, true, false]],
  ['replace("ab", "(a)", "$12$0\\$"), replace("a.b", ".", "$", "q")', ['a2a$b', 'a$b']],
  [
    `collation-key("b", ${PRIMARY}) gt (collation-key("z", ${SWEDISH}), collation-key("Á", ${PRIMARY}))[2]`,
    [true],
  ],
  [`count(distinct-values(("Straße", "strasse", "STRASSE", "street"), ${PRIMARY}))`, [2]],
  ['format-number(12345678901234567890.125, "#,##0.00")', ['12,345,678,901,234,567,890.12']],
  [
    'format-number(0.995, "0.00"), format-number(0.5, "0"), format-number(1e21, "0")',
    ['1.00', '0', '1000000000000000000000'],
  ],
  ['format-integer(1000021, "w;o"), format-integer(112, "1;o")', ['one million and twenty-first', '112th']],
  ['format-date(xs:date("2021-01-03"), "[FNn] [D1o] [MNn,3-3], week [W]")', ['Sunday 3rd Jan, week 53']],
  ['format-date(xs:date("2021-01-03"), "[MNn]", "fr", "AH", ())', ['[Language: en][Calendar: AD]January']],
])('%s', (query, expected) => {
  expect([...store.xquery(query)]).toEqual(expected);
});

test.each([
  ['matches("a", "(?=a)")', /FORX0002.*no lookarounds/s],
  ['tokenize("a", ",*")', /FORX0003.*matches an empty string/s],
  ['replace("a", "a", "$x")', /FORX0004.*stray "\$"/s],
  ['matches("a", string-join((1 to 100000) ! "[ab]"))', /XPDY0130.*too large/s],
  ['format-number(1, "0.0.0")', /FODF1310.*two decimal separators/s],
  ['format-date(current-date(), "[Y]-[m]")', /FOFD1350.*The month is \[M\]/s],
  ['format-date(current-date(), "[Y,99999999999]")', /XPDY0130/],
])('%s fails', (query, message) => {
  expect(() => [...store.xquery(query)]).toThrow(message);
});

test.each(['matches($s, $p)', 'replace($s, $p, "")', 'tokenize($s, $p)', 'analyze-string($s, $p)'])(
  'the time limit stops %s',
  (call) => {
    const query = `let $s := "${'a'.repeat(60)}", $p := "(a+)+b" return try { ${call} } catch * { 0 }`;
    expect(() => [...store.xquery(query, { timeoutMs: 50 })]).toThrow(
      expect.objectContaining({ code: 'TIMEOUT' }),
    );
  },
);
