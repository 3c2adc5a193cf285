import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { join } from 'node:path';
import { Store as N3Store } from 'n3';
import { describe, expect, test } from 'vitest';
import { addDocuments, openStore, tuneStore } from '../../src/index.js';
import {
  copyGraph,
  createGraph,
  dataFactory,
  dropGraph,
  loadRdf,
  openRdfStore,
  updateRdf,
} from '../../src/rdf/index.js';
import { buildStore, streamOf, temporaryFolder } from '../helpers/stores.js';
import {
  expectSoundRdf,
  iri,
  loadTrig,
  openRdf,
  quads,
  rows,
  rowsInOrder,
  short,
  spellQuad,
  statementsIn,
} from './support.js';

const BUILT = new URL('../../dist/rdf/index.js', import.meta.url).href;
const DEFAULT = dataFactory.defaultGraph();
const PEOPLE = `
  :ann :name "Ann" ; :likes :bob, [ :name "anon" ] .
  <urn:valid:2000/2005> { :ann :worksFor :acme } <urn:valid:2006/2010> { :ann :worksFor :acme }
  <urn:valid:2009-03-01/..> { :bob :worksFor :acme }
  :g { :ann :name "Anne"@fr . :bob :name "Bob" }`;
const people = openRdf(await loadTrig(PEOPLE));
const code = (name: string, text = '') =>
  expect.objectContaining({ code: name, message: expect.stringContaining(text) });
const numbered = (count: number, line: (i: number) => string) =>
  Array.from({ length: count }, (_, i) => line(i)).join('\n');

describe('as an RDF/JS source', () => {
  const ann = iri('ann');
  test.each([
    [[], 8],
    [[ann], 5],
    [[ann, null, null, DEFAULT], 4],
    [[dataFactory.variable?.('s'), iri('name'), undefined, iri('g')], 2],
    [[null, iri('worksFor')], 2],
    [[ann, null, iri('bob')], 1],
    [[null, null, dataFactory.literal('Anne', 'FR')], 1],
    [[null, null, null, iri('urn:valid:2000-01-01/2005')], 1],
    [[iri('nobody')], 0],
    [[dataFactory.literal('Ann')], 0],
    [[null, null, null, iri('nowhere')], 0],
  ])('case %# matches and counts alike', async (terms, count) => {
    const found = await people.match(...terms).toArray();
    expect([found.length, people.countQuads(...terms)]).toEqual([count, count]);
  });

  test('its stream works through events and read(), which is all that RDF/JS promises', async () => {
    const [copy, pulled] = [new N3Store(), []];
    await once(copy.import(people.match(ann)), 'end');
    const stream = people.match(ann);
    stream.on('readable', () => {
      for (let quad = stream.read(); quad !== null; quad = stream.read()) pulled.push(quad);
    });
    await once(stream, 'end');
    expect([copy.size, pulled.filter((quad) => copy.has(quad)).length]).toEqual([5, 5]);
  });

  test('a stream of it loads into another store, and a dump loses nothing', async () => {
    const [matched, dumped] = ['a', 'b'].map((name) => join(temporaryFolder(), name));
    await loadRdf(people.match(null, iri('worksFor')), matched);
    expect(statementsIn(openRdf(matched))).toEqual(['ann worksFor acme', 'bob worksFor acme']);
    await loadRdf(people.dump(), dumped);
    const unlabelled = (store) => statementsIn(store).map((line) => line.replace(/_:\S+/, '_'));
    expect(unlabelled(openRdf(dumped))).toEqual(unlabelled(people));
  });
});

test('containers keep their order, past the ninth member', async () => {
  const path = join(temporaryFolder(), 'store');
  const items = numbered(12, (i) => `<li>${11 - i}</li>`);
  await loadRdf(
    streamOf(
      `<RDF xmlns="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><Seq r:about="x:s">${items}<li>0</li></Seq></RDF>`,
    ),
    path,
  );
  expect(
    openRdf(path)
      .members(iri('s'))
      .map(({ value }) => value)
      .join(),
  ).toBe('11,10,9,8,7,6,5,4,3,2,1,0,0');
});

