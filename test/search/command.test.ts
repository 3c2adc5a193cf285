import { expect, it } from 'vitest';
import { hitLine } from '../../src/cli/commands/read/search.js';
import { Workspace } from '../cli/workspace.js';
import { storeOf } from '../helpers/stores.js';

const workspace = new Workspace();
const search = (...args: string[]) => workspace.run('search', 'library.xml', ...args);

it('prints lines, JSON or a count, from a file', () => {
  const { status, stdout } = search('-zebra miserables', '--in', '//title');
  expect([status, stdout]).toEqual([
    0,
    expect.stringMatching(/^[\d.]+\t\d+\tlibrary.xml\tLes Misérables\n$/),
  ]);
  expect(JSON.parse(search('miser*', '--in', '//title', '--json').stdout)).toEqual({
    id: Number(stdout.split('\t')[1]),
    document: 'library.xml',
    score: expect.any(Number),
    snippet: 'Les Misérables',
  });
  expect(search('miserables', '--in', '//*', '--count', '--limit', '2').stdout).toBe('2\n');
  expect(search('zebra', '--in', '//book', '--count')).toEqual({ status: 1, stdout: '0\n', stderr: '' });
});

it('corrects an --in that matches nothing, and suggests one that is missing', () => {
  expect(search('the', '--in', '//boook')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('//book'),
  });
  const { status, stderr } = search('miserables');
  expect(status).toBe(2);
  expect(search('miserables', '--in', /Try: --in (\S+)/.exec(stderr)?.[1] as string).status).toBe(0);
});

it('says that OR is a plain word, unless it is in a phrase', () => {
  expect(search('zebra OR miserables', '--in', '//book').stderr).toContain('OR was searched for as a word');
  expect(search('"zebra OR miserables"', '--in', '//book').stderr).toBe('');
});

it('hints at a text index after a long scan, and then uses the index', () => {
  workspace.write('long.xml', `<d><p>needle${' '.repeat(21e6)}</p></d>`);
  const find = () => workspace.run('search', 'long.xml', 'needle', '--in', '//p');
  const { stdout, stderr } = find();
  const advice = /the search scanned .*\n +xmltape (.*)/.exec(stderr)?.[1] as string;
  expect(workspace.run(...advice.split(' ')).status).toBe(0);
  expect(find()).toEqual({ status: 0, stdout, stderr: '' });
});

it.each([
  [['"open'], 'xmltape: this quote is never closed\n  "open\n  ^\n'],
  [[''], 'xmltape: the search is empty'],
  [['-mouse'], 'xmltape: the search only excludes'],
  [['axon', '-mouse'], "xmltape: unexpected argument '-mouse'. Put the whole search in quotes."],
  [['a', '--json', '--count'], 'xmltape: --json and --count cannot be used together'],
])('refuses %j', (args, message) => {
  expect(search(...args, '--in', '//book')).toEqual({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
});

it('colours the words on request, and prints no stored control character', async () => {
  const [hit] = (await storeOf('<p>a\u009b2J b</p>')).search('b', { in: '/p' });
  expect(hitLine(hit, false)).toBe('0.2877\t1\tstdin\ta\ufffd2J b');
  expect(hitLine(hit, true)).toContain('\ta\ufffd2J \x1b[1;31mb\x1b[0m');
});
