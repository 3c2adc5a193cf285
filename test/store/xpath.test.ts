import { describe, expect, test } from 'vitest';
import type { Matches, QueryOptions, Store } from '../../src/index.js';
import { storeOf } from '../helpers/stores.js';

const withCode = (code: string) => expect.objectContaining({ code });

/** A scalar as it is, and a node-set as its string-values. */
function answer(store: Store, xpath: string, options?: QueryOptions) {
  const value = store.evaluate(xpath, options);
  return typeof value === 'object' ? [...value].map((node) => node.text()) : value;
}

describe('faithful text', async () => {
  const store = await storeOf(
    '<r><a> x <![CDATA[<y>]]>&amp;\n</a><m>go<b>l</b>d<!--!--></m><n>007</n><n>0E68</n><n>7</n></r>',
  );
  test.each([
    ['/r/a/text()', [' x <y>&\n']],
    ['string(/r/m)', 'gold'],
    ["//m[contains(., 'old')]", ['gold']],
    ["//n[. = '7']", ['7']],
    ['//n[. = 7]', ['007', '7']],
    ['//n[. = 0]', []],
    ['number(//n[2])', Number.NaN],
  ])('%s', (xpath, expected) => expect(answer(store, xpath)).toEqual(expected));
});

test('explain describes every column that is read, and claims no range that it does not know', async () => {
  const rows = Array.from({ length: 16 }, (_, i) => `<a p:k="${i}">${i === 9 ? '1e3' : i}</a>`);
  const store = await storeOf(`<r xmlns:p="urn:p" n="x">${rows.join('')}</r>`);
  const statistics = (xpath) => store.explain(xpath).steps.flatMap((step) => step.statistics ?? []);
  expect(statistics('//a[. = @p:k]')).toEqual([
    'a at level 2: 16 values as numbers, among them some from 0 to 15',
    '@k in urn:p at level 3: 16 values as numbers, from 0 to 15, found by value without a scan',
  ]);
  expect(statistics('/r[@n = "x"]')).toEqual(['@n at level 2: 1 value as plain text, at least 1 distinct']);
});

describe('a node-set that follows the position or the size', async () => {
  const store = await storeOf('<r><g><a xml:id="i2">p</a><a>q</a></g><g><a>x</a><a>y</a><a>z</a></g></r>');
  test.each([
    ["//a[id(concat('i', last()))]", ['p', 'q']],
    ["//a[not(id(concat('i', last())))]", ['x', 'y', 'z']],
    ["//a[1 + count(id(concat('i', last())))]", ['q', 'x']],
    ["//a[position() <= count(id(concat('i', last())))]", ['p']],
    ["//a[id(concat('i', position() mod 3))]", ['q', 'y']],
    ["//a[id(concat('i', last())) = 'p']", ['p', 'q']],
    ["//a[id(concat('i', 1 + (last() = 2 and //a/..)))]", ['p', 'q']],
    ["//a/following-sibling::a[id(concat('i', last()))]", ['y', 'z']],
  ])('%s', (xpath, expected) => expect(answer(store, xpath)).toEqual(expected));
});

test('contains() finds text that runs across tags or is escaped, and not text in a tag', async () => {
  const inner = [
    '<i/>g<i>o</i>ld',
    '<i/><i/><i/>g&#111;ld',
    '<gold/><i k="gold"/>x<!--gold-->',
    '<i/>gol<i>x</i>d',
    '<i/><i/><i>gold</i>',
  ];
  const store = await storeOf(`<r>${inner.map((content, n) => `<m n="${n}">${content}</m>`).join('')}</r>`);
  expect(answer(store, "//m[contains(., 'gold')]/@n")).toEqual(['0', '1', '4']);
});

