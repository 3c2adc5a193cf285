import { beforeAll, describe, expect, test } from 'vitest';
import type { RdfStore } from '../../../src/rdf/index.js';
import { loadTrig, openRdf, rows } from '../support.js';

describe('on a small graph', () => {
  let store: RdfStore;
  beforeAll(async () => {
    store = openRdf(
      await loadTrig(`
        :a :p :b, :c . :b :p :d . :c :p :d . :a :q :b . :d :name "D" .
        :x :next :y . :y :next :x, :z .
        :g { :m :in :n . :n :in :o } :h { :o :in :far }
        <urn:valid:2001> { :k :under :l . :l :under :old }
        <urn:valid:2001/2002> { :old :under :top }
        <urn:valid:2002> { :l :under :new }`),
    );
  });

  test.each([
    [':a :p/:p ?o', ['d', 'd']],
    [':a :p|:q ?o', ['b', 'b', 'c']],
    [':a (:p/:p)|:q ?o', ['b', 'd', 'd']],
    [':a !:name ?o', ['b', 'b', 'c']],
    [':b !(:q|^:p) ?o', ['a', 'd']],
    [':a (:p/:p)+ ?o', ['d']],
    [':a (:p|:q)? ?o', ['a', 'b', 'c']],
    [':a :p* ?o', ['a', 'b', 'c', 'd']],
    ['?o :p+/:name "D"', ['a', 'b', 'c']],
    [':d ^:p+ ?o', ['a', 'b', 'c']],
    [':x :next+ ?o', ['x', 'y', 'z']],
    ['?o :next+ ?o', ['x', 'y']],
  ])('%s matches %j', (pattern, expected) => {
    expect(rows(store, `SELECT ?o { ${pattern} }`)).toEqual(expected);
  });

  test.each([
    [':new1 :p* ?o', ['new1']],
    ['?o :p? "no such text"', ['"no such text"']],
    [':new1 :p*/:q* ?o', []],
    ['VALUES ?s { :new1 :name "D" :z } ?s :p* ?o', ['"D"', 'z']],
    ['VALUES ?o { :new1 } ?o :p* :new1', ['new1']],
    ['GRAPH :h { ?o :p* ?o }', ['far', 'o']],
    ['GRAPH ?o { :new1 :p* :new1 }', ['g', 'h']],
    ['GRAPH :none { :a :p* ?o }', []],
  ])('with length zero, %s matches %j', (pattern, expected) => {
    expect(rows(store, `SELECT ?o { ${pattern} }`)).toEqual(expected);
  });

  test('a path stays in its graph, unless the default graph is a union', () => {
    expect(rows(store, 'SELECT ?g ?o { GRAPH ?g { :m :in+ ?o } }')).toEqual(['g n', 'g o']);
    expect(rows(store, 'SELECT ?o FROM :g FROM :h { :m :in+ ?o }')).toEqual(['far', 'n', 'o']);
    expect(rows(store, 'SELECT ?o { :m :in+ ?o }', { unionGraph: true })).toEqual(['far', 'n', 'o']);
    expect(rows(store, 'SELECT ?g FROM NAMED :h { GRAPH ?g { :m :in* :m } }')).toEqual(['h']);
  });

  test('each step passes the time constraint, and a time variable is shared by all', () => {
    const above = 'SELECT ?o { :l :under+ ?o }';
    expect(rows(store, above)).toEqual(['new', 'old', 'top']);
    expect(rows(store, above, { at: '2001' })).toEqual(['old', 'top']);
    expect(rows(store, above, { at: '2002' })).toEqual(['new']);
    expect(rows(store, above, { throughout: '2001/2002' })).toEqual([]);
    expect(rows(store, 'SELECT ?o ?t { GRAPH <urn:valid:?t> { :k :under* ?o } }')).toEqual([
      'k 2001',
      'l 2001',
      'old 2001',
    ]);
  });

  test('explain shows the path and where it starts', () => {
    expect(store.explain('SELECT * { ?s (<x:p>|^<x:q>)+ <x:d> }').steps).toMatchObject([
      { step: '?s (<x:p>|(^<x:q>))+ <x:d>', access: 'path from object', actualRows: 3 },
    ]);
  });
});

describe('on a long chain', () => {
  const LENGTH = 30_000;
  let store: RdfStore;
  beforeAll(async () => {
    const links = Array.from({ length: LENGTH }, (_, i) => `:n${i} :next :n${i + 1} .`);
    store = openRdf(await loadTrig(links.join('\n')));
  });
  const matchesFound = (sparql: string) => store.explain(`PREFIX : <x:> ${sparql}`).steps[0].actualRows;

  test('the whole chain is followed without recursion', () => {
    expect(store.select('SELECT * { <x:n0> <x:next>+ ?o }').count()).toBe(LENGTH);
    expect(rows(store, `ASK { :n0 :next+ :n${LENGTH} }`)).toEqual(['true']);
  });

  test('LIMIT and ASK stop the search', () => {
    expect(matchesFound('SELECT * { :n0 :next+ ?o } LIMIT 5')).toBeLessThan(LENGTH / 10);
    expect(matchesFound('ASK { ?s :next* ?o }')).toBeLessThan(LENGTH / 10);
  });

  test('the time limit stops a search that finds nothing', () => {
    expect(() => rows(store, 'ASK { ?s :next+ ?s }', { timeoutMs: 100 })).toThrow(
      expect.objectContaining({ code: 'TIMEOUT' }),
    );
  });
});