describe('valid times', () => {
  const staff = 'SELECT ?who { ?who :worksFor :acme }';
  test.each([
    [{}, ['ann', 'bob']],
    [{ at: '2009-02-28' }, ['ann']],
    [{ at: '2009' }, ['ann', 'bob']],
    [{ at: '2010-12-31' }, ['ann', 'bob']],
    [{ during: '2011/..' }, ['bob']],
    [{ during: '../1999' }, []],
    [{ throughout: '2009' }, ['ann']],
    [{ throughout: '2003/2008' }, ['ann']],
    [{ throughout: '2010/..' }, ['bob']],
  ])('%j', (options, expected) => {
    expect(rows(people, staff, options)).toEqual(expected);
  });

  test('are read and constrained pattern by pattern', () => {
    expect(
      rows(people, 'SELECT ?p ?t { GRAPH <urn:valid:?t> { :ann ?p ?o FILTER(!isBlank(?o)) } }', {
        during: '2006/..',
      }),
    ).toEqual(['likes ../..', 'name ../..', 'worksFor 2006/2010']);
    const colleagues = 'SELECT ?a ?b { GRAPH <urn:valid:at:2001> { ?a :worksFor ?c } ?b :worksFor ?c }';
    expect(rows(people, colleagues, { at: '2020' })).toEqual(['ann bob']);
    expect(rows(people, 'SELECT ?s { GRAPH <urn:valid:2006/2010> { ?s ?p ?o } }')).toEqual(['ann']);
    expect(rows(people, 'SELECT DISTINCT ?g { GRAPH ?g { ?s ?p ?o } }', { at: '1900' })).toEqual(['g']);
    const throughGraph =
      'SELECT ?t { GRAPH <urn:valid:at:2001> { GRAPH ?g { GRAPH <urn:valid:?t> { :ann :worksFor ?c } } } }';
    expect(rows(people, throughGraph)).toEqual(['2000/2005']);
    expect(rows(people, 'DESCRIBE :bob', { at: '2001' })).toEqual([]);
  });

  test.each(['cross', 'two-level', 'match-first'])('the plan %s shows when it is forced', (plan) => {
    expect(people.explain(`PREFIX : <x:> ${staff}`, { at: '2001', plan })).toMatchObject({ plan, rows: 1 });
    expect(people.explain(`PREFIX : <x:> ${staff}`, { plan })).toMatchObject({ plan: 'none', rows: 2 });
  });

  test('each plan is chosen where it is the cheaper', async () => {
    const readings = numbered(6000, (i) => `<urn:valid:${i % 2000}> { :sensor${i % 3} :reads ${i} }`);
    const others = numbered(
      3000,
      (i) => `<urn:valid:1000> { :other${i} :reads 0 } <urn:valid:${i % 1000}> { :other${i} :in :room }`,
    );
    const store = openRdf(await loadTrig(readings + others));
    const planOf = (where: string) =>
      store.explain(`PREFIX : <x:> SELECT * { ${where} }`, { at: '1000' }).plan;
    expect([planOf(':sensor1 :reads ?v'), planOf('?s :in ?room . ?s :reads ?v')]).toEqual([
      'two-level',
      'cross',
    ]);
  });
});

