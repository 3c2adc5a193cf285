import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { STRATEGIES } from '../../src/query/twig/strategy.js';
import { FORMAT_VERSION } from '../../src/storage/commit/manifest.js';
import { openTestStore } from '../helpers/stores.js';
import { openRdf, rows } from '../rdf/support.js';

const FIXTURES = fileURLToPath(new URL('../fixtures/', import.meta.url));
const versions = readdirSync(FIXTURES).filter((name) => name.startsWith('format-'));

test('there is a fixture for each format version', () => {
  expect(versions).toEqual(Array.from({ length: FORMAT_VERSION }, (_, index) => `format-${index + 1}`));
});

describe.each(versions)('%s', (version) => {
  const plain = openTestStore(`${FIXTURES}${version}/plain`);
  const collection = openTestStore(`${FIXTURES}${version}/collection`);

  test('is sound and whole', () => {
    expect([...plain.verify().problems, ...collection.verify().problems]).toEqual([]);
    expect(plain.info()).toMatchObject({ documents: 1, dNodes: 73 });
    expect(collection.info()).toMatchObject({ parts: 2, dNodes: 902 + 43 });
    expect([...collection.documents()]).toEqual(['log.xml', 'feed.xml']);
  });

  test.each(STRATEGIES)('answers by %s', (strategy) => {
    const texts = [...plain.query('/library//shelf/shelf//title', { strategy })].map((node) => node.text());
    expect(texts).toEqual(['Sketch of the Analytical Engine', 'Disquisitiones Arithmeticae']);
    expect(collection.query('//e', { strategy }).count()).toBe(300);
  });

  test('answers the same when tuned', () => {
    const tuned = openTestStore(`${FIXTURES}${version}/tuned`, { cache: true });
    expect(tuned.verify().problems).toEqual([]);
    expect(tuned.query('//book[translator]/title').ids()).toEqual(
      plain.query('//book[translator]/title').ids(),
    );
    expect([tuned.evaluate('sum(//year)'), tuned.stats.strategy]).toEqual([
      plain.evaluate('sum(//year)'),
      'cache',
    ]);
  });

  test.each(['cross', 'two-level'] as const)('answers SPARQL by the plan %s', (plan) => {
    const store = openRdf(`${FIXTURES}${version}/rdf`);
    expect([store.verify().problems, store.info()]).toMatchObject([
      [],
      { parts: 2, statements: 623, namedGraphs: 2 },
    ]);
    const ask = (where: string, during: string) =>
      rows(store, `PREFIX e: <http://example.org/> SELECT ?x { ${where} }`, { during, plan });
    expect(ask('?w e:name ?n ; e:livedIn ?x', '1852/1853')).toEqual(['"Brussels"']);
    expect(ask('?g e:reads ?x', '1500/1502')).toEqual(['"100"', '"102"']);
    expect(ask('GRAPH ?x { ?s ?p ?o }', '2000')).toEqual(['<urn:notes>']);
    expect(ask('?b e:title ?x', '2000')).toEqual(['"Les Misérables"@fr']);
  });

  test('compares values', () => {
    const matches = collection.query("//e[. < -24.5] | //e[@key = 'k299']");
    expect([...matches].map((node) => node.text())).toEqual(['-25', '-24.75', '49.75']);
  });

  test('keeps text, IDs, defaults and namespaces', () => {
    expect(plain.evaluate("string(//book[@lang = 'ja']/title)")).toBe('吾輩は猫である');
    expect([...collection.query("id('k101') | //note")].map((node) => node.xml())).toEqual([
      '<e key="k101" unit="m">0.25</e>',
      '<note>5° <![CDATA[<dry>]]></note>',
    ]);
    expect(collection.evaluate("concat(/processing-instruction('view'), ' ', //wx:temperature/@unit)")).toBe(
      'table °C',
    );
  });
});

/** The source of the store `encodings`. It must never change, because the store is never made again. */
function readingsXml() {
  const rows = Array.from({ length: 700 }, (_, i) => {
    const level = i === 13 ? 'n/a' : ((i * 37) / 100 - 50).toFixed(2);
    const serial = ((i * 7919) % 100_003).toString(36);
    const code = String(i % 500).padStart(3, '0');
    return `<r id="${1000 + i}" code='${code}' sky="${['fog', 'rain', 'sun'][i % 3]}" serial="s-${serial}"><level>${level}</level><p>wind <b>force ${i % 12}</b> &amp; ${i % 50 === 0 ? 'M&#252;ller 東京' : 'calm sea'}</p></r>\r\n`;
  });
  return `<readings>\r\n${rows.join('')}<long>${'tide '.repeat(1000)}</long></readings>`;
}

describe('what format 2 added', () => {
  const store = openTestStore(`${FIXTURES}format-2/encodings`);
  const uncompressed = openTestStore(`${FIXTURES}format-2/uncompressed`);

  test('is sound, and comes back byte for byte', () => {
    expect([...store.verify().problems, ...uncompressed.verify().problems]).toEqual([]);
    expect([...store.documents()]).toEqual(['readings.xml', 'events.xml#1', 'events.xml#2']);
    expect([...store.query('/*')].map((node) => node.xml())).toEqual([
      readingsXml(),
      '<event n="1">fog lifts</event>',
      '<event n="2">gale</event>',
    ]);
    expect(uncompressed.query('//translator').texts()).toEqual(['Constance Garnett', 'Ada Lovelace']);
  });

  test.each([
    ['//r[@id > 1697]/level', ['208.26', '208.63']],
    ['//r[@code = "007"]/@id', ['1007', '1507']],
    ['//r[level = "n/a"]/@sky', ['rain']],
    ['//r[@serial = "s-63z"]/@id', ['1001']],
    ['//r[@sky = "sun"][contains(p, "8 & Müller")]/@id', ['1200', '1500']],
  ])('answers %s', (xpath, texts) => {
    expect(store.query(xpath).texts()).toEqual(texts);
  });

  test('has a text index that finds words', () => {
    const found = (words: string) => [...store.search(words, { in: '//r | /event', limit: 100 })];
    expect(store.info().tapes.textIndex).toBeGreaterThan(0);
    expect(['muller', '東京', '"force 11"', 'gal*'].map((words) => found(words).length)).toEqual([
      14, 14, 58, 1,
    ]);
  });
});

test('an RDF store of format 2 has the prefixes that its files declared', () => {
  expect(openRdf(`${FIXTURES}format-2/rdf`).info().prefixes).toMatchObject({
    rdf: 'http://www.w3.org/1999/02/22-rdf-syntax-ns#',
  });
});
