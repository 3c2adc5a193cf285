import { describe, expect, test } from 'vitest';
import { loadTrig, openRdf, rowsInOrder as spelledRows } from '../support.js';

const store = openRdf(
  await loadTrig(`:a :p 1, 2 ; :next :b ; a :T . :b :p 3 ; :next :c . :c :list (1 [ :q 5 ]) ; :text "x\\"\\n😀"@en .
    <x:a.b/%20> :p .5 .
    <urn:valid:2001/2005> { :a :at :home . :b :at :home . :a :boss :b } <urn:valid:2006/2010> { :a :at :work . :b :boss :c }`),
);
const rowsInOrder = (sparql: string, options = {}) =>
  spelledRows(store, sparql, options).map((row) => row.replace(/"([^"]*)"\^\^<[^>]*>/g, '$1'));
const rows = (sparql: string, options = {}) => rowsInOrder(sparql, options).sort();
const failure = (code: string, message: string) =>
  expect.objectContaining({ code, message: expect.stringContaining(message) });
const repeated = (count: number, item: (index: number) => string, separator = ' ') =>
  Array.from({ length: count }, (_, index) => item(index)).join(separator);

test.each([
  ['SELECTDISTINCT?o{:a :p ?o}ORDERBY?o LIMIT1OFFSET1', ['2']],
  ['select $s { ?s a :T. }', ['a']],
  ['SELECT ?s ?s { ?s :p 3. }', ['b']],
  ['SELECT ?o { :a.b\\/%20 :p ?o ;; . }', ['.5']],
  ['SELECT (:a:b::c AS ?i) {}', ['a:b::c']],
  ['SELECT ?s { ?s :p .5 }', ['a.b/%20']],
  ['SELECT ?s { ?s :text """x"\n\\U0001F600"""@EN }', ['c']],
  ["SELECT ?s { ?s :text 'x\\u0022\\n😀'@en } # '", ['c']],
  ['SELECT * { ?s :list ( ?first [ :q ?q ] ) }', ['c 1 5']],
  ['SELECT ?o { _:n a :T FILTER(?o > 1) _:n :p ?o }', ['2']],
  ['SELECT (7 -2*3 AS ?a) (7 - -2 AS ?b) (8/2*2 = 8 AS ?c) (-(1+2) AS ?d) {}', ['1 9 true -3']],
  [
    'SELECT (TRUE || false && false AS ?a) (1 NOT IN () AS ?b) (!BOUND(?c) = true AS ?d) {}',
    ['true true true'],
  ],
  ['BASE <x:base/> SELECT (URI("y") AS ?i) {}', ['base/y']],
  ['SELECT ?o { :a :next/:next|^:next/:p ?o }', ['c']],
  ['SELECT ?o { :b !(:p|^:p) ?o }', ['a', 'a', 'c', 'c', 'home']],
  ['SELECT ?o { :a :next?/:p ?o }', ['1', '2', '3']],
])('%s is read as the grammar says', (sparql, expected) => {
  expect(rows(sparql)).toEqual(expected);
});

describe('scope', () => {
  test.each([
    ['SELECT * { ?s :p ?o MINUS { ?s :q ?hidden } FILTER NOT EXISTS { ?s :r ?unseen } }', ['s', 'o']],
    [
      'SELECT * { ?s :next/:p [] BIND(1 AS ?b) { SELECT ?i { ?i :p ?own } } } VALUES ?v { 1 }',
      ['s', 'b', 'i', 'v'],
    ],
    ['SELECT * { GRAPH ?g { ?s ?p [ ?q ?o ] } GRAPH <urn:valid:?t> { } }', ['g', 's', 'p', 'q', 'o', 't']],
  ])('%s selects %j', (sparql, variables) => {
    expect(store.select(`PREFIX : <x:> ${sparql}`).variables).toEqual(variables);
  });

  test.each([
    ['SELECT (MAX(?o) AS ?o) (SUM(?o) AS ?sum) (?o + 1 AS ?more) { :a :p ?o }', ['2 3 3']],
    ['SELECT (COUNT(*) AS ?n) (COUNT(*) AS ?m) { :a :p [] } HAVING (COUNT(*) > 1)', ['2 2']],
    ['SELECT ?s { ?s :p ?o ; :next ?n } GROUP BY ?s ORDER BY DESC(?n)', ['b', 'a']],
    ['SELECT ?s { ?s :p ?o ; :next [] } GROUP BY (?s) ORDER BY COUNT(?o)', ['b', 'a']],
    ['SELECT (COUNT(*) AS ?n) { :a :p ?o } HAVING (?n > 1)', []],
    [
      'SELECT ?big (COUNT(*) AS ?n) { ?s :p ?o ; :next [] } GROUP BY (?o > 1 AS ?big) ORDER BY ?n',
      ['false 1', 'true 2'],
    ],
    ['SELECT (COUNT(DISTINCT *) AS ?n) { ?s :p [] ; :next [] }', ['2']],
    ['SELECT ?s (COUNT(*) AS ?n) { ?s :p ?o } GROUP BY ?s VALUES (?s ?o) { (:a 1) }', ['a 2']],
    ['SELECT ?o { :b :p ?o { SELECT ?s { ?s a :T ; :p ?o } } }', ['3', '3']],
    ['SELECT ?x { :b :p ?o { BIND(?o AS ?x) } }', ['-']],
    ['CONSTRUCT { ?s :many true } { ?s :p ?o } GROUP BY ?s HAVING (COUNT(*) > 1)', ['a many true']],
  ])('%s gives %j', (sparql, expected) => {
    expect(rowsInOrder(sparql)).toEqual(expected);
  });
});

