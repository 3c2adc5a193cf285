import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { projectRoot, Workspace } from './workspace.js';

const workspace = new Workspace();
const HOMES = 'SELECT ?place { ?who <http://example.org/livedIn> ?place } ORDER BY ?place';
workspace.run('rdf', 'load', 'homes.nq');
const query = (...args: string[]) => workspace.run('rdf', 'query', 'tapes/homes-rdf', ...args);

test('a result is a table, a W3C format or triples, and no row is status 1', () => {
  expect(query(HOMES, '--at', '1803')).toEqual({
    status: 0,
    stdout: expect.stringMatching(/^\??place\n(-+\n)?"Bath"\n$/),
    stderr: '',
  });
  const json = workspace.feed(
    HOMES,
    'rdf',
    'query',
    'tapes/homes-rdf',
    '-',
    '--throughout',
    '1856/1857',
    '--format',
    'json',
  );
  expect(JSON.parse(json.stdout).results.bindings).toEqual([
    { place: { type: 'literal', value: 'Guernsey' } },
  ]);
  expect(query('DESCRIBE <http://example.org/shelley>').stdout).toBe(
    '<http://example.org/shelley> <http://example.org/livedIn> "Geneva" .\n',
  );
  expect(query(HOMES, '--during', '1900/..', '--format', 'tsv')).toMatchObject({
    status: 1,
    stdout: '?place\n',
  });
});

test('explain shows a forced plan', () => {
  const { stdout } = workspace.run(
    'rdf',
    'explain',
    'tapes/homes-rdf',
    HOMES,
    '--at',
    '1816',
    '--plan',
    'two-level',
  );
  expect(stdout).toMatch(/during 1816 +subject by time +\d+ +2\n\ntime plan: two-level, rows: 2,/);
});

test('statements are added, changed and removed, and info and verify follow', () => {
  workspace.feed('<x:a> <x:p> 1, 2 .', 'rdf', 'load', '-', '-o', 'facts', '--graph', 'urn:valid:2001');
  workspace.write(
    'wrong.nq',
    '<x:a> <x:p> "1"^^<http://www.w3.org/2001/XMLSchema#integer> <urn:valid:2001> .\n',
  );
  const changed = workspace.feed(
    '<x:a> <x:p> "one" <urn:valid:2002/..> .',
    'rdf',
    'add',
    'facts',
    '-',
    '--remove',
    'wrong.nq',
  );
  expect(changed.stderr).toMatch(/^Added 1 and removed 1 in .* now has 2 statements\n$/);
  workspace.feed('<x:a> <x:p> 2 .', 'rdf', 'remove', 'facts', '-', '--graph', '<urn:valid:2001>');
  expect(workspace.run('rdf', 'dump', 'facts').stdout).toBe('<x:a> <x:p> "one" <urn:valid:2002/..> .\n');
  expect(JSON.parse(workspace.run('info', 'facts', '--json').stdout)).toMatchObject({
    statements: 1,
    timedStatements: 1,
  });
  expect(workspace.run('rdf', 'verify', 'facts')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('is sound'),
  });
});

test.each([
  [['rdf', 'qeury'], "Did you mean 'rdf query'?"],
  [['rdf', 'add', 'tapes/homes-rdf', 'homes.nq', '--remove', 'a.nq', 'b.nq'], '--remove takes one FILE'],
  [['rdf', 'graphs', 'tapes/homes-rdf', '--drop', 'x:a', '--drop', 'x:b'], 'one graph at a time'],
  [['rdf', 'load', '-', '-o', 'tapes/homes-rdf'], 'it is empty, so tapes/homes-rdf is left as it was'],
  [['rdf'], 'rdf load <input...>'],
  [['query', 'tapes/homes-rdf', '//a'], 'holds RDF, not XML'],
  [['rdf', 'query', 'homes.nq', 'ASK {}'], 'xmltape rdf load homes.nq'],
  [['rdf', 'query', 'tapes/homes-rdf', 'ASK {}', '--at', '2001-02-30'], 'impossible date'],
  [['rdf', 'graphs', 'tapes/homes-rdf', '--copy', 'default'], '--copy and --to go together'],
])('%j is an error with advice', (args, advice) => {
  expect(workspace.run(...args)).toEqual({ status: 2, stdout: '', stderr: expect.stringContaining(advice) });
});

test('a query loads no writer, no RDF parser and no XQuery', () => {
  workspace.write(
    'loaded.cjs',
    "process.on('exit', () => console.error(Object.keys(require.cache).join('\\n')));",
  );
  const args = [
    '--require',
    './loaded.cjs',
    join(projectRoot, 'dist/cli/main.js'),
    'rdf',
    'query',
    'tapes/homes-rdf',
    HOMES,
  ];
  const { stderr } = spawnSync(process.execPath, args, { cwd: workspace.folder, encoding: 'utf8' });
  const loaded = stderr
    .trim()
    .split('\n')
    .filter((file) => !file.includes('rdf-data-factory'));
  expect(loaded.map((file) => basename(file)).sort()).toEqual(['loaded.cjs', 'main.js']);
  const bundleOf = (name: string) => readFileSync(join(projectRoot, `dist/cli/${name}.js`), 'utf8');
  for (const [other, text] of [
    ['rdf', '"n3"'],
    ['rdf', 'node:timers/promises'],
    ['xquery', 'XPTY0004'],
    ['command', 'following-sibling'],
  ])
    expect([bundleOf(other).includes(text), bundleOf('rdf-query').includes(text)], text).toEqual([
      true,
      false,
    ]);
});

test('a query that probably has a mistake gets a hint beside its result', () => {
  expect(query('SELECT ?typo { ?s ?p ?o } LIMIT 1', '--count')).toEqual({
    status: 0,
    stdout: '1\n',
    stderr: expect.stringContaining('hint: ?typo is selected'),
  });
});