describe('SPARQL', () => {
  test('DESCRIBE follows blank nodes, and CONSTRUCT makes new ones', () => {
    expect(rows(people, 'DESCRIBE ?x { ?x :likes :bob }').map((row) => row.replace(/_:\S+/, '_'))).toEqual(
      ['_ name "anon"', 'ann likes bob', 'ann likes _', 'ann name "Ann"', 'ann worksFor acme'].sort(),
    );
    const made = rows(people, 'CONSTRUCT { _:job :at ?c . ?c a :Firm } { ?x :worksFor ?c }');
    expect([made.length, new Set(made).size]).toEqual([3, 3]);
  });

  test.each([
    ['SELECT * { GRAPH ?g { } }', ['empty', 'g']],
    ['SELECT * { GRAPH ?g { OPTIONAL { :s :p ?o } } }', ['empty -', 'g g']],
    ['SELECT * { GRAPH ?g { :s :p ?g } }', ['g']],
    ['SELECT * { GRAPH ?g { :s :p ?o FILTER(bound(?g)) } }', []],
    ['ASK { GRAPH :none { } }', ['false']],
    ['SELECT ?__proto__ FROM :g FROM :empty { ?__proto__ :p ?o }', ['s']],
  ])('%s', async (sparql, expected) => {
    const path = await loadTrig(':g { :s :p :g }');
    await createGraph(path, iri('empty'));
    expect(rows(openRdf(path), sparql)).toEqual(expected);
  });

  test.each([
    String.raw`"C:\\u0074"`,
    String.raw`"a\u0022b\u000A\u005C"`,
    String.raw`'\U0001F600\u0027'`,
    ...['.5', '-.5', '+.5', '0.5'],
  ])('%s is the term that it is in Turtle', async (literal) => {
    const store = openRdf(await loadTrig(`:yes :p ${literal} . :no :p "C:\\t", 0.50 .`));
    expect(rows(store, `SELECT ?s { ?s :p ${literal} }`)).toEqual(['yes']);
  });

  test('a join has no cross product that its other parts would narrow', async () => {
    const store = openRdf(
      await loadTrig(
        numbered(200, (i) => `:s${i} :id ${i} ; :next :s${i + 1} . :g${i} { :s${i} :name ${i} }`),
      ),
    );
    const widest = (where: string) =>
      Math.max(...store.explain(`PREFIX : <x:> SELECT * { ${where} }`).steps.map((step) => step.actualRows));
    expect(widest('?a :id ?i . ?b :id ?j { ?a :next ?b } UNION { ?b :next ?a }')).toBe(398);
    expect(widest('?a :id ?i . ?b :id ?j OPTIONAL { ?a :mail ?m } ?a :next ?b')).toBe(200);
    const readsOf = (sparql: string) =>
      store.explain(`PREFIX : <x:> ${sparql}`).steps.map(({ access }) => access);
    expect(readsOf('SELECT * FROM :g7 { ?s ?p ?o }')).toEqual(['graph bucket']);
    expect(readsOf('SELECT * FROM NAMED :g7 { GRAPH ?g { ?s ?p ?o } }')).toEqual(['graph bucket']);
  });

  test('each form has a method that refuses the others', () => {
    const found = [
      people.ask('ASK { ?s ?p ?o }'),
      people.select('SELECT ?s { }').variables,
      [...people.construct('DESCRIBE <x:bob>')].length,
    ];
    expect(found).toEqual([true, ['s'], 1]);
    expect(() => people.select('ASK { }')).toThrow(code('INVALID_ARGUMENT', 'is ASK, not SELECT'));
  });

  test('a limit stops the work, and so does a time limit', async () => {
    const store = openRdf(await loadTrig(numbered(2000, (i) => `:s${i} :p ${i} .`)));
    const product = '{ ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }';
    expect(rows(store, `SELECT * ${product} LIMIT 3`)).toHaveLength(3);
    expect(() => rows(store, `SELECT DISTINCT ?b ${product}`, { timeoutMs: 20 })).toThrow(code('TIMEOUT'));
    expect(rowsInOrder(store, 'SELECT ?s { ?s :p ?o } ORDER BY DESC(?o) OFFSET 1 LIMIT 2')).toEqual([
      's1998',
      's1997',
    ]);
  });

  test.each([
    ['SELECT ?x {\n  ?x ?y }', 'unexpected }, on line 2 of the query\n    ?x ?y }\n          ^'],
    ['SELECT ?x { ?x ?y "a }', 'closed string'],
    ['SELECT ?x {', 'ends too soon'],
    ['ASK { ?s foaf:name ?o }', 'PREFIX foaf:'],
    ['ASK { <s> ?p ?o }', 'no BASE'],
    ['', 'is empty'],
    ['ASK { GRAPH <urn:valid:at:2021-02-29> { } }', 'impossible date'],
  ])('%j is explained', (sparql, text) => {
    expect(() => people.query(sparql)).toThrow(code('SPARQL_SYNTAX', text));
  });

  test.each([
    { at: 2011 },
    { at: '2001/2002' },
    { at: '2001', during: '2001' },
    { during: 'soon' },
    { plan: 'fast' },
  ])('the options %j are refused', (options) =>
    expect(() => people.query('ASK { }', options)).toThrow(code('INVALID_ARGUMENT')),
  );
});

