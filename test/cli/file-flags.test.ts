import { execSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { Workspace } from './workspace.js';

const workspace = new Workspace();
workspace.write('bad.xml', '<a>x & y</a>');

test('a FILE takes the reading flags, and its store is reused only with them', () => {
  const query = (...flags) => workspace.run('query', 'bad.xml', '/a', '--text', ...flags);
  expect(query('--recover')).toMatchObject({ stdout: 'x & y\n', stderr: expect.stringContaining('Indexed') });
  expect(query('--recover', '--threads=1')).toMatchObject({ stdout: 'x & y\n', stderr: '' });
  expect(query()).toMatchObject({ status: 2, stderr: expect.stringContaining('--recover') });
  workspace.run('index', 'bad.xml', '--recover');
  expect(query()).toMatchObject({
    stdout: 'x & y\n',
    stderr: expect.stringContaining('indexed with --recover'),
  });
});

test('a STORE refuses the reading flags', () => {
  workspace.run('index', 'feed.xml');
  const { status, stderr } = workspace.run('info', 'tapes/feed', '--multi');
  expect([status, stderr]).toEqual([2, expect.stringContaining('--multi says how to read a FILE')]);
});

test('a FILE may be an archive, with --include', () => {
  execSync('zip -q both.zip feed.xml library.xml', { cwd: workspace.folder });
  expect(workspace.run('list', 'both.zip', '--include', 'lib*').stdout).toBe('both.zip/library.xml\n');
});

test('add and remove take all the documents of a --multi file', () => {
  workspace.write('log.xml', '<e/><e/><e/>');
  workspace.run('index', 'log.xml', 'feed.xml', '--multi', '-o', 'logs');
  workspace.write('log.xml', '<e/><e/>');
  workspace.run('add', 'logs', 'log.xml', '--multi');
  expect(workspace.run('query', 'logs', '/e', '--count').stdout).toBe('2\n');
  workspace.run('remove', 'logs', 'log.xml');
  expect(workspace.run('list', 'logs').stdout).toMatch(/^feed\.xml\S*\n$/);
});