describe('valid time', () => {
  test.each([
    ['SELECT (COUNT(*) AS ?n) { ?s :at ?o }', { at: '2003' }, ['2']],
    ['SELECT ?o { :a :boss+ ?o }', { at: '2003' }, ['b']],
    ['SELECT ?o { :a :boss/:boss ?o }', { during: '2005/2006' }, ['c']],
    ['SELECT ?o { GRAPH <urn:valid:at:2008> { { SELECT ?o { :a :at ?o } } } }', { at: '2003' }, ['work']],
    ['SELECT ?s { ?s :at :home MINUS { GRAPH <urn:valid:at:2008> { ?s :at [] } } }', {}, ['b']],
    ['SELECT ?s { GRAPH <urn:valid:at:2003> { ?s :at [] FILTER NOT EXISTS { ?s :boss [] } } }', {}, ['b']],
    [
      'SELECT ?s ?t { GRAPH <urn:valid:?t> { ?s :at [] FILTER EXISTS { ?s :boss [] } } }',
      {},
      ['a 2001/2005'],
    ],
    [
      'SELECT ?t (COUNT(*) AS ?n) { GRAPH <urn:valid:?t> { ?s :at ?o } } GROUP BY ?t',
      {},
      ['2001/2005 2', '2006/2010 1'],
    ],
    [
      'SELECT ?t ?n { GRAPH <urn:valid:?t> { SELECT ?t (COUNT(*) AS ?n) { ?s :at ?o } GROUP BY ?t } }',
      {},
      ['2001/2005 2', '2006/2010 1'],
    ],
    ['SELECT ?t ?o { GRAPH <urn:valid:?t> { SELECT * { :b :at ?o } } }', {}, ['2001/2005 home']],
    ['SELECT ?t ?o { GRAPH <urn:valid:?t> { SELECT ?o { :b :at ?o } } }', {}, ['- home']],
    ['SELECT ?o { VALUES ?t { <urn:valid:2006/2010> } GRAPH <urn:valid:?t> { :a :at ?o } }', {}, ['work']],
  ])('%s with %j', (sparql, options, expected) => {
    expect(rows(sparql, options)).toEqual(expected);
  });
});

