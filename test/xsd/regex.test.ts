import { expect, test } from 'vitest';
import { InvalidRegex, translateRegex } from '../../src/xsd/regex.js';

function translated(pattern: string, flags = '', allowsExtensions = false) {
  const result = translateRegex(pattern, flags, { allowsExtensions });
  if (result instanceof InvalidRegex) throw new Error(result.reason);
  return result;
}

test.each([
  ['^[a-c-x]+$', '', 'b-x', 'd'],
  ['^[^a-z-[0-9]]$', '', 'A', '5'],
  ['^[+--[+]]$', '', '-', '+'],
  ['^\\p{IsDeseret}\\P{IsGreek}$', '', '\u{10400}a', '\u{10400}α'],
  ['^(a)\\10$', '', 'aa0', 'aa'],
  ['^a \\ s[ ]b{1, 2}$', 'x', 'a\t bb', 'a\tbb'],
  ['^\\p{Lu}[a-k]é$', 'i', 'A\u212aÉ', 'aké'],
  ['^([a-z])\\1$', 'i', 'aA', 'aB'],
  ['^$', 'm', 'a\n\nb', 'a\n'],
  ['^*a.$', '', 'ba\u2028', 'a\r'],
])('%s with the flags "%s" matches %j and not %j', (pattern, flags, matching, other) => {
  const { regex } = translated(pattern, flags);
  expect([regex.test(matching), regex.test(other)]).toEqual([true, false]);
});

test.each([
  ['(a', 'a "(" is never closed'],
  ['[a', 'a "[" is never closed'],
  ['[]', 'a class has no characters'],
  ['a**', '"*" has nothing to repeat'],
  ['a{2,1}', 'the count {2,1} runs backwards'],
  ['[z-a]', '"z-a" is not a range of characters'],
  ['(a\\1)', '"\\1" refers to no group that is closed before it'],
  ['\\p{IsKlingon}', '"\\p{IsKlingon}" names no Unicode category or block'],
  ['a\\', 'there is no escape "\\"'],
])('%s is refused', (pattern, reason) => {
  expect(translateRegex(pattern, '')).toEqual(new InvalidRegex('pattern', reason));
});

test.each(['\\ba\\b', 'a(?=\\/)', '(?<!b)\\u0061\\x2f', '(?<one>a)\\W', '\\p{Script=Latin}'])(
  '%s needs the extensions',
  (pattern) => {
    expect(translateRegex(pattern, '')).toBeInstanceOf(InvalidRegex);
    const { regex } = translated(pattern, '', true);
    expect([regex.test('a/'), regex.test('1/')]).toEqual([true, false]);
  },
);

test('only a pattern of plain characters is literal', () => {
  expect(translated('a\\.\\n').literal).toBe('a.\n');
  expect(translated('a.*\\', 'q').literal).toBe('a.*\\');
  for (const pattern of ['a.', 'a|b', 'a+', '^a', '\\d', '(a)'])
    expect(translated(pattern).literal).toBeUndefined();
  expect(translated('a', 'i').literal).toBeUndefined();
});
