/** Holds the paths that use indexes and batches equal to plain steps from node to node. */

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { addToStore } from '../../src/build/build-store.js';
import { removeDocuments } from '../../src/index.js';
import { QueryRun } from '../../src/query/run.js';
import { Catalog } from '../../src/store/catalog.js';
import { spellAtomic } from '../../src/xquery/atomic/spell.js';
import { XQueryError } from '../../src/xquery/model/errors.js';
import { typeOfAtomic, XNode } from '../../src/xquery/model/items.js';
import { prepareQuery } from '../../src/xquery/query.js';
import { ExecutionGuard } from '../../src/xquery/runtime/guard.js';
import { StoredDocuments } from '../../src/xquery/stored/documents.js';
import { IndexedPath } from '../../src/xquery/stored/indexed-path.js';
import { Random } from '../helpers/random.js';
import { buildStore, buildStoreFrom, copyOfFormat1, temporaryFolder } from '../helpers/stores.js';

const ROUNDS = Number(process.env.XMLTAPE_ROUNDS ?? 1);
const DECIMALS = ['1', '2', '2.0', '007', '-3.5', '10', ' 2 ', '.5'];
const AWKWARD = ['1e1', 'INF', '+1', 'NaN', '2'];
const WORDS = ['x', 'xy', 'y', '', '2'];

/** `n` and `@n` hold plain decimals, `@e` other numbers, and the rest words. Only `a`, `b` and `s` repeat. */
function randomElement(random, depth) {
  const name = random.pick(['a', 'a', 'b']);
  const some = (chance, make) => (random.chance(chance) ? make() : '');
  const attributes = Object.entries({ n: DECIMALS, e: AWKWARD, k: WORDS })
    .map(([key, values]) => some(0.7, () => ` ${key}="${random.pick(values)}"`))
    .join('');
  const child = () =>
    random.pick([
      () => `<s>${random.pick(WORDS)}</s>`,
      () => random.pick(['x', '<!--x-->', '<?p y?>', '<s>x<!--c-->y</s>', '<q:s xmlns:q="urn:q">y</q:s>']),
      () => (depth > 0 ? randomElement(random, depth - 1) : ''),
      () => (depth > 0 ? randomElement(random, depth - 1) : ''),
    ])();
  const only = `<t>${random.pick(WORDS)}</t>${some(0.7, () => `<n>${random.pick(DECIMALS)}</n>`)}`;
  return `<${name}${attributes}>${only}${random.several(0, 3, child).join('')}</${name}>`;
}

function randomDocument(random, records) {
  return `<r>${random.several(records, records, () => randomElement(random, 2)).join('')}</r>`;
}

