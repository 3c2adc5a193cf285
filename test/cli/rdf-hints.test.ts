import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { Workspace } from './workspace.js';

const workspace = new Workspace();
const QUAD = '<urn:s> <urn:p> "o" <urn:g> .\n';
const TURTLE = '@prefix : <urn:> .\n:s :p :o .\n';

describe('a query that finds nothing', () => {
  workspace.feed(QUAD, 'rdf', 'load', '-', '-o', 'named');
  workspace.feed(`${QUAD}<urn:s> <urn:q> "o" .`, 'rdf', 'load', '-', '-o', 'mixed');
  const query = (store: string, sparql: string) =>
    workspace.run('rdf', 'query', store, sparql, '--format', 'csv');

  test('is told of the named graphs if the default graph is empty, with a query that finds them', () => {
    const { status, stdout, stderr } = query('named', 'SELECT ?graph { ?graph <urn:from> ?o }');
    expect([status, stdout]).toEqual([1, 'graph\r\n']);
    expect(stderr).toContain('hint: the default graph is empty, and all the statements are in named graphs');
    const suggested = query('named', stderr.split('\n')[1]);
    expect(suggested).toMatchObject({ status: 0, stderr: '' });
    expect(suggested.stdout.split('\r\n')[1].split(',').sort()).toEqual(['o', 'urn:g', 'urn:p', 'urn:s']);
  });

  test('is told of --union-graph, which finds them and gets no hint itself', () => {
    const count = (sparql: string, ...flags: string[]) =>
      workspace.run('rdf', 'query', 'named', sparql, '--count', ...flags);
    const all = 'SELECT * { ?s ?p ?o }';
    expect(count(all)).toMatchObject({
      status: 1,
      stdout: '0\n',
      stderr: expect.stringContaining('--union-graph'),
    });
    expect(count(all, '--union-graph')).toMatchObject({ status: 0, stdout: '1\n', stderr: '' });
    expect(count('SELECT * { ?s ?p 7 }', '--union-graph')).toMatchObject({
      status: 1,
      stdout: '0\n',
      stderr: '',
    });
    expect(count('ASK { ?s ?p 7 }', '--union-graph')).toMatchObject({ status: 0, stdout: '0\n' });
    expect(count(all, '--format', 'csv')).toMatchObject({ status: 2, stdout: '' });
  });

  test('is told of them if it counts 0 too', () => {
    expect(query('named', 'SELECT (COUNT(*) AS ?n) { ?s ?p ?o }')).toEqual({
      status: 0,
      stdout: 'n\r\n0\r\n',
      stderr: expect.stringContaining('--union-graph'),
    });
  });

  test('is told that HAVING cannot see a column of SELECT', () => {
    const having = (test: string) =>
      query('mixed', `SELECT ?s (COUNT(*) AS ?n) { ?s ?p ?o } GROUP BY ?s HAVING (${test})`);
    expect(having('?n > 0')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('cannot see the column ?n'),
    });
    expect(having('COUNT(*) > 0')).toMatchObject({ status: 0, stdout: 's,n\r\nurn:s,1\r\n' });
  });

  test.each([
    ['mixed', 'SELECT (COUNT(*) AS ?n) { ?s ?p ?o } HAVING (COUNT(*) > 9) ORDER BY ?n'],
    ['named', 'SELECT * { graph ?g { ?s <urn:none> ?o } }'],
    ['named', 'SELECT * FROM <urn:g> { ?s <urn:none> ?o }'],
    ['mixed', 'SELECT * { ?s <urn:none> ?o }'],
  ])('gets no hint in the store %s for %s', (store, sparql) => {
    expect(query(store, sparql)).toMatchObject({ status: 1, stderr: '' });
  });
});

test.each([
  '<Ontology xmlns="http://www.w3.org/2002/07/owl#" ontologyIRI="urn:zoo"/>',
  '<Ontology xmlns="http://www.w3.org/2002/07/owl#"><Prefix name="z" IRI="urn:zoo#"/></Ontology>',
])('OWL/XML is called by its name: %s', (text) => {
  workspace.write('zoo.owl', text);
  expect(workspace.run('rdf', 'load', 'zoo.owl')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('this is OWL/XML, which is not RDF/XML'),
  });
});

test.each(
  [
    ['a.ttl', TURTLE, ['index', 'a.ttl']],
    ['b.nq.gz', gzipSync(QUAD), ['query', 'b.nq.gz', '/a']],
    ['c.ttl', `${'# A long licence.\n'.repeat(5000)}${TURTLE}`, ['paths', 'c.ttl']],
    ['d.owl', TURTLE, ['index', 'd.owl']],
    ['e.txt', '<http://e/s> <http://e/p> "o" .', ['info', 'e.txt']],
    ['stdin', QUAD, ['index', '-']],
  ].map(([name, content, args]) => ({ name, content, args })),
)('an XML command that is given RDF in $name suggests a command that loads it', ({ name, content, args }) => {
  workspace.write(name, content);
  const input = name === 'stdin' ? content : '';
  const { status, stderr } = workspace.feed(input, ...args);
  expect(status).toBe(2);
  const suggested = /not XML\. Load it with: xmltape (rdf load .*)\n$/.exec(stderr)?.[1];
  expect(suggested).toBeDefined();
  expect(workspace.feed(input, ...suggested.split(' ')).stderr).toContain('(1 statement)');
});

test('malformed XML is not taken for Turtle, and rdf load does not suggest itself', () => {
  expect(workspace.feed('<a:b> <c:d> text', 'index', '-').stderr).toMatch(/^[^\n]*is not declared[^\n]*\n$/);
  const { stderr } = workspace.feed(TURTLE, 'rdf', 'load', '-', '--format', 'rdfxml');
  expect(stderr).toContain('Try --format turtle');
  expect(stderr).not.toContain('rdf load');
});

test('index on a folder of RDF files suggests a command that loads them', () => {
  workspace.write('dump/a.ttl', TURTLE);
  workspace.write('dump/more/b.nq.gz', gzipSync(QUAD));
  const { status, stderr } = workspace.run('index', 'dump');
  expect(status).toBe(2);
  const suggested = /Load it with: xmltape (rdf load .*)\n$/.exec(stderr)?.[1] ?? '';
  expect(workspace.run(...suggested.split(' ')).stderr).toContain('(2 statements)');
  workspace.write('filings/a.xbrl', '<a/>');
  expect(workspace.run('index', 'filings').stderr).toMatch(/holds no XML file.*\n.*one by one\.\n$/);
});
