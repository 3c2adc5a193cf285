import { readdirSync, rmSync, utimesSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { beforeEach, describe, expect, it } from 'vitest';
import { namedStore } from '../../src/cli/stores/default-stores.js';
import { Workspace } from './workspace.js';

let workspace: Workspace;
beforeEach(() => {
  workspace = new Workspace();
});

const textOf = (target: string) => workspace.run('query', target, '/a', '--text');

describe('index', () => {
  it('writes tapes/<name> from a gzipped file, with one line on standard error', () => {
    workspace.write('dumps/small.xml.gz', gzipSync('<a>zipped</a>'));
    expect(workspace.run('index', 'dumps/small.xml.gz')).toEqual({
      status: 0,
      stdout: '',
      stderr: expect.stringMatching(
        /^Indexed dumps\/small.xml.gz \(13 B, 1 d-node\) into tapes.small in [\d.]+ s\n$/,
      ),
    });
    expect(textOf('tapes/small').stdout).toBe('zipped\n');
  });

  it.each([
    ['a/b.XML', 'tapes/b'],
    ['map.osm.gz', 'tapes/map.osm'],
    ['-', 'tapes/stdin'],
    ['...xml', 'tapes/store'],
    ['.stamps.xml', 'tapes/stamps'],
  ])('names the store of %s %s', (input, store) => {
    expect(namedStore(input)).toBe(store);
  });

  it('reads standard input, and takes a folder and a page size', () => {
    expect(workspace.feed('<a/>', 'index', '-', '-o', 'out', '--page-size', '512').status).toBe(0);
    expect(JSON.parse(workspace.run('info', 'out', '--json').stdout)).toMatchObject({ pageSize: 512 });
  });

  it("says when it replaces another file's store", () => {
    workspace.write('one/data.xml', '<a>one</a>');
    workspace.write('two/data.xml', '<a>two</a>');
    workspace.run('index', 'one/data.xml');
    expect(workspace.run('index', 'two/data.xml').stderr).toMatch(/replaced\nThat store held .*one.data.xml/);
    expect(textOf('tapes/data').stdout).toBe('two\n');
    expect(textOf('one/data.xml').stdout).toBe('one\n');
  });

  it('locates malformed XML and keeps the earlier store', () => {
    workspace.feed('<a>earlier</a>', 'index', '-', '-o', 'out');
    workspace.write('bad.xml', '<a>\n<b></a>');
    expect(workspace.run('index', 'bad.xml', '-o', 'out')).toEqual({
      status: 2,
      stdout: '',
      stderr: expect.stringMatching(/bad\.xml\D+2\D+\d/),
    });
    expect(textOf('out').stdout).toBe('earlier\n');
  });

  it('leaves alone a folder that holds something else', () => {
    workspace.write('notes/todo.txt', 'keep');
    expect(workspace.run('index', 'library.xml', '-o', 'notes').status).toBe(2);
    expect(readdirSync(workspace.path('notes'))).toEqual(['todo.txt']);
  });

  it('stops on Ctrl-C while it waits for input, and keeps the earlier store', async () => {
    workspace.feed('<a>earlier</a>', 'index', '-', '-o', 'out');
    const files = readdirSync(workspace.path('out'));
    const { child, finish } = workspace.start(['index', '-', '-o', 'out']);
    // More than a pipe holds, so the write ends only once the build is reading.
    await new Promise((written) => child.stdin.write(`<a>${'<b>text</b>'.repeat(100_000)}`, written));
    child.kill('SIGINT');
    expect(await finish()).toMatchObject({
      signal: 'SIGINT',
      stderr: expect.stringContaining('interrupted'),
    });
    expect(readdirSync(workspace.path('out'))).toEqual(files);
    expect(textOf('out').stdout).toBe('earlier\n');
  });
});

describe('an XML file in place of a store', () => {
  const indexed = (text: string) => ({
    status: 0,
    stdout: `${text}\n`,
    stderr: expect.stringMatching(/^Indexed/),
  });
  const reused = (text: string) => ({ status: 0, stdout: `${text}\n`, stderr: '' });

  it('is indexed once, and again after a change that keeps its size and date', () => {
    const write = (xml: string) => {
      workspace.write('data.xml', xml);
      utimesSync(workspace.path('data.xml'), 1000, 1000);
    };
    write('<a>old</a>');
    expect(textOf('data.xml')).toEqual(indexed('old'));
    expect(textOf('./data.xml')).toEqual(reused('old'));
    write('<a>new</a>');
    expect(textOf('data.xml')).toEqual(indexed('new'));
    expect(workspace.stores()).toHaveLength(1);
  });

  it('never shares a store with a file of the same name', () => {
    workspace.write('one/data.xml', '<a>one</a>');
    workspace.write('two/data.xml', '<a>two</a>');
    expect(textOf('one/data.xml')).toEqual(indexed('one'));
    expect(textOf('two/data.xml')).toEqual(indexed('two'));
    expect(textOf('one/data.xml')).toEqual(reused('one'));
  });

  it('uses the store that index made, until that holds something else', () => {
    workspace.write('data.xml', '<a>mine</a>');
    workspace.run('index', 'data.xml');
    expect(textOf('data.xml')).toEqual(reused('mine'));
    workspace.feed('<a>other</a>', 'index', '-', '-o', 'tapes/data');
    expect(textOf('data.xml')).toEqual(indexed('mine'));
  });

  it('loses its store once it is gone, unless index made the store or someone wrote there', () => {
    const names = ['gone.xml', 'named.xml', 'touched.xml'];
    for (const name of names) workspace.write(name, '<a/>');
    textOf('touched.xml');
    const [touched] = workspace.stores();
    workspace.write(`tapes/${touched}/notes.txt`, 'keep');
    textOf('gone.xml');
    workspace.run('index', 'named.xml');
    for (const name of names) rmSync(workspace.path(name));
    workspace.run('info', 'library.xml');
    expect(workspace.stores().sort()).toEqual([expect.stringMatching(/^library-/), 'named', touched]);
  });

  it('answers several first queries at once', async () => {
    workspace.write('data.xml', `<a>${'<b/>'.repeat(50_000)}</a>`);
    const count = () => workspace.start(['query', 'data.xml', '//b', '--count']).finish();
    for (const result of await Promise.all([count(), count(), count()])) {
      expect(result).toMatchObject({ status: 0, stdout: '50000\n' });
    }
  });
});
