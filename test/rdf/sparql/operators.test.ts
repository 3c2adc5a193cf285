import { beforeAll, describe, expect, test } from 'vitest';
import { type RdfStore, updateRdf } from '../../../src/rdf/index.js';
import { loadTrig, openRdf, quads, rowsInOrder } from '../support.js';

const XSD = 'http://www.w3.org/2001/XMLSchema#';
const DATA = `@prefix xsd: <${XSD}> .
  :ann :age 30 ; :name "Ann" ; :in :red ; :knows :bob, :cy .
  :bob :age 40 ; :name "Bob" ; :in :red ; :knows :cy .
  :cy :age 30 ; :name "Cy" ; :in :blue ; :nick "CY" .
  :dee :age "old" ; :in :green .
  :l1 :left 1 . :l2 :left 0.1 . :l3 :left "NaN"^^xsd:double . :l4 :left "x"^^:odd . :l5 :left :ann .
  :l6 :left "2020-01-01T12:00:00Z"^^xsd:dateTime . :l7 :left true . :l8 :left "1" . :l9 :left 16777217 .
  :r1 :right 01, 1.0, 1e0 . :r2 :right "0.1"^^xsd:float . :r3 :right "NaN"^^xsd:double .
  :r4 :right "x"^^:odd, "y"^^:odd . :r5 :right :ann, "x:ann" . :r7 :right "1"^^xsd:boolean . :r8 :right "1"@en .
  :r6 :right "2020-01-01T13:00:00+01:00"^^xsd:dateTime, "2020-01-01T12:00:00"^^xsd:dateTime . :r9 :right 16777216 .
  :g1 { :a :p 1, 2 . :b :p 3 ; :q 1 } :g2 { :b :p 4 } :g3 { :c :q 5 }
  <urn:valid:2000/2009> { :ann :job :bank . :bob :job :bank } <urn:valid:2010/2019> { :ann :job :shop }`;

let store: RdfStore;
beforeAll(async () => {
  store = openRdf(await loadTrig(DATA));
});

/** The rows with commas between them. They are sorted unless the query ends with an ORDER BY of its own. */
function answer(sparql, options?, on = store) {
  const rows = rowsInOrder(on, sparql, options).map((row) =>
    row.replace(/"([^"]*)"\^\^<[^>]*#(integer|decimal|boolean)>/g, '$1'),
  );
  return (/ORDER BY([^{}]|{[^{}]*})*$/.test(sparql) ? rows : rows.sort()).join(', ');
}

const steps = (sparql, on = store) => on.explain(`PREFIX : <x:> ${sparql}`).steps;
const cases = (title, table) =>
  describe(title, () => test.each(table)('%s', (sparql, expected) => expect(answer(sparql)).toBe(expected)));

test.each([
  '?s :name ?n BIND(LCASE(?n) AS ?a) ?t :name ?m BIND(LCASE(?m) AS ?b)',
  '?s :name ?n . ?t :name ?m BIND(LCASE(?n) AS ?a) BIND(LCASE(?m) AS ?b)',
])('an equality of computed values is a join: %s', (pattern) => {
  const sparql = `SELECT ?s ?t { ${pattern} FILTER(?a = ?b) }`;
  expect(answer(sparql)).toBe('ann ann, bob bob, cy cy');
  expect(Math.max(...steps(sparql).map(({ actualRows }) => actualRows))).toBe(3);
});

