import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { openStore } from '../../src/index.js';
import { Workspace } from '../cli/workspace.js';

const workspace = new Workspace();
workspace.run('index', 'library.xml', '-o', 'my library');

function messageOf(xpath: string) {
  const store = openStore(workspace.path('my library'));
  try {
    store.evaluate(xpath);
  } catch (error) {
    return (error as Error).message;
  } finally {
    store.close();
  }
  throw new Error('the query runs');
}

test.each([
  'for $b in //book return $b',
  'if (//a) then 1 else 2',
  '//book[year eq "1818"]',
  '"a" || "b"',
  '//book ! title',
  '1 to 3',
  '(1, 2)',
  '//book/string()',
  'exists(//book)',
  'format-number(1, "0")',
  'round(1.25, 1)',
  'xs:date("2000-01-01")',
])('the error for %s names store.xquery', (xpath) => {
  expect(messageOf(xpath)).toContain('store.xquery()');
});

test.each(['for $b in //book', 'a == b', 'cuont(a)', 'key("a", "b")', '1 to $unbound', '1 | 2', '//a['])(
  'the error for %s does not, because XQuery would fail too',
  (xpath) => {
    expect(messageOf(xpath)).not.toMatch(/xquery/i);
  },
);

test.skipIf(process.platform === 'win32')('the command suggests a command that a shell can run', () => {
  const query = `for $b in //book[year eq $y] return $b/@id || '!' || "$"`;
  const { status, stderr } = workspace.run(
    'query',
    'my library',
    query,
    '--var',
    'y=1862',
    '--text',
    '--stats',
  );
  expect(status).toBe(2);
  expect(stderr).toContain('"for" is not XPath 1.0: write a path');
  const command = stderr.trimEnd().split('\n').at(-1);
  const words = execFileSync('sh', ['-c', `printf '%s\\n' ${command}`], { encoding: 'utf8' });
  const [program, ...args] = words.trimEnd().split('\n');
  expect(program).toBe('xmltape');
  expect(workspace.run(...args)).toEqual({ status: 0, stdout: 'b2!$\n', stderr: '' });
});