describe('an error', () => {
  test.each([
    ['ASK { ?s ?p }', 'Expected an object'],
    ['ASK { ?s ?p ?o ?t ?q ?r }', 'Expected ".", ";" or "," after the object'],
    ['ASK { ?s author ?o }', 'unexpected author,'],
    ['ASK { ?s foaf:name ?o }', 'PREFIX foaf: <http://xmlns.com/foaf/0.1/>'],
    ['ASK { ?s mine:name ?o }', 'PREFIX mine: <its IRI>'],
    ['ASK { ?s <x:a b> ?o }', 'holds no space'],
    ['ASK { FILTER(?a<?b&&?c>?d) }', 'put a space after "<"'],
    ['ASK { FILTER regex(?a, "\\d") }', '\\d is not an escape'],
    ['ASK { FILTER(lower(?a)) }', 'no function of this name'],
    ['ASK { FILTER(SUBSTR(?a)) }', 'SUBSTR() does not take 1 argument,'],
    ['ASK { FILTER(<http://www.w3.org/2001/XMLSchema#integer>(1, 2)) }', 'xsd:integer() does not take 2'],
    ['ASK { "\\u00e9" ?p "\\U0001F600" ] }', `\n${' '.repeat(33)}^\n`],
    ['SELECT COUNT(*) {}', '(COUNT(*) AS ?n)'],
    ['SELECT ?s COUNT(*) {}', '(COUNT(*) AS ?n)'],
    ['SELECT * {} LIMIT 1 ORDER BY ?s', 'in that order'],
    ['SELECT * {} LIMIT -1', 'a whole number'],
    ['SELECT ?s (COUNT(*) AS ?n) { ?s ?p ?o }', '?s is neither in GROUP BY nor inside an aggregate'],
    ['SELECT * { ?s ?p ?o } GROUP BY ?s', 'SELECT * cannot be used with groups'],
    ['SELECT (SUM(COUNT(*)) AS ?n) {}', 'COUNT cannot be used here'],
    ['ASK { FILTER(COUNT(*) > 1) }', 'COUNT cannot be used here'],
    ['SELECT (1 AS ?s) { ?s ?p ?o }', '?s is already bound'],
    ['SELECT ?x (1 AS ?x) {}', '?x is already bound'],
    ['ASK { ?s ?p ?o } GROUP BY (1 AS ?s)', '?s is already bound'],
    ['ASK { OPTIONAL { ?s ?p ?o } BIND(1 AS ?o) }', '?o is already bound'],
    ['ASK { VALUES (?a ?b) { (1) } }', 'has 1 for 2'],
    ['ASK { VALUES (?a ?a) { } }', 'lists ?a twice'],
    ['ASK { _:b ?p ?o OPTIONAL { _:b ?q ?r } }', 'two basic graph patterns'],
    ['CONSTRUCT WHERE { ?s ?p ?o FILTER(?o) }', 'a template holds only triples'],
  ])('in %s is explained', (sparql, message) => {
    expect(() => store.query(sparql)).toThrow(failure('SPARQL_SYNTAX', message));
  });

  test.each([
    ['ASK { SERVICE SILENT <x:other> { } }', 'SERVICE is not supported'],
    ['SELECT (<x:median>(DISTINCT ?o) AS ?m) { ?s ?p ?o }', 'custom aggregate <x:median>'],
    ['PREFIX : <x:> insert data { :a :p 1 }', 'INSERT DATA is a SPARQL 1.1 update'],
    ['DELETE WHERE { ?s ?p ?o }', 'DELETE WHERE is'],
    ['DELETE { ?s ?p ?o } WHERE { ?s ?p ?o }', 'DELETE is'],
    ['WITH <x:g> INSERT { ?s ?p 1 } WHERE { ?s ?p ?o }', 'WITH'],
    ...['LOAD <x:g>', 'CLEAR ALL', 'DROP ALL', 'CREATE GRAPH <x:g>'].map((text) => [
      text,
      `${text.split(' ')[0]} is`,
    ]),
    ...['ADD', 'COPY', 'MOVE'].map((name) => [`${name} DEFAULT TO <x:g>`, `${name} is`]),
  ])('refuses %s by name', (sparql, message) => {
    expect(() => store.query(sparql)).toThrow(failure('SPARQL_UNSUPPORTED', message));
  });
});

describe('a large query', () => {
  test.each([
    ['VALUES', `VALUES ?o { ${repeated(50_000, String)} } :a :p ?o`],
    ['IN', `:a :p ?o FILTER(?o IN (${repeated(150_000, String, ',')}))`],
    ['||', `:a :p ?o FILTER(${repeated(10_000, (i) => `?o = ${i}`, '||')})`],
    ['UNION', repeated(500, (i) => `{ :a :p ${i}, ?o FILTER(?o = ${i}) }`, 'UNION')],
    ['string', `:a :p ?o FILTER("${'\\n'.repeat(100_000)}" != "")`],
    ['nest of groups', `${'{'.repeat(300)} :a :p ?o ${'}'.repeat(300)}`],
  ])('with a long %s is answered', (_, pattern) => {
    expect(rows(`SELECT ?o { ${pattern} }`)).toEqual(['1', '2']);
  });

  test.each([
    ['groups', '{'.repeat(100_000)],
    ['parentheses', `FILTER${'('.repeat(100_000)}`],
    ['paths', `?s ${'('.repeat(100_000)}`],
    ['blank nodes', '[ ?p '.repeat(100_000)],
    ['sums', `FILTER(${'1 + '.repeat(100_000)} 1) }`],
  ])('with too deep a nest of %s is refused', (_, pattern) => {
    expect(() => store.query(`ASK { ${pattern}`)).toThrow(failure('LIMIT_EXCEEDED', 'nested too deeply'));
  });
});
