import { describe, expect, test } from 'vitest';
import { addDocuments, removeDocuments, type Store } from '../../src/index.js';
import { formatNumber } from '../../src/xpath/number.js';
import { Random } from '../helpers/random.js';
import { buildStore, copyOfFormat1, openTestStore, storeOf, streamOf } from '../helpers/stores.js';

function column(store: Store, records: string, field: string, options = {}) {
  const text = [...store.export(records, { fields: { f: field }, format: 'jsonl', ...options })].join('');
  return text
    .split('\n')
    .slice(0, -1)
    .map((line) => JSON.parse(line).f);
}

/** Evaluates a field as an ordinary query from each record, with a path from the root in place of `current()`. */
function plainColumn(store: Store, records: string, field: string) {
  return [...store.query(records)].map((record) => {
    const position = record.evaluate('count(ancestor::* | preceding::*) + 1');
    const value = record.evaluate(field.replaceAll('current()', `(/descendant::*[${position}])`), {
      cache: false,
    });
    if (typeof value !== 'object') return typeof value === 'number' ? formatNumber(value) : String(value);
    const texts = value.texts();
    return texts.length > 1 ? texts : (texts[0] ?? null);
  });
}

const KEYS = ['1', '1', '1', '01', '1.0', '2', '0', '-0', ' 2', '', 'x', 'é', 'y'.repeat(300)];

function randomDocument(random: Random, groups: number) {
  let serial = 0;
  const key = () => random.pick(KEYS);
  const element = (name: string) => {
    const attributes = ['a', 'b'].map((each) => (random.chance(0.85) ? ` ${each}="${key()}"` : '')).join('');
    const children = random.several(0, 2, () => `<k>${key()}${random.chance(0.1) ? '<i>0</i>' : ''}</k>`);
    return `<${name} n="${serial++}"${attributes}>${children.join('')}</${name}>`;
  };
  const group = () =>
    `<g>${random.several(1, 30, () => element(random.chance(0.15) ? 'r' : 't')).join('')}</g>`;
  return `<d>${random.several(groups, groups, group).join('')}</d>`;
}

function randomField(random: Random) {
  const key = () =>
    random.pick([
      '@a',
      '@a',
      '@b',
      'k',
      'k[1]',
      '.',
      '@a | k',
      'number(@a)',
      'string(k)',
      'count(k)',
      '1 div @a',
      '../t/@b',
    ]);
  const probe = (depth: number): string =>
    depth > 0 && random.chance(0.2)
      ? random.pick(['#/@b', '#/k', 'count(#)', 'string(#/@a)']).replace('#', () => lookup(depth - 1))
      : random
          .pick([
            '#/@a',
            '#/@a',
            '#/@b',
            '#/k',
            '#',
            'number(#/@b)',
            'string(#/k)',
            '1 div #/@a',
            '#/@a | #/k',
            'boolean(#/k)',
          ])
          .replaceAll('#', 'current()');
  const equality = (depth: number) =>
    random.chance(0.5) ? `${key()} = ${probe(depth)}` : `${probe(depth)} = ${key()}`;
  const predicate = (depth: number) =>
    random.pick([
      () => equality(depth),
      () =>
        `${equality(depth)} ${random.pick(['and', 'or'])} ${random.pick([equality(0), 'k', 'position() < 3'])}`,
      () => `${key()} ${random.pick(['!=', '<', '>='])} ${probe(depth)}`,
      () =>
        random.pick([
          '1',
          '2',
          'last()',
          'k',
          '@b = 1',
          'position() > 1',
          'count(current()/k)',
          'current()/k',
        ]),
      () => `${random.pick(['k', 'k[1]', '../t'])}[${random.pick(['.', '@a'])} = ${probe(0)}]`,
      () => random.pick(['not(@a = current()/@a)', 'contains(@a, current()/@b)', 'count(. | current()) = 2']),
    ])();
  const lookup = (depth: number): string => {
    const start = random.pick([
      '//t',
      '//t',
      '//*',
      '/d/g/t',
      '../t',
      'current()/../*',
      '(//t)',
      '(../t | //r)',
      'preceding-sibling::t',
      '/descendant::t',
      '//t[2]',
    ]);
    const predicates = random.several(0, 2, () => predicate(depth));
    predicates.splice(random.between(0, 1), 0, equality(depth));
    const path = `${start}[${predicates.join('][')}]`;
    return random.pick([path, path, path, `(${path})[${predicate(0)}]`, `${path}/../r[${predicate(0)}]`]);
  };
  return random
    .pick([
      '#/@n',
      '#/@n',
      '#/k',
      '#',
      '#/..//k[1]',
      'count(#)',
      'sum(#/@n) + @n',
      'concat(#/@n, "-", current()/@n)',
      '#/@n | @n',
      '#/@b = @a',
      'contains(@a, #/@b)',
      'distinct-values(#/@b)',
      'not(#) or ../t',
    ])
    .replace('#', () => lookup(1));
}