describe('the added functions', async () => {
  const store = await storeOf('<r><n>3</n><n>10</n><n>3</n><w>Straße</w><w>a-b.c</w></r>');
  test.each([
    ["//w[ends-with(., 'ße')]", ['Straße']],
    ["ends-with('abc', '')", true],
    ['upper-case(//w)', 'STRASSE'],
    ["lower-case('ÀB')", 'àb'],
    ["//w[matches(., '^s\\p{L}+$', 'i')]", ['Straße']],
    ["//w[matches(., 'a\\-b')]", ['a-b.c']],
    ["//w[matches(., 'b.', 'q')]", ['a-b.c']],
    ["matches('a b', 'a [ ] b', 'x')", true],
    ["string-join(//n, ', ')", '3, 10, 3'],
    ['string-join(//n)', '3103'],
    ['distinct-values(//n)', ['3', '10']],
    ['min(//n)', 3],
    ['max(//n)', 10],
    ['avg(//n[position() < 3])', 6.5],
    ['max(//none)', Number.NaN],
    ['max(/r/*)', Number.NaN],
    ['//n[. = max(../n)]', ['10']],
  ])('%s', (xpath, expected) => expect(answer(store, xpath)).toEqual(expected));

  test.each([
    ["matches('a', '(')", 'cannot use the pattern'],
    ["matches('a', 'a', 'g')", 'no flag "g"'],
    ['cuont(//n)', 'did you mean count()?'],
    ['exists(//n)', 'not XPath 1.0: write boolean(x)'],
    ['count(1)', 'needs a node-set'],
    ["'a'/b", 'needs a node-set'],
    ['substring(1)', 'takes 2 or 3 arguments'],
    ['$who', '$who has no value'],
    ['$constructor', 'has no value'],
  ])('%s is refused', (xpath, message) => expect(() => store.evaluate(xpath)).toThrow(message));

  test("a variable's value is never parsed", () => {
    expect(answer(store, '//w[. = $w]', { variables: { w: "x' or '1'='1" } })).toEqual([]);
    expect(answer(store, '$w', { variables: { w: '//w' } })).toBe('//w');
    expect(answer(store, '//n[$i]', { variables: { i: 2 } })).toEqual(['10']);
  });
});

describe('id()', () => {
  test('finds xml:id, and attributes that the DTD declares, but not others named id', async () => {
    const store = await storeOf(
      '<!DOCTYPE r [<!ATTLIST a key ID #IMPLIED>]><r><a key=" k ">1</a><b key="j" id="i">2</b><c xml:id="x" to="k">3</c></r>',
    );
    expect(answer(store, "id('x j i k')")).toEqual(['1', '3']);
    expect(answer(store, 'id(//@to)')).toEqual(['1']);
  });
});

describe('namespaces', async () => {
  const store = await storeOf(
    '<feed xmlns="urn:f" xmlns:p="urn:p&amp;"><entry p:at="1"><p:t>A</p:t><t xmlns="">B</t><q:t xmlns:q="urn:q">C</q:t></entry></feed>',
  );
  test.each<[string, QueryOptions, string[]]>([
    ['//entry', {}, []],
    ['/_:feed/_:entry/p:t', {}, ['A']],
    ['//t', {}, ['B']],
    ['//*:t', {}, ['A', 'B', 'C']],
    ['//Q{urn:q}t', {}, ['C']],
    ['//p:*', { namespaces: { p: 'urn:q' } }, ['C']],
    ['//entry[@at]/any:t', { ignoreNamespaces: true }, ['A', 'B', 'C']],
  ])('%s with %o', (xpath, options, expected) => expect(answer(store, xpath, options)).toEqual(expected));

  test('a prefix that only an inner element declares is not bound', () => {
    expect(() => store.query('//q:t')).toThrow(withCode('XPATH_INVALID'));
  });

  test('a subtree carries the declarations that it inherits', () => {
    expect([...store.query('//*:t')].map((node) => node.xml())).toEqual([
      '<p:t xmlns="urn:f" xmlns:p="urn:p&amp;">A</p:t>',
      '<t xmlns:p="urn:p&amp;" xmlns="">B</t>',
      '<q:t xmlns="urn:f" xmlns:p="urn:p&amp;" xmlns:q="urn:q">C</q:t>',
    ]);
  });

  test('a namespace node can be fetched again by its id', () => {
    const [{ id }] = store.query('/*/namespace::p');
    expect([store.node(id).kind, store.node(id).xml()]).toEqual(['namespace', 'xmlns:p="urn:p&amp;"']);
  });

  test.each([
    ['/feed/entry[@at]', '/_:feed/_:entry[@p:at]'],
    ['//_:Entry', '//_:entry'],
    ['//*:entyr', '//*:entry'],
    ['//_:entry/p:at', '//_:entry/@p:at'],
    ['//_:entry/@t', '//_:entry/t'],
  ])('the hint for %s is %s, which finds something', (xpath, corrected) => {
    expect(store.hint(xpath)?.split('\n  ')[1]).toBe(corrected);
    expect(store.query(corrected).count()).toBe(1);
  });

  test('there is no hint where the names exist, or none is near', () => {
    expect([store.hint('//t/t'), store.hint('//quantity')]).toEqual([undefined, undefined]);
  });
});