cases('BIND', [
  ['SELECT ?s ?n { ?s :age ?a . :cy :nick ?k BIND(?a + 1 AS ?n) }', 'ann 31, bob 41, cy 31, dee -'],
  ['SELECT ?n { :ann :age ?a . :bob :age ?b . :cy :nick ?k BIND(?a + ?b AS ?n) }', '70'],
  ['SELECT ?s ?n { ?s :age ?a BIND(?a + 1 AS ?n) }', 'ann 31, bob 41, cy 31, dee -'],
  ['SELECT ?s ?t { ?s :age ?a BIND(?a + 10 AS ?n) ?t :age ?n FILTER(?s != :dee) }', 'ann bob, cy bob'],
  ['SELECT ?s ?t { ?s :nick ?k { ?t :name ?n BIND(UCASE(?n) AS ?k) } }', 'cy cy'],
  ['SELECT ?s ?n { ?s :nick ?k { BIND(?k AS ?n) } }', 'cy -'],
  ['SELECT DISTINCT ?n { ?s :age ?a BIND(?a * 2 AS ?n) }', '-, 60, 80'],
  ['SELECT DISTINCT ?n { { :bob :age ?n } UNION { BIND(39 + 1 AS ?n) } }', '40'],
  ['SELECT ?n { ?s :name ?m BIND(LCASE(?m) AS ?n) FILTER(?n != "bob") } ORDER BY DESC(?n)', '"cy", "ann"'],
  ['SELECT ?s { ?s :name ?m BIND(UCASE(?m) AS ?n) FILTER EXISTS { ?s :nick ?n } }', 'cy'],
  [
    'CONSTRUCT { :all :have ?n } { ?s :age ?a BIND(isNumeric(?a) && ?a < 99 AS ?n) FILTER(?n) }',
    'all have true',
  ],
  ['SELECT (COUNT(DISTINCT ?u) AS ?n) { ?s :age ?a BIND(UUID() AS ?u) }', '4'],
  ['SELECT (COUNT(DISTINCT ?u) AS ?n) { ?s :age ?a OPTIONAL { BIND(UUID() AS ?u) } }', '1'],
  [
    'SELECT (COUNT(DISTINCT ?x) AS ?n) { ?s :age ?a BIND(BNODE("b") AS ?x) BIND(BNODE("b") AS ?y) FILTER(?x = ?y) }',
    '4',
  ],
]);

cases('VALUES', [
  ['SELECT ?s ?a { VALUES ?s { :ann :nobody :ann } ?s :age ?a }', 'ann 30, ann 30'],
  [
    'SELECT ?s ?a { ?s :age ?a } VALUES (?s ?a) { (UNDEF 30) (:bob UNDEF) (:bob 30) }',
    'ann 30, bob 40, cy 30',
  ],
  ['SELECT ?s ?k { ?s :name ?n OPTIONAL { ?s :nick ?k } VALUES ?k { "B" } }', 'ann "B", bob "B"'],
  ['SELECT ?s { ?s :nick ?k VALUES ?x { } }', ''],
  ['SELECT ?s { ?s :nick ?k VALUES () { () () } }', 'cy, cy'],
]);

test('MINUS joins by hash on a variable that its right side computes', () => {
  const sparql = 'SELECT ?s { ?s :name ?n MINUS { ?t :name ?m BIND(REPLACE(?m, "Cy", "C") AS ?n) } }';
  expect(answer(sparql)).toBe('cy');
  expect(Math.max(...steps(sparql).map(({ actualRows }) => actualRows))).toBe(3);
});

cases('MINUS and EXISTS', [
  ['SELECT ?s { ?s :age ?a MINUS { ?s :knows ?o } }', 'cy, dee'],
  ['SELECT ?s { ?s :nick ?k MINUS { ?x :knows ?o } }', 'cy'],
  ['SELECT ?s { ?s :nick ?k FILTER NOT EXISTS { ?x :knows ?o } }', ''],
  ['SELECT ?s { ?s :age ?a OPTIONAL { ?s :nick ?k } MINUS { ?x :nick ?k } }', 'ann, bob, dee'],
  ['SELECT ?s { ?s :age ?a MINUS { ?x :name ?n OPTIONAL { ?x :knows ?s } } }', 'ann, dee'],
  ['SELECT ?s { ?s :name ?n ; :age ?a FILTER NOT EXISTS { ?t :age ?b FILTER(?b > ?a) } }', 'bob'],
  ['SELECT ?s { ?s :name ?n FILTER EXISTS { ?s :knows ?o FILTER NOT EXISTS { ?o :nick ?k } } }', 'ann'],
  ['SELECT ?s (IF(EXISTS { ?s :nick ?k }, 1, 0) AS ?has) { ?s :name ?n }', 'ann 0, bob 0, cy 1'],
  ['SELECT ?s { ?s :name ?n } ORDER BY DESC(EXISTS { ?o :knows ?s }) ?s', 'bob, cy, ann'],
  ['SELECT ?t { ?s :in ?t } GROUP BY ?t HAVING (NOT EXISTS { :ann :in ?t })', 'blue, green'],
  ['SELECT (SUM(IF(EXISTS { ?s :knows ?o }, 1, 0)) AS ?n) { ?s :age ?a }', '2'],
  ['SELECT ?s { ?s :age ?a FILTER EXISTS { SELECT ?s { ?s :knows ?o } LIMIT 1 } }', 'ann, bob'],
]);

