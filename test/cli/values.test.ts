import { expect, test } from 'vitest';
import { Workspace } from './workspace.js';

const workspace = new Workspace();
workspace.write('v.xml', '<r><a>x</a><a>two\nlines\t\\</a><a>x</a></r>');

test('values prints a count and a value on each line', () => {
  expect(workspace.run('values', 'v.xml', '//a')).toMatchObject({
    status: 0,
    stdout: '2\tx\n1\ttwo\\nlines\\t\\\\\n',
  });
  expect(workspace.run('values', 'v.xml', '//a', '--json', '--limit', '1').stdout).toBe(
    '{"value":"x","count":2}\n',
  );
});

test('values gives a hint when nothing matches', () => {
  const { status, stdout, stderr } = workspace.run('values', 'v.xml', '//A');
  expect([status, stdout]).toEqual([1, '']);
  expect(stderr).toContain('//a');
});
