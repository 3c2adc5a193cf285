import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { STRATEGIES } from '../../src/query/twig/strategy.js';
import { FORMAT_VERSION } from '../../src/storage/commit/manifest.js';
import { openTestStore } from '../helpers/stores.js';
import { openRdf, rows } from '../rdf/support.js';

const FIXTURES = fileURLToPath(new URL('../fixtures/', import.meta.url));
const versions = readdirSync(FIXTURES).filter((name) => name.startsWith('format-'));

test('there is a fixture for each earlier format version', () => {
  const earlier = Array.from({ length: FORMAT_VERSION - 1 }, (_, index) => `format-${index + 1}`);
  expect(versions.filter((version) => version !== `format-${FORMAT_VERSION}`)).toEqual(earlier);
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