/** `names` are the element names to ask for. Sideways axes are slow to walk, so a large store goes without. */
function queryMaker(random, names, looksSideways) {
  const pick = (items) => random.pick(items);
  const from = (...makers) => pick(makers)();
  const far = ['following-sibling', 'preceding-sibling', 'following', 'preceding'];
  const axes = ['descendant', 'descendant-or-self', 'self', 'parent', 'ancestor', 'ancestor-or-self'];
  const kinds = [
    '*',
    'node()',
    'text()',
    'comment()',
    'processing-instruction(p)',
    '*:s',
    'element(*, xs:untyped)',
  ];
  const leaf = () =>
    pick([
      ...'@n @n @e @k @k n t t s *:s . t/text() n/text() s/text() s[1] a/@k ../@n @* b/t'.split(' '),
      'data(@k)',
    ]);
  const checked = () =>
    from(leaf, leaf, () => `${pick(['string', 'exactly-one', 'zero-or-one'])}(${leaf()})`);
  const text = () => pick(['"x"', '"y"', '""', '"2"', '$word', '$words', '("x", "xy")']);
  const number = () => pick(['1', '2', '2.0', '-3.5', '1e1', '$number', '(1, 7)']);
  const order = () => pick(['=', '!=', '<', '>=']);
  const condition = (depth) =>
    from(
      () => `${checked()} ${pick(['=', '=', '!=', 'eq', 'ne', '<'])} ${text()}`,
      () => `${pick(['@n', 'n', 'n/text()', 'a/@n', '@e', checked()])} ${order()} ${number()}`,
      () => `${number()} ${order()} @n`,
      () => `${leaf()} ${pick(['=', '!=', 'eq'])} ${from(leaf, () => '/r/b/@k')}`,
      () => `${pick(['contains', 'starts-with'])}(${checked()}, ${text()})`,
      () => `count(${leaf()}) ${order()} ${pick(['0', '1', '2', 'position()'])}`,
      () => `string-length(name()) = ${pick(['0', '1'])}`,
      () => `position() ${pick(['le 2', '> 1', '= last()', '= 2 to 3', 'mod 2 = 0', '< $number'])}`,
      () => (depth > 0 ? `${pick(['', 'exists', 'empty', 'not'])}(${steps(depth - 1, false)})` : 't'),
      () => (depth > 0 ? `(${condition(depth - 1)} ${pick(['and', 'or'])} ${condition(depth - 1)})` : 'n'),
    );
  const position = () =>
    pick(['1', '2', 'last()', 'last() - 1', '$number', '1.5', 'count(t)', 'local:same(1)']);
  const predicates = (depth) =>
    random
      .several(0, pick([0, 1, 2]), () => `[${random.chance(0.25) ? position() : condition(depth)}]`)
      .join('');
  const step = (depth, mayGoFar) =>
    from(
      () => pick(names),
      () => pick(names),
      () => pick(names),
      () => pick(kinds),
      () => pick(['@k', '@*', '..', '.', `(${pick(names)} | s)`]),
      () => `${pick(mayGoFar ? [...axes, ...far] : axes.slice(0, 3))}::${pick([...names, ...kinds])}`,
    ) + predicates(depth);
  const steps = (depth, mayGoFar) =>
    step(depth, mayGoFar) + random.several(0, 1, () => pick(['/', '/', '//']) + step(depth, false)).join('');
  const start = () =>
    `${pick(['//', '//', '/*/', 'collection()//'])}${pick([...names, '*'])}${predicates(1)}`;
  const onward = () => from(() => steps(1, false), leaf);
  const each = () => pick(['count', 'data', '', '']);
  return () =>
    `declare function local:same($x) { $x };
     declare variable $word := local:same("x"); declare variable $words := ($word, "y");
     declare variable $number := local:same(2);
     ${from(
       start,
       () => `${start()}/${steps(1, looksSideways)}`,
       () => `${start()}/${onward()}`,
       () => `(${start()})[${random.chance(0.5) ? position() : condition(0)}]/${onward()}`,
       () => `count(${start()}/${onward()})`,
       () => `${start()} ! (${each()}(${onward()}), "|")`,
       () => `${start()} ! (${each()}(${onward()}), "|")`,
       () => `${start()}/${leaf()} ! (string(), name(), ..)`,
       () =>
         `(${start()})[position() le 3] ! ${pick(far)}::${pick(names)}[${condition(0)}][${pick(['1', '9'])}]`,
       () => `reverse(${start()})/${onward()}`,
       () => `${start()} ${pick(['union', 'intersect', 'except'])} ${start()}`,
     )}`;
}

function outcome(catalog, query, { isPlain = false, streams = false }) {
  const run = new QueryRun(catalog.buffer, 'auto', undefined);
  const { program } = prepareQuery(query, { namespaces: new Map(), variables: [], isPlain });
  try {
    const context = program.start({
      guard: new ExecutionGuard(run),
      documents: new StoredDocuments(catalog.parts, run),
      focus: 'store',
      variables: new Map(),
      zoneMinutes: 0,
      trace: () => {},
    });
    const items = streams ? [...program.body.stream(context)].flat() : program.body.evaluate(context);
    const spell = (item) =>
      item instanceof XNode ? `${item.kind} ${item.position}` : `${typeOfAtomic(item)} ${spellAtomic(item)}`;
    return { items: items.map(spell), accesses: run.accesses };
  } catch (error) {
    if (error instanceof XQueryError) return { code: error.code.local, accesses: run.accesses };
    throw new Error(query, { cause: error });
  }
}