describe('current()', () => {
  const XML = `<d xmlns:p="urn:p"><c id="a"><v>A</v></c><c id="07"><v>B</v></c><c id="a"><v>C</v></c>
    <f ref="a"/><f ref="7"/><f/></d>`;

  test.each([
    ['//c[@id = current()/@ref]/v', [['A', 'C'], null, null]],
    ['//c[current()/@ref = @id][last()]/v', ['C', null, null]],
    ['//c[@id = number(current()/@ref)]/v', [null, 'B', null]],
    ['current()/@ref', ['a', '7', null]],
    ['concat(position(), count(//c[@id = current()/@ref]), last())', ['123', '203', '303']],
    ['count(id(position()) | //c[@id = current()/@ref])', ['2', '0', '0']],
    ['//c[@id = current()/@ref][1]/namespace::p', ['urn:p', null, null]],
  ])('%s', async (field, expected) => {
    const store = await storeOf(XML);
    expect(column(store, '//f', field)).toEqual(expected);
    expect(store.hint(field, {}, { records: '//f' })).toBeUndefined();
  });

  test('can be an attribute or a namespace node', async () => {
    const store = await storeOf(XML);
    expect(column(store, '//@ref', 'count(//c[@id = current()])')).toEqual(['2', '0']);
    expect(column(store, '/d/namespace::p', 'count(//c[current() = "urn:p"])')).toEqual(['3']);
  });

  test('is refused outside a field, even once a field has used the same text', async () => {
    const store = await storeOf(XML);
    const xpath = '//c[@id = current()/@ref]';
    column(store, '//f', xpath);
    for (const use of [
      () => store.query(xpath),
      () => store.export(xpath),
      () => store.node(1).evaluate(xpath),
    ])
      expect(use).toThrow('current() is the record of an export');
  });

  test('reads the candidates once, however many records there are', async () => {
    const count = 10_000;
    const each = (make: (n: number) => string) => Array.from({ length: count }, (_, n) => make(n));
    const target = (n: number) => (n * 7919) % count;
    const store = await storeOf(
      `<d>${each((n) => `<c id="c${n}" v="${n}"/><f ref="c${target(n)}"/>`).join('')}</d>`,
    );
    for (const start of ['//c', '../c']) {
      const before = store.stats.logicalReads;
      expect(column(store, '//f', `${start}[@id = current()/@ref]/@v`)).toEqual(
        each((n) => String(target(n))),
      );
      expect(store.stats.logicalReads - before).toBeLessThan(count / 4);
    }
  });

  test('works in a store of format 1', () => {
    const store = openTestStore(copyOfFormat1('plain'));
    const field = '//book[@lang = current()/@lang]/title';
    expect(column(store, '//book', field)).toEqual(plainColumn(store, '//book', field));
  });

  test.each([1, 2, 3])('as a join equals plain evaluation (seed %i)', async (seed) => {
    const random = new Random(seed);
    const path = await buildStore(randomDocument(random, 8));
    for (const name of seed > 1 ? ['a', 'b', 'c'] : [])
      await addDocuments(path, streamOf(randomDocument(random, 2)), { name });
    if (seed > 2) await removeDocuments(path, ['b']);
    const store = openTestStore(path);
    let filled = 0;
    for (let round = 0; round < 50; round++) {
      const field = randomField(random);
      const expected = plainColumn(store, '//r', field);
      expect(column(store, '//r', field), field).toEqual(expected);
      if (new Set(expected.map(String)).size > 1) filled++;
    }
    expect(filled).toBeGreaterThan(15);
  });
});
