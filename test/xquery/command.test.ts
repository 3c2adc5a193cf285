import { expect, test } from 'vitest';
import { Workspace } from '../cli/workspace.js';

const workspace = new Workspace();
workspace.run('index', 'library.xml', '-o', 'library');
const xquery = (...args: string[]) => workspace.run('xquery', 'library', ...args);

test.each([
  [['//translator', '--count'], '2\n'],
  [['//translator', '--text', '-0'], 'Constance Garnett\0Ada Lovelace\0'],
  [['1, "a", (//year)[1]', '--json'], '1\n"a"\n"<year>1818</year>"\n'],
  [['$n + 1, //book[year = $n]/string(@id)', '--var', 'n=1862'], '1863\nb2\n'],
  [['-1'], '-1\n'],
])('%j', (args, stdout) => {
  expect(xquery(...args)).toEqual({ status: 0, stdout, stderr: '' });
});

test('reads the query from a file or from standard input', () => {
  workspace.write('q.xq', '\ufeff(: a comment :)\r\ncount(//book)\r\n');
  expect(xquery('--file', 'q.xq').stdout).toBe('8\n');
  expect(workspace.feed('2 * 3', 'xquery', 'library', '--file', '-').stdout).toBe('6\n');
});

test.each([
  [[], /missing <query>/],
  [['1', '--file', 'q.xq'], /not both/],
  [['for', '$b', 'in'], /whole query in quotes/],
  [['1 div 0'], /^xmltape: FOAR0001 at line 1, column \d: .*\n {2}1 div 0\n +\^+\n/],
])('refuses %j', (args, message) => {
  const { status, stdout, stderr } = xquery(...args);
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(message);
});

test('the empty sequence has the status 1, and a hint', () => {
  expect(xquery('for $b in //bok return $b')).toEqual({
    status: 1,
    stdout: '',
    stderr: 'xmltape: hint: no element is named bok. Did you mean book?\n',
  });
});

test('trace goes to standard error', () => {
  const { stdout, stderr } = xquery('trace(41, "seen") + 1');
  expect(stdout).toBe('42\n');
  expect(stderr).toMatch(/seen.*41/);
});

test('--explain shows a join, and does not run the query', () => {
  const { status, stdout } = xquery(
    'for $a in //book, $b in //book where $a/@lang = $b/@lang return error()',
    '--explain',
  );
  expect(status).toBe(0);
  expect(stdout).toMatch(/hash join/i);
});