/** Gives the access paths that the fast plans used. */
function expectAgreement(
  path,
  seed,
  { queries, names = ['a', 'b', 's', 't'], firstId = 0, looksSideways = true },
) {
  const catalog = Catalog.open(path, { firstId });
  const nextQuery = queryMaker(new Random(seed), names, looksSideways);
  const accesses = new Set();
  let answered = 0;
  for (let i = 0; i < queries * ROUNDS; i++) {
    const query = nextQuery();
    const plain = outcome(catalog, query, { isPlain: true });
    const fast = outcome(catalog, query, { streams: i % 2 === 0 });
    for (const access of fast.accesses) accesses.add(access);
    answered += Number((plain.items?.length ?? 0) > 1);
    // A position can end a search before it reaches the node that fails, and either of two errors may come first.
    const mayStopEarly = /[)\]]\[/.test(query);
    if (plain.code && (fast.code || mayStopEarly)) continue;
    expect({ items: fast.items, code: fast.code }, query).toEqual({ items: plain.items, code: plain.code });
  }
  catalog.close();
  expect(answered).toBeGreaterThan(queries / 10);
  return [...accesses];
}

test('one document', async () => {
  const path = await buildStore(randomDocument(new Random(1), 16));
  expect(expectAgreement(path, 1, { queries: 250 })).toEqual(expect.arrayContaining(['rows', 'values']));
});

test('a document large enough to be streamed in several batches', async () => {
  const path = await buildStore(randomDocument(new Random(2), 500));
  expectAgreement(path, 2, { queries: 15, looksSideways: false });
});

test('several documents and parts, one document removed, with ids past 2^31', async () => {
  const random = new Random(3);
  const folder = temporaryFolder();
  const files = [0, 1, 2, 3, 4].map((index) => join(folder, `${index}.xml`));
  for (const file of files) writeFileSync(file, randomDocument(random, file === files[4] ? 2 : 6));
  const path = await buildStoreFrom(files.slice(0, 4));
  await addToStore(files.slice(4), path, { partNodes: 250 });
  const catalog = Catalog.open(path, {});
  const name = catalog.parts[0].tree.part.documents.names.get(1);
  expect(catalog.parts.length).toBeGreaterThan(1);
  catalog.close();
  await removeDocuments(path, name);
  expectAgreement(path, 3, { queries: 200, firstId: 2 ** 31 - 200 });
});

test.each([
  'following-sibling',
  'preceding-sibling',
  'following',
  'preceding',
  'ancestor',
  'ancestor-or-self',
])('a loop takes the %s axis from each of its nodes', async (axis) => {
  const random = new Random(5);
  const folder = temporaryFolder();
  const files = [0, 1].map((index) => join(folder, `${index}.xml`));
  for (const file of files) writeFileSync(file, randomDocument(random, 5));
  const catalog = Catalog.open(await buildStoreFrom(files), {});
  const built = '<r>{ for $i in 1 to 40 return (<a k="x"/>, <b>y</b>, "z")[position() != $i mod 4] }</r>';
  const uses = [
    `count($x/${axis}::node())`,
    `exists($x/t/${axis}::a[@k = "x"])`,
    `$x/${axis}::*[$i mod 5]`,
    `$x/${axis}::a[name(.) = "a"][1]/@k`,
    `$x/${axis}::*[@k][last()][@n]`,
    `$x/${axis}::b[2]/t`,
    `$x/${axis}::node()[position() > last() - $i mod 3]`,
  ];
  for (const nodes of ['reverse(//(a | b | @k | s/text()))', `${built}/node()`]) {
    const query = `for $x at $i in ${nodes} return (${uses.map((use) => `${use}, "|"`)})`;
    const { items } = outcome(catalog, query, {});
    expect(items.filter((item) => item.startsWith('element')).length).toBeGreaterThan(20);
    expect(items, query).toEqual(outcome(catalog, query, { isPlain: true }).items);
  }
  catalog.close();
});

