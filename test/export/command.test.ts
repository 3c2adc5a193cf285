import { expect, test } from 'vitest';
import { Workspace } from '../cli/workspace.js';

const workspace = new Workspace();
const grimm = (...flags: string[]) => workspace.run('export', 'library.xml', '//book[year = 1812]', ...flags);
const fields = (...list: string[]) => list.flatMap((field) => ['--field', field]);

test('a field is name=xpath, or an XPath that names its own column', () => {
  expect(grimm(...fields('key=@id', '@lang', "de=@lang='de'", 'author[2]', 'self::*[year=1]')).stdout).toBe(
    'key,lang,de,author[2],self::*[year=1]\r\nb5,de,true,Wilhelm Grimm,\r\n',
  );
});

test('--format, --separator and --raw', () => {
  const flags = [...fields('author', "f='=1'"), '--format', 'tsv'];
  expect(grimm(...flags, '--separator', '|').stdout).toBe("author\tf\nJacob Grimm|Wilhelm Grimm\t'=1\n");
  expect(grimm(...flags, '--separator', '', '--raw').stdout).toBe(
    'author\tf\nJacob GrimmWilhelm Grimm\t=1\n',
  );
});

test('a misspelled field gets a hint', () => {
  expect(grimm(...fields('@id', 'titel'))).toMatchObject({
    status: 0,
    stdout: 'id,titel\r\nb5,\r\n',
    stderr: expect.stringContaining('no element is named titel'),
  });
});

test('no match gives the header alone, and the status 1', () => {
  expect(workspace.run('export', 'library.xml', '//boook', ...fields('@id'))).toMatchObject({
    status: 1,
    stdout: 'id\r\n',
    stderr: expect.stringContaining('//book'),
  });
});

test('a malformed field is an error, with no output', () => {
  expect(grimm(...fields('a=title['))).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining('title['),
  });
});

test('an XQuery without --xquery gets advice', () => {
  expect(
    workspace.run('export', 'library.xml', 'for $b in //book return map { "id": $b/@id }'),
  ).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('export it with --xquery'),
  });
});
