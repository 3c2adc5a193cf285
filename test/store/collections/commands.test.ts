import { existsSync, symlinkSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { Workspace } from '../../cli/workspace.js';

const workspace = new Workspace();
const names = (store: string) => workspace.run('list', store).stdout.split('\n').slice(0, -1);

test('a folder stands for its XML files, in order of name', () => {
  for (const name of ['b.xml', 'a/z.XML', 'notes.txt', '.hidden.xml', '.git/c.xml'])
    workspace.write(`tree/${name}`, '<n/>');
  workspace.write('tree/c.osm.gz', gzipSync('<n/>'));
  symlinkSync('b.xml', workspace.path('tree/link.xml'));
  symlinkSync('.', workspace.path('tree/circle.xml'));
  expect(workspace.run('index', './tree/', 'tree/b.xml', '-o', 'trees').stderr).toContain('4 documents');
  expect(names('trees')).toEqual(['tree/a/z.XML', 'tree/b.xml', 'tree/c.osm.gz', 'tree/link.xml']);
});

test('add, replace and remove', () => {
  workspace.write('one.xml', '<n>1</n>');
  workspace.write('two.xml', '<n>2</n>');
  workspace.run('index', 'one.xml', '-o', 'numbers');
  expect(workspace.run('add', 'numbers', 'two.xml')).toMatchObject({
    status: 0,
    stdout: '',
    stderr: expect.stringContaining('now has 2 documents'),
  });
  expect(workspace.feed('<n>3</n>', 'add', 'numbers', '-', '--name', 'one.xml').status).toBe(0);
  const matches = workspace.run('query', 'numbers', '/n', '--json').stdout.trim().split('\n');
  expect(matches.map((line) => JSON.parse(line))).toMatchObject([
    { document: 'two.xml', text: '2' },
    { document: 'one.xml', text: '3' },
  ]);
  expect(workspace.run('remove', 'numbers', 'one.xml', 'three.xml')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('no document named three.xml'),
  });
  expect(workspace.run('remove', 'numbers', 'one.xml', workspace.path('two.xml')).stderr).toContain(
    'now has 0 documents',
  );
  expect(workspace.run('query', 'numbers', '/n')).toMatchObject({ status: 1, stdout: '' });
  expect(['info', 'paths', 'verify'].map((command) => workspace.run(command, 'numbers').status)).toEqual([
    0, 0, 0,
  ]);
});

test('one bad file fails the command by name, unless it is skipped', () => {
  workspace.write('mixed/bad.xml', '<n>\n</m>');
  workspace.write('mixed/good.xml', '<n/>');
  workspace.run('index', 'library.xml', '-o', 'shelf');
  expect(workspace.run('add', 'shelf', 'mixed')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('mixed/bad.xml:2:1'),
  });
  expect(workspace.run('add', 'shelf', 'mixed/bad.xml', '--skip-bad')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('every input was skipped'),
  });
  expect(names('shelf')).toEqual(['library.xml']);
  expect(workspace.run('add', 'shelf', 'mixed', '--skip-bad')).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('skipped: mixed/bad.xml:2:1'),
  });
  expect(names('shelf')).toEqual(['library.xml', 'mixed/good.xml']);
});

test('add makes no store', () => {
  expect(workspace.run('add', 'absent', 'library.xml')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('absent is not a store'),
  });
  expect(existsSync(workspace.path('absent'))).toBe(false);
});

test('a query on a file does not use its store once that holds other documents', () => {
  workspace.write('alone.xml', '<n/>');
  workspace.run('index', 'alone.xml');
  expect(workspace.feed('<n/>', 'add', 'tapes/alone', '-').status).toBe(0);
  expect(workspace.run('query', 'alone.xml', 'count(/n)').stdout).toBe('1\n');
  expect(names('tapes/alone')).toEqual(['alone.xml', 'stdin']);
});