describe('changes', () => {
  test('graphs are created, copied and dropped', async () => {
    const path = await loadTrig(':a :p 1 . :g { :b :p :c }');
    const graphs = () => Array.from(openRdf(path).graphs(), short).sort();
    await createGraph(path, iri('empty'));
    expect(await copyGraph(path, iri('g'), iri('h'))).toEqual({ added: 1, removed: 0 });
    await copyGraph(path, iri('h'), DEFAULT);
    await updateRdf(path, { remove: quads(':h { :b :p :c }') });
    expect(await dropGraph(path, iri('g'))).toEqual({ added: 0, removed: 1 });
    expect([graphs(), rows(openRdf(path), 'SELECT ?s { ?s ?p ?o }')]).toEqual([
      ['empty', 'h'],
      ['a', 'b'],
    ]);
    await expect(dropGraph(path, iri('g'))).rejects.toEqual(code('GRAPH_NOT_FOUND', '<x:g>'));
    await expect(createGraph(path, iri('urn:valid:2011'))).rejects.toEqual(code('INVALID_ARGUMENT'));
    await dropGraph(path, DEFAULT);
    expect(openRdf(path).info()).toMatchObject({ statements: 0, namedGraphs: 2 });
    expectSoundRdf(path);
  });

  test('a copy never drops valid times', async () => {
    await expect(copyGraph(await loadTrig(PEOPLE), DEFAULT, iri('h'))).rejects.toEqual(
      code('INVALID_ARGUMENT', 'valid time'),
    );
  });

  test('a small change leaves the large part alone, and an open store as it was', async () => {
    const path = await loadTrig(numbered(2000, (i) => `:s${i} :p ${i} .`));
    const [before, files] = [openRdf(path), fs.readdirSync(path)];
    await updateRdf(path, { remove: quads(':s1 :p 1 .'), add: quads('<urn:valid:2011> { :s1 :p 1 }') });
    expect(fs.readdirSync(path)).toEqual(expect.arrayContaining(files));
    const timesIn = (store) => Array.from(store.statements(iri('s1')), ({ graph }) => graph.value);
    expect([timesIn(before), before.isCurrent(), timesIn(openRdf(path))]).toEqual([
      [''],
      false,
      ['urn:valid:2011'],
    ]);
  });

  test('a filter follows a node that outgrows it, and one with too many labels', async () => {
    const path = await loadTrig(`<urn:valid:2011> { :hub :p0 :x } ${numbered(9000, (i) => `:s${i} :p 1 .`)}`);
    for (const labels of [3, 40, 1100]) {
      await updateRdf(path, {
        add: quads(`<urn:valid:2011> { ${numbered(labels, (i) => `:hub :p${i} :x .`)} }`),
      });
      const star = `SELECT ?s { ?s :p0 ?a ; :p1 ?b ; :p${labels - 1} ?c }`;
      expect(rows(openRdf(path), star, { at: '2011', plan: 'two-level' })).toEqual(['hub']);
    }
    expectSoundRdf(path);
  });

  test("a blank label in a file is the store's own only if the removal names it, or the caller says so", async () => {
    const path = await loadTrig(':a :home _:h . _:h :city :x .');
    const cities = () => rows(openRdf(path), 'SELECT ?c { :a :home [ :city ?c ] }');
    await updateRdf(path, {
      remove: streamOf('_:h <x:city> <x:x> .'),
      add: streamOf('_:h <x:city> <x:y> .'),
    });
    await updateRdf(path, { add: streamOf('_:h <x:city> <x:elsewhere> .') });
    expect(cities()).toEqual(['y']);
    await updateRdf(path, { add: streamOf('_:h <x:city> <x:z> .') }, { keepLabels: true });
    expect(cities()).toEqual(['y', 'z']);
  });

  test('a new blank node has a label that another process would not make', () => {
    const program = `import(${JSON.stringify(BUILT)}).then(({ dataFactory }) => console.log(dataFactory.blankNode().value))`;
    const labels = [1, 2].map(() => execFileSync(process.execPath, ['-e', program], { encoding: 'utf8' }));
    expect(labels[0]).not.toBe(labels[1]);
  });

  test('an IRI may be very long', async () => {
    const [path, long] = [await loadTrig(''), iri(`data:,${'a'.repeat(1e7)}Ω`)];
    await updateRdf(path, { add: [dataFactory.quad(long, iri('p'), iri('o'))] });
    expect(openRdf(path).countQuads(long)).toBe(1);
  });

  test('bad input changes nothing', async () => {
    const path = await loadTrig(':a :p :b .');
    const manifest = fs.readFileSync(join(path, 'manifest.xmltape'));
    const add = streamOf('<x:c> <x:p> <x:d> .\n<x:c> <x:p> <x:d> <urn:valid:2012/2002> .\n');
    await expect(updateRdf(path, { remove: quads(':a :p :b .'), add })).rejects.toEqual(
      code('RDF_MALFORMED', 'stdin:2'),
    );
    await expect(updateRdf(path, { add: [], delete: [] })).rejects.toEqual(
      code('INVALID_ARGUMENT', 'delete'),
    );
    await expect(updateRdf(path, {})).rejects.toEqual(code('INVALID_ARGUMENT'));
    await expect(loadRdf([], path, { signal: AbortSignal.abort() })).rejects.toEqual(code('ABORTED'));
    expect([fs.readFileSync(join(path, 'manifest.xmltape')), fs.readdirSync(path).length]).toEqual([
      manifest,
      2,
    ]);
  });
});

test('each kind of store is refused by the other side', async () => {
  const [rdf, xml] = [await loadTrig(''), await buildStore('<a/>')];
  expect(() => openStore(rdf)).toThrow(code('STORE_KIND', 'xmltape rdf'));
  expect(() => openRdfStore(xml)).toThrow(code('STORE_KIND', 'xmltape query'));
  for (const change of [
    () => addDocuments(rdf, streamOf('<a/>')),
    () => tuneStore(rdf),
    () => dropGraph(xml, DEFAULT),
  ])
    await expect(change()).rejects.toEqual(code('STORE_KIND'));
});

test('a closed store says so, also to a result that was not read', async () => {
  const store = openRdf(await loadTrig(PEOPLE));
  const [result, statements] = [store.query('SELECT * { ?s ?p ?o }'), store.statements()];
  store.close();
  for (const read of [() => [...result], () => Array.from(statements, spellQuad), () => store.countQuads()])
    expect(read).toThrow(code('STORE_CLOSED'));
});