test('descendants are counted from the bounds of their rows', async () => {
  const xml = `<r>${'<a k="1"><b k="2"/></a>'.repeat(3000)}<g><g>${'<b k="3"/>'.repeat(3000)}</g><b/></g><b/></r>`;
  const catalog = Catalog.open(await buildStore(xml), {});
  const query = `declare function local:counts($x) { count($x//b), count($x//@k), count($x/descendant::g) };
    local:counts(/r), local:counts(//g), local:counts(/r/g/g)`;
  const counts = [6002, 9000, 2, 3001, 3000, 1, 3000, 3000, 0];
  expect(outcome(catalog, query, {}).items).toEqual(counts.map((count) => `xs:integer ${count}`));
  catalog.close();
});

test('a store of format 1', () => {
  expectAgreement(copyOfFormat1('collection'), 4, { queries: 100, names: ['*', '*:book', '*:title'] });
});

test.each([
  ['count(//v[. > 5])', { items: ['xs:integer 3'] }],
  ['count(//w[. > 5])', { code: 'FORG0001' }],
  ['count(/r[contains(w, "x")])', { code: 'XPTY0004' }],
  ['count(/r[w eq "x"])', { code: 'XPTY0004' }],
  ['count(//w[. < "a"])', { items: ['xs:integer 1'] }],
  ['count(//v[contains(exactly-one(@k), "x")])', { code: 'FORG0005' }],
])('%s keeps its meaning in XQuery', async (query, expected) => {
  const path = await buildStore('<r><v k="x">1e3</v><v>INF</v><v>+6</v><v>1</v><w>7</w><w>x</w></r>');
  const catalog = Catalog.open(path, {});
  expect(outcome(catalog, query, {})).toMatchObject(expected);
  catalog.close();
});

test('a search along a sideways axis finds its node at any distance', async () => {
  const marked = [0, 3, 12, 70, 600, 1300];
  const rows = Array.from({ length: 1400 }, (_, i) => (marked.includes(i) ? '<a k="x"><b/></a>' : '<a/>'));
  const catalog = Catalog.open(await buildStore(`<r>${rows.join('')}</r>`), {});
  for (const axis of ['following', 'preceding', 'following-sibling', 'preceding-sibling'])
    for (const predicates of [
      '[@k][1]',
      '[@k][2]',
      '[not(@k)][position() le 9]',
      '[@k][upper-case(@k)][2]',
      '[upper-case(@k)][1]',
      '[@k][last()]',
    ]) {
      const query = `/r/a[@k] ! (${axis}::a${predicates}, "|")`;
      expect(outcome(catalog, query, {}).items, query).toEqual(
        outcome(catalog, query, { isPlain: true }).items,
      );
    }
  catalog.close();
});

test('a batch that has had to forget gives the same answers', async () => {
  const values = Array.from({ length: 100 }, (_, index) => `v${index}`);
  const catalog = Catalog.open(
    await buildStore(`<r>${values.map((each) => `<a k="${each}"/>`).join('')}</r>`),
    {},
  );
  const documents = new StoredDocuments(catalog.parts, new QueryRun(catalog.buffer, 'auto', undefined));
  const test = { kind: 'name', uri: '', local: 'k', start: 0, end: 0 } as const;
  const path = new IndexedPath([{ axis: 'attribute', test, predicates: [] }]);
  const nodes = documents.all()[0].children()[0].children();
  const guard = new ExecutionGuard(documents.parts[0].run);
  const read = () => nodes.map((node) => path.select([node], guard)[0].stringValue());
  expect(read()).toEqual(values);
  expect(nodes[0].batch.knownLinks(path)).toBeDefined();
  documents.parts[0].memory.charge({ forget: () => 2 ** 30 }, 2 ** 30, true);
  expect(nodes[0].batch.knownLinks(path)).toBeUndefined();
  expect(read()).toEqual(values);
  expect(nodes[0].batch.knownLinks(path)).toBeDefined();
  catalog.close();
});
