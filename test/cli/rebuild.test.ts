import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { copyOfFormat1 } from '../helpers/stores.js';
import { projectRoot, Workspace } from './workspace.js';

const infoOf = (workspace: Workspace, store: string) =>
  JSON.parse(workspace.run('info', store, '--json').stdout);

test('info suggests rebuild for a store of format 1, and the suggestion works', () => {
  const workspace = new Workspace();
  copyOfFormat1('tuned', workspace.path('old store'));
  const { stdout, stderr } = workspace.run('info', 'old store');
  expect(stdout).toMatch(/format version +1\n/);
  const suggested = stderr.split('faster, run: xmltape ')[1].trim();
  const command = `"$0" "$1" ${suggested} 2>&1`;
  const operands = [process.execPath, `${projectRoot}/dist/cli/main.js`];
  expect(
    execFileSync('sh', ['-c', command, ...operands], { cwd: workspace.folder, encoding: 'utf8' }),
  ).toMatch(/^Rebuilt old store in .* from format 1 .* to format 2 .*\nThe saved results were dropped/);
  expect(workspace.run('info', 'old store')).toMatchObject({
    stdout: expect.stringMatching(/format version +2\n/),
    stderr: '',
  });
});

test('rebuild takes an RDF store', () => {
  const workspace = new Workspace();
  copyOfFormat1('rdf', workspace.path('graph'));
  expect(workspace.run('rebuild', 'graph')).toMatchObject({ status: 0, stdout: '' });
  expect(infoOf(workspace, 'graph')).toMatchObject({ formatVersion: 2, parts: 1, statements: 623 });
});

test('--no-compress is for index and rebuild, and a rebuilt store still stands for its file', () => {
  const workspace = new Workspace();
  workspace.write('words.xml', `<r>${'some words <b/>'.repeat(2000)}</r>`);
  const textBytesAfter = (...args: string[]) => {
    expect(workspace.run(...args).status).toBe(0);
    return infoOf(workspace, 'words.xml').tapes.document;
  };
  expect(textBytesAfter('index', 'words.xml', '--no-compress')).toBe(22_000);
  expect(textBytesAfter('rebuild', 'tapes/words')).toBeLessThan(1000);
  expect(textBytesAfter('rebuild', 'tapes/words', '--no-compress')).toBe(22_000);
  expect(textBytesAfter('rebuild', 'tapes/words', '--compress')).toBeLessThan(22_000);
  expect(textBytesAfter('index', 'words.xml')).toBeLessThan(1000);
  expect(workspace.stores()).toEqual(['words']);
  expect(workspace.run('index', 'words.xml', '--compress', '--no-compress').status).toBe(2);
});

test('explain shows the statistics of the columns that a predicate tests', () => {
  const workspace = new Workspace();
  workspace.write('n.xml', `<r>${Array.from({ length: 50 }, (_, i) => `<a n="${i + 10}"/>`).join('')}</r>`);
  expect(workspace.run('explain', 'n.xml', '//a[@n > 40]').stdout).toContain(
    '\n@n at level 3: 50 values as numbers, from 10 to 59',
  );
});

test('--text-index is for index, rebuild and a file, and only --no-text-index drops it', () => {
  const workspace = new Workspace();
  workspace.write('words.xml', '<r>some words</r>');
  const isIndexedAfter = (...args: string[]) => {
    expect(workspace.run(...args).status).toBe(0);
    return 'textIndex' in infoOf(workspace, 'words.xml').tapes;
  };
  expect(isIndexedAfter('query', 'words.xml', '/r', '--text-index')).toBe(true);
  expect(isIndexedAfter('index', 'words.xml', '--text-index')).toBe(true);
  expect(isIndexedAfter('rebuild', 'tapes/words')).toBe(true);
  expect(isIndexedAfter('rebuild', 'tapes/words', '--no-text-index')).toBe(false);
  expect(workspace.run('query', 'tapes/words', '/r', '--text-index')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('xmltape rebuild tapes/words --text-index'),
  });
  expect(isIndexedAfter('query', 'words.xml', '/r', '--text-index')).toBe(true);
});
