import { expect, test } from 'vitest';
import { Workspace } from './workspace.js';

const workspace = new Workspace();
workspace.write(
  'days.xml',
  '<r><e on="2019-02-03"><m><g>1</g></m></e><e on="2022-02-03"><m><g>2</g></m></e></r>',
);
workspace.run('query', 'days.xml', '/r');

const suggestion = (stderr: string) => /Try:\n {2}(.*)/.exec(stderr)?.[1] as string;

test.each([
  ['query', ['--count'], /^1\n$/],
  ['explain', ['--json'], /"rows":1,/],
  ['export', ['--field', '@on'], /^on\r?\n2019-02-03\r?\n$/],
])('%s gives a hint beside a result that is not empty', (command, flags, output) => {
  const first = workspace.run(command, 'days.xml', '//e[not(@on > "2020-01-01")]', ...flags);
  expect(first.status).toBe(0);
  expect(first.stdout).not.toContain('hint');
  const second = workspace.run(command, 'days.xml', suggestion(first.stderr), ...flags);
  expect(second).toMatchObject({ status: 0, stdout: expect.stringMatching(output), stderr: '' });
});

test('a field that is deeper in its record gets a hint, whatever the strategy', () => {
  const run = (field: string) =>
    workspace.run('export', 'days.xml', '//e', '--strategy', 'dfs', '--field', `g=${field}`);
  expect(run(suggestion(run('g').stderr)).stdout.split(/\r?\n/)).toEqual(['g', '1', '2', '']);
});

test('the quotes that cmd.exe keeps are named, however the query arrives', () => {
  const query = workspace.run('query', 'days.xml', "'//e'", '--count');
  expect([query.status, query.stdout, suggestion(query.stderr)]).toEqual([0, '//e\n', '//e']);
  const table = workspace.run('export', 'days.xml', "'//e'");
  expect([table.status, suggestion(table.stderr)]).toEqual([2, '//e']);
  expect(workspace.run('query', 'days.xml', "'//e[m", 'or', "g]'").stderr).toContain('cmd.exe');
  expect(workspace.run('query', 'days.xml', '//e', '--count').stdout).toBe('2\n');
});

test.each([
  ['/r/e/*/name()', 'm m'],
  ['//m//local-name()', 'g g'],
  ['count(//e[m]/@on/string())', '2019-02-03 2022-02-03'],
  ["//e/concat(m/g, ')=')", '1)= 2)='],
])('the command that replaces %s prints each value', (xpath, values) => {
  const { status, stderr } = workspace.run('query', 'days.xml', xpath);
  const [, , records, , field] = /xmltape export STORE (['"])(.*)\1 --field (['"])(.*)\3/.exec(stderr) ?? [];
  const { stdout } = workspace.run('export', 'days.xml', records, '--field', field);
  expect([status, stdout.trim().split(/\r?\n/).slice(1).join(' ')]).toEqual([2, values]);
});

test('a long scan suggests a command that gives the store a text index', () => {
  workspace.write('long prose.xml', `<r>${`<p>word${' '.repeat(100_000)}</p>`.repeat(210)}</r>`);
  const search = (needle: string) =>
    workspace.run('query', 'long prose.xml', `count(//p[contains(., "${needle}")])`, '--stats');
  expect(search('word').stderr).not.toContain('hint');
  const scan = search('absent');
  expect(scan).toMatchObject({ stdout: '0\n', stderr: expect.stringContaining('text-scan') });
  expect(workspace.run('xquery', 'long prose.xml', 'count(//p[contains(., "absent")])').stderr).toContain(
    '--text-index',
  );
  const [, store] = /\n {2}xmltape rebuild ['"](.*)['"] --text-index\n/.exec(scan.stderr) ?? [];
  expect(workspace.run('rebuild', store, '--text-index').status).toBe(0);
  const indexed = search('absent');
  expect(indexed).toMatchObject({ stdout: '0\n', stderr: expect.stringContaining('text-index') });
  expect(indexed.stderr).not.toContain('hint');
}, 60_000);
