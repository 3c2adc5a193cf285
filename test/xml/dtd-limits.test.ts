import { expect, test } from 'vitest';
import { FREE_EXPANSION_BYTES, MAX_ENTITY_DEPTH } from '../../src/xml/dtd/budget.js';
import { eventsOf, outcomeOf, piecesOf, Recording, read } from '../helpers/recording.js';

/** Declares e0 as `leaf`, and each further entity as `width` references to the one before. */
function tower(leaf: string, height: number, width: number, kind = '', sigil = '&') {
  const level = (i: number) => (i === 0 ? leaf : `${sigil}e${i - 1};`.repeat(width));
  return Array.from({ length: height + 1 }, (_, i) => `<!ENTITY ${kind} e${i} "${level(i)}">`).join('');
}

const LONG = 'x'.repeat(50_000);

test.each([
  ['a billion laughs', tower('lol', 9, 10), '<a>&e9;</a>'],
  ['a billion laughs in a value', tower('lol', 9, 10), '<a b="&e9;"/>'],
  ['a billion laughs in a default', `${tower('lol', 9, 10)}<!ATTLIST a b CDATA "&e9;">`, '<a/>'],
  ['a billion silences', tower('', 9, 10), '<a>&e9;</a>'],
  ['a billion parameter entities', `${tower('', 9, 10, '%', '&#37;')}%e9;`, '<a/>'],
  ['a quadratic blowup', `<!ENTITY e "${LONG}">`, `<a>${'&e;'.repeat(10_000)}</a>`],
  ['a quadratic blowup in a value', `<!ENTITY e "${LONG}">`, `<a b="${'&e;'.repeat(10_000)}"/>`],
  ['a quadratic blowup of defaults', `<!ATTLIST b c CDATA "${LONG}">`, `<a>${'<b/>'.repeat(10_000)}</a>`],
  ['a long chain', tower('', 20_000, 1), '<a>&e20000;</a>'],
  ['a long chain of parameter entities', `${tower('', 20_000, 1, '%', '&#37;')}%e20000;`, '<a/>'],
])('%s is refused', async (_, subset, body) => {
  const sink = new Recording();
  expect(await outcomeOf(`<!DOCTYPE a [${subset}]>${body}`, sink)).toMatch(/^LIMIT_EXCEEDED doc.xml:1:\d+: /);
  expect(sink.stored().length).toBeLessThan(2 * FREE_EXPANSION_BYTES);
});

test('entities nest up to the limit, even if the inner ones are used first', async () => {
  const doctype = `<!DOCTYPE a [${tower('x', MAX_ENTITY_DEPTH, 1)}]>`;
  const deepest = `&e${MAX_ENTITY_DEPTH - 1};`;
  expect((await eventsOf(`${doctype}<a>${deepest}</a>`))[1]).toEqual(['verbatim', 'x', 'x']);
  expect(await outcomeOf(`${doctype}<a>${deepest}&e${MAX_ENTITY_DEPTH};</a>`)).toContain('nested deeper');
});

test('a million references may expand past the free allowance', async () => {
  const doctype = `<!DOCTYPE a [<!ENTITY e "${'ü'.repeat(10)}">]>`;
  const stored = (await read(piecesOf(`${doctype}<a>${'&e;'.repeat(1e6)}</a>`, 100_003))).stored();
  expect(stored.length).toBeGreaterThan(FREE_EXPANSION_BYTES);
  expect(stored.equals(Buffer.from(`${doctype}<a>${'ü'.repeat(1e7)}</a>`))).toBe(true);
});

test('a content model nests to any depth', async () => {
  const model = `${'('.repeat(100_000)}b${')*'.repeat(100_000)}`;
  expect(await outcomeOf(`<!DOCTYPE a [<!ELEMENT a ${model}>]><a/>`)).toBe('accepted');
});