describe('on 100,000 records', async () => {
  const n = 100_000;
  const record = (i: number) =>
    `<a id="i${i}" g="${i % 1000}"><v>${i % 5000}</v></a>${i % 4 === 0 ? `<b ref="i${i * 2}"/>` : ''}`;
  const store = await storeOf(`<r>${Array.from({ length: n }, (_, i) => record(i)).join('')}<z/></r>`);

  test.each([
    ["/r/a[@id = 'i77777']/v", ['2777']],
    ["//v[text() = '12']", Array(20).fill('12')],
    ["//a[@id = 'i1' or @id = 'i2']", ['1', '2']],
  ])('%s uses the value index', (xpath, expected) => {
    const matches = store.query(xpath);
    expect([...matches].map((node) => node.text())).toEqual(expected);
    expect(matches.stats.strategy).toContain('value-index');
  });

  test('a range of numbers is tested on rows', () => {
    const matches = store.query('//a[v > 4998][@g = 999]/v');
    expect([matches.texts(), matches.stats.strategy]).toEqual([Array(20).fill('4999'), 'rows+values']);
  });

  test('a comparison that most nodes pass does not use the value index', () => {
    const matches = store.query('//a[v > 10]');
    expect(matches.count()).toBe(n - 11 * 20);
    expect(matches.stats.strategy).not.toContain('value-index');
  });

  // Testing each pair of records would take some billions of steps.
  test.each([
    ['//a[following-sibling::z]', n],
    ['//a[preceding::b]', n - 1],
    ['//a/following-sibling::z[1]', 1],
    ['//a/preceding-sibling::a[position() > 2]', n - 3],
    ['//a/preceding::a[position() > 2]', n - 3],
    ['//a[preceding::a[position() > 1]]', n - 2],
    ['//a/following-sibling::a[position() = 1 or position() = 2]', n - 1],
    ['//a[count(preceding::a) < 5]', 5],
    ['//a[(following-sibling::a)[1]/@g = 3]', 100],
    ["//a[string(following-sibling::a/v) = '7']", 20],
    ['//a[(following-sibling::a | following-sibling::b)/@g = 999]', n - 1],
    ['//a[not(@g = preceding-sibling::a/@g)]', 1000],
    ['//v[not(. = ../preceding-sibling::a/v)]', 5000],
    ['//a[position() = 1 or @g = preceding::a/@g]', n - 999],
    ['//a[@id = //b/@ref]', n / 8],
    ['//a[@id = ../b/@ref]', n / 8],
    ['//a[@g = max(../a/@g)]', 100],
    ['//*[count(. | //b) = count(//b)]', n / 4],
  ])('%s is answered in linear steps', (xpath, count) => expect(store.query(xpath).count()).toBe(count));

  test.each(['//a/following-sibling::a[position() mod 2 = 0]', `matches('${'a'.repeat(60)}!', '^(a+)+$')`])(
    'timeoutMs stops %s, and the store goes on working',
    (xpath) => {
      expect(() => answer(store, xpath, { timeoutMs: 50 })).toThrow(withCode('TIMEOUT'));
      expect((store.evaluate('//z') as Matches).count()).toBe(1);
    },
  );

  test('explain gives each step its access path and rows, and accounts for every read', () => {
    const plan = store.explain('/r/a[v][contains(v, 4999)]/following-sibling::*[1]');
    expect(
      plan.steps.map(({ step, access, actualRows }) => [step, access.split('+')[0], actualRows]),
    ).toEqual([
      ['/r', 'rows', 1],
      ['/a[v][contains(v, 4999)]', 'rows', 20],
      ['/following-sibling::*[1]', 'nodes', 20],
    ]);
    expect(store.explain('/r/a[v]').steps.at(-1)?.estimatedRows).toBe(n);
    expect(plan.steps[1].statistics).toEqual([expect.stringMatching(/^v at level 3: 100,000 values as /)]);
    expect(plan.steps.reduce((sum, step) => sum + step.logicalReads, 0)).toBe(plan.logicalReads);
  });

  test.each([
    ['/descendant::a[boolean(./v) and count(@g) > 0]', '//a[v][@g]'],
    ['(/child::r/a)[not(not(v | @id))]', '/r/a[v or @id]'],
    ["//a['i5' = attribute::id]/self::node()", "//a[@id = 'i5']"],
    ['/r/a[position() = 2]', '/r/a[2]'],
  ])('%s gets the plan of %s', (spelling, plain) => {
    const plan = (xpath: string) => store.explain(xpath).steps.map(({ step, access }) => [step, access]);
    expect(plan(spelling)).toEqual(plan(plain));
  });
});