cases('groups', [
  [
    'SELECT ?t (COUNT(*) AS ?n) (SUM(?a) AS ?sum) (AVG(?a) AS ?mean) { ?s :in ?t ; :age ?a } GROUP BY ?t',
    'blue 1 30 30, green 1 - -, red 2 70 35',
  ],
  ['SELECT (MIN(?a) AS ?least) (MAX(?a) AS ?most) (COUNT(DISTINCT ?a) AS ?n) { ?s :age ?a }', '30 "old" 3'],
  ['SELECT (SUM(DISTINCT ?a) AS ?sum) (AVG(DISTINCT ?a + 0) AS ?mean) { ?s :name ?n ; :age ?a }', '70 35'],
  [
    'SELECT (COUNT(*) AS ?n) (SUM(?x) AS ?s) (AVG(?x) AS ?a) (MAX(?x) AS ?m) (SAMPLE(?x) AS ?e) (GROUP_CONCAT(?x) AS ?c) { ?y :none ?x }',
    '0 0 0 - - ""',
  ],
  ['SELECT ?y (COUNT(*) AS ?n) { ?y :none ?x } GROUP BY ?y', ''],
  [
    'SELECT (COUNT(?k) AS ?n) (SAMPLE(?k) AS ?e) (MIN(?k) AS ?m) (GROUP_CONCAT(?k) AS ?c) { ?s :age ?a OPTIONAL { ?s :nick ?k } }',
    '1 "CY" - -',
  ],
  ['SELECT ?k (COUNT(*) AS ?n) { ?s :age ?a OPTIONAL { ?s :nick ?k } } GROUP BY ?k', '"CY" 1, - 3'],
  ['SELECT ?d (COUNT(*) AS ?n) { ?s :age ?a } GROUP BY (?a / 10 AS ?d)', '- 1, 3 2, 4 1'],
  [
    'SELECT (GROUP_CONCAT(?a; SEPARATOR="|") AS ?all) (GROUP_CONCAT(DISTINCT ?a) AS ?once) { ?s :age 30, ?a }',
    '"30|30" "30"',
  ],
  ['SELECT (COUNT(*) AS ?n) (COUNT(DISTINCT *) AS ?d) { { ?s :knows ?o } UNION { ?s :knows ?o } }', '6 3'],
  ['SELECT ?t { ?s :in ?t } GROUP BY ?t HAVING (COUNT(*) < 2) ORDER BY DESC(MAX(?s))', 'green, blue'],
  ['SELECT DISTINCT (SUM(1) AS ?n) { ?s :in ?t } GROUP BY ?t', '1, 2'],
  ['SELECT (COUNT(*) AS ?n) { ?s :knows ?s }', '0'],
]);

cases('subqueries', [
  ['SELECT ?s { ?s :age ?a { SELECT (MIN(?a) AS ?least) { ?s :age ?a } } FILTER(?a = ?least) }', 'ann, cy'],
  ['SELECT ?s { ?s :age ?a { SELECT (SUM(10) AS ?a) { ?x :in ?t } } }', 'bob'],
  ['SELECT ?n { ?s :name ?n { SELECT ?s { ?s :name ?m } ORDER BY DESC(?m) LIMIT 1 OFFSET 1 } }', '"Bob"'],
  [
    'SELECT ?s ?n { ?s :name ?m OPTIONAL { SELECT ?s (COUNT(*) AS ?n) { ?s :knows ?o } GROUP BY ?s } }',
    'ann 2, bob 1, cy -',
  ],
  ['SELECT ?s ?t { ?s :nick ?k { SELECT DISTINCT ?t { ?s :in ?t } } }', 'cy blue, cy green, cy red'],
]);

