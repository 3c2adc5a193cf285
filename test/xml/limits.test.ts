import { expect, test } from 'vitest';
import {
  MAX_ATTRIBUTE_VALUE_BYTES,
  MAX_ATTRIBUTES,
  MAX_NAME_BYTES,
  MAX_NAMESPACES_IN_SCOPE,
  MAX_TEXT_BYTES,
} from '../../src/xml/limits.js';
import { outcomeOf, Recording } from '../helpers/recording.js';

const FILLER = Buffer.alloc(2 ** 20, 'x');

function* filled(before: string, length: number, after: string) {
  yield Buffer.from(before);
  for (let left = length; left > 0; left -= FILLER.length)
    yield FILLER.subarray(0, Math.min(left, FILLER.length));
  yield Buffer.from(after);
}

function outcomeWithoutText(input: Parameters<typeof outcomeOf>[0]) {
  const sink = new Recording();
  sink.write = () => undefined;
  return outcomeOf(input, sink);
}

const repeated = (count: number, item: (i: number) => string) =>
  Array.from({ length: count }, (_, i) => item(i)).join('');

test.each([
  ['a text node', MAX_TEXT_BYTES, '<a>\n<b>', '</b></a>'],
  ['the value of this attribute', MAX_ATTRIBUTE_VALUE_BYTES, '\n<a b="', '"/>'],
  ['this name', MAX_NAME_BYTES, '\n<', '/>'],
  ['this name', MAX_NAME_BYTES, '\n<a ', '=""/>'],
  ['this name', MAX_NAME_BYTES, '\n<?', '?><a/>'],
  ['this namespace URI', MAX_NAME_BYTES, '\n<a xmlns="', '"/>'],
])('%s may have %i bytes, and no more', async (what, limit, before, after) => {
  expect(await outcomeWithoutText(filled(before, limit, after))).toBe('accepted');
  expect(await outcomeWithoutText(filled(before, limit + 1, after))).toMatch(
    new RegExp(`^LIMIT_EXCEEDED doc.xml:2:\\d+: ${what} is longer than the limit`),
  );
});

test.each([
  ['a comment', '<!--'],
  ['this name', '<'],
])('%s that never ends is refused', async (what, before) => {
  expect(await outcomeWithoutText(filled(before, Number.POSITIVE_INFINITY, ''))).toContain(
    `${what} is longer`,
  );
});

test.each([
  [
    'attributes on one element',
    MAX_ATTRIBUTES,
    (count: number) => `<a${repeated(count, (i) => ` b${i}=""`)}/>`,
  ],
  [
    'namespace declarations in scope',
    MAX_NAMESPACES_IN_SCOPE,
    (count: number) => `<a xmlns="u"><b${repeated(count - 1, (i) => ` xmlns:p${i}="u"`)}/></a>`,
  ],
])('there may be no more %s than %i', async (what, limit, documentOf) => {
  expect(await outcomeWithoutText(documentOf(limit))).toBe('accepted');
  expect(await outcomeWithoutText(documentOf(limit + 1))).toMatch(
    new RegExp(`^LIMIT_EXCEEDED doc.xml:1:.* ${what}`),
  );
});