describe('on records whose values fill many pages', async () => {
  const padding = ' '.repeat(120);
  const record = (i: number) => `<a><v>${i}${padding}</v></a>${i % 4 === 0 ? '<b/>' : ''}`;
  const xml = `<r>${Array.from({ length: 60_000 }, (_, i) => record(i)).join('')}<z/></r>`;
  const store = await storeOf(xml, { pageSize: 512, compress: false });
  const padded = (...numbers: number[]) => numbers.map((number) => number + padding);

  const logicalReads = (use: () => unknown) => {
    const before = store.stats.logicalReads;
    use();
    return store.stats.logicalReads - before;
  };

  test.each<[string, () => unknown]>([
    ['a first match', () => expect(answer(store, '(//a[contains(v, 7)])[1]')).toEqual(padded(7))],
    [
      'a limit',
      () => expect(answer(store, '//a[contains(v, 7)]', { limit: 2, offset: 1 })).toEqual(padded(17, 27)),
    ],
    ['a position at any depth', () => expect(answer(store, '//v[1]', { limit: 2 })).toEqual(padded(0, 1))],
    [
      'a sideways step',
      () => expect(answer(store, '//b/following-sibling::a[1]', { limit: 2 })).toEqual(padded(1, 5)),
    ],
    ['boolean() of a step up', () => expect(answer(store, 'boolean(//v/..)')).toBe(true)],
    ['boolean()', () => expect(answer(store, 'boolean(//a[contains(v, 7)])')).toBe(true)],
    [
      'a broken-off loop',
      () =>
        expect(store.query('//a[contains(v, 7)] | //z')[Symbol.iterator]().next().value.text()).toBe(
          7 + padding,
        ),
    ],
  ])('%s reads a small part of what the whole result does', (_, use) => {
    expect(logicalReads(use) * 20).toBeLessThan(logicalReads(() => store.query('//a[contains(v, 7)]').ids()));
  });
});

test('the deepest query on the deepest document does not overflow the stack', async () => {
  const store = await storeOf(`${'<a>'.repeat(10_000)}${'</a>'.repeat(10_000)}`);
  const nested = `/a${'[a/a/a/a'.repeat(190)}${']'.repeat(190)}`;
  for (const strategy of ['auto', 'dfs', 'bfs', 'segsj', 'level'] as const) {
    expect(store.query(nested, { strategy }).count()).toBe(1);
    expect(store.query('//a//a', { strategy }).count()).toBe(9999);
  }
  expect(store.query(`/a${'[a[1]/a'.repeat(95)}${']'.repeat(95)}`).count()).toBe(1);
  expect(store.query('//a/ancestor::a[1]').count()).toBe(9999);
});