cases('inside GRAPH, each graph is taken by itself', [
  ['SELECT * { GRAPH ?g { SELECT (COUNT(*) AS ?n) { ?s :p ?o } } }', 'g1 3, g2 1, g3 0'],
  ['SELECT * { GRAPH ?g { SELECT ?o { ?s :p ?o } ORDER BY DESC(?o) LIMIT 1 } }', 'g1 3, g2 4'],
  ['SELECT * FROM NAMED :g2 { GRAPH ?g { SELECT (COUNT(*) AS ?n) { ?s :p ?o } } }', 'g2 1'],
  ['SELECT * { GRAPH :none { SELECT (COUNT(*) AS ?n) { ?s :p ?o } } }', ''],
  ['SELECT ?g ?o { GRAPH ?g { :b :p ?o MINUS { ?x :q ?y } } }', 'g1 3, g2 4'],
  ['SELECT ?g ?o { GRAPH ?g { ?s :p ?o MINUS { ?s :q ?y } } }', 'g1 1, g1 2, g2 4'],
  ['SELECT ?g { GRAPH ?g { FILTER NOT EXISTS { ?s :q ?y } } }', 'g2'],
  ['SELECT ?g { GRAPH ?g { VALUES ?g { :g2 :none } } }', 'g2'],
]);

cases('a condition that joins keeps its meaning', [
  [
    'SELECT ?l ?r { ?l :left ?x . ?r :right ?y FILTER(?x = ?y) }',
    'l1 r1, l1 r1, l1 r1, l2 r2, l4 r4, l5 r5, l6 r6, l7 r7',
  ],
  ['SELECT ?l ?r { ?l :left ?x . ?r :right ?y FILTER(sameTerm(?x, ?y)) }', 'l3 r3, l4 r4, l5 r5'],
  ['SELECT ?l ?n { ?l :left ?x . ?y :name ?n FILTER(?x = ?y) }', 'l5 "Ann"'],
  ['SELECT ?s ?t { ?s :name ?n OPTIONAL { ?t :nick ?k FILTER(UCASE(?n) = ?k) } }', 'ann -, bob -, cy cy'],
  ['SELECT ?l { ?l :left ?x FILTER NOT EXISTS { ?r :right ?y FILTER(?y = ?x) } }', 'l3, l8, l9'],
  ['SELECT ?r { ?r :right ?y FILTER(?y = 1) }', 'r1, r1, r1'],
  ['SELECT ?l { ?l :left ?x FILTER(?x IN (:ann, "1", :ann) || ?x = :bob) }', 'l5, l8'],
  ['SELECT ?s { ?s :name ?n OPTIONAL { ?s :nick ?k } FILTER(?k = "CY") }', 'cy'],
]);

test('valid time and the dataset apply to every part of a query', () => {
  const count = 'SELECT (COUNT(*) AS ?n) { ?s :job ?j }';
  expect([{}, { at: '2005' }, { at: '2015' }].map((options) => answer(count, options))).toEqual([
    '3',
    '2',
    '1',
  ]);
  expect(answer('SELECT ?s { ?s :name ?n FILTER NOT EXISTS { ?s :job ?j } }', { at: '2015' })).toBe(
    'bob, cy',
  );
  expect(answer('SELECT ?t (COUNT(*) AS ?n) { GRAPH <urn:valid:?t> { ?s :job ?j } } GROUP BY ?t')).toBe(
    '2000/2009 2, 2010/2019 1',
  );
  expect(
    answer(
      'SELECT ?s { GRAPH <urn:valid:at:2005> { ?s :job ?j } MINUS { GRAPH <urn:valid:at:2015> { ?s :job ?k } } }',
    ),
  ).toBe('bob');
  expect(answer('SELECT ?n { GRAPH <urn:valid:at:2015> { SELECT (COUNT(*) AS ?n) { ?s :job ?j } } }')).toBe(
    '1',
  );
  expect(answer('SELECT (COUNT(*) AS ?n) FROM :g1 FROM :g2 { ?s :p ?o }')).toBe('4');
  expect(answer('SELECT (COUNT(*) AS ?n) FROM :g1 { ?s :p ?o }')).toBe('3');
  expect(answer('SELECT (COUNT(*) AS ?n) FROM NAMED :g2 { GRAPH ?g { ?s :p ?o } }')).toBe('1');
  expect(answer('SELECT (COUNT(*) AS ?n) { ?s :q ?o }', { unionGraph: true })).toBe('2');
});

test('a long chain of joins and OPTIONALs is planned in time', () => {
  const links = Array.from({ length: 40 }, (_, i) => `OPTIONAL { ?s :age ?a${i} } ?s :age ?a${i} .`);
  expect(answer(`SELECT ?s { ?s :nick ?k ${links.join(' ')} }`, { timeoutMs: 20_000 })).toBe('cy');
});

describe('on a store of several parts, with removals', () => {
  const SIZE = 2000;
  let large: RdfStore;
  beforeAll(async () => {
    const items = Array.from({ length: SIZE }, (_, i) => `:a${i} :p ${i} ; :to :b${i} . :b${i} :q ${i}.0 .`);
    const path = await loadTrig(items.join(' '));
    await updateRdf(path, { remove: quads(':a0 :p 0 . :a1 :p 1 .'), add: quads(':new :p 5 .') });
    large = openRdf(path);
    expect(large.info().parts).toBeGreaterThan(1);
  });

  test('COUNT of one triple is read from the index', () => {
    const sparql = 'SELECT (COUNT(*) AS ?n) { ?s :p ?o }';
    expect(answer(sparql, {}, large)).toBe('1999');
    expect(steps(sparql, large).map(({ access }) => access)).toContain('index counts');
  });

  test.each([
    ['?a :p ?x . ?b :q ?y FILTER(?x = ?y)', 1999],
    ['?a :to ?x . ?b :q ?y FILTER(?x = ?b)', 2000],
    ['?a :p ?x BIND(?x + 1 AS ?z) ?b :q ?y FILTER(?y = ?z)', 1998],
    ['?b :q ?y OPTIONAL { ?a :p ?x FILTER(?x = ?y) }', 2001],
    ['?b :q ?y FILTER NOT EXISTS { ?a :p ?x FILTER(?x = ?y) }', 2],
    ['?a :p ?x { ?b :p ?y BIND(?y + 1 AS ?x) }', 1999],
    ['?a :p ?x . ?b :q ?y { ?a :to ?b } UNION { ?b :to ?a }', 1998],
    ['?a :p ?x . ?b :q ?y . ?a :to+ ?b', 1998],
  ])('%s makes no cross product', (pattern, count) => {
    const sparql = `SELECT (COUNT(*) AS ?n) { ${pattern} }`;
    expect(answer(sparql, {}, large)).toBe(String(count));
    expect(Math.max(...steps(sparql, large).map(({ actualRows }) => actualRows))).toBeLessThan(2 * SIZE);
  });

  test.each([
    '?a :to ?b FILTER(?a = :a7)',
    '?a :to ?b ; :p ?x VALUES ?x { 7 }',
    '?a :to ?b BIND(STR(?b) AS ?text) ?a :p 7',
    '?a :to ?b MINUS { ?b :p ?x } ?a :p 7',
    '?a :to ?b { SELECT ?a { ?a :p 7 } }',
  ])('%s starts from its one row', (pattern) => {
    expect(new Set(steps(`SELECT * { ${pattern} }`, large).map(({ actualRows }) => actualRows || 1))).toEqual(
      new Set([1]),
    );
  });

  test.each([
    'SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }',
    'SELECT * { { SELECT ?a { ?a ?b ?c } } { SELECT ?d { ?d ?e ?f } } { SELECT ?g { ?g ?h ?i } } FILTER(?a < ?g + ?d) }',
    'ASK { ?a :p ?x FILTER EXISTS { ?b :q ?y . ?c :q ?z FILTER(?x + ?y + ?z < 0) } }',
  ])('the time limit stops %s', (sparql) => {
    expect(() => answer(sparql, { timeoutMs: 30 }, large)).toThrow(
      expect.objectContaining({ code: 'TIMEOUT' }),
    );
  });
});
