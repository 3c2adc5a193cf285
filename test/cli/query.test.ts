import { beforeAll, describe, expect, it } from 'vitest';
import { Workspace } from './workspace.js';

const workspace = new Workspace();
const query = (...args: string[]) => workspace.run('query', 'tapes/library', ...args);
const printed = (stdout: string) => ({ status: 0, stdout, stderr: '' });

beforeAll(() => {
  expect(workspace.run('index', 'library.xml').status).toBe(0);
});

describe('query', () => {
  it('prints XML by default', () => {
    expect(query('//book[translator]/title')).toEqual(
      printed('<title>Crime and Punishment</title>\n<title>Sketch of the Analytical Engine</title>\n'),
    );
  });

  it('indents XML and JSON with --pretty', () => {
    workspace.write('flat.xml', '<r><a><b>x<i>y</i></b></a></r>');
    expect(workspace.run('query', 'flat.xml', '//a', '--pretty').stdout).toBe(
      '<a>\n  <b>x<i>y</i></b>\n</a>\n',
    );
    const object = JSON.parse(query('(//book)[1]', '--json').stdout);
    expect(query('(//book)[1]', '--json', '--pretty')).toEqual(
      printed(`${JSON.stringify(object, null, 2)}\n`),
    );
  });

  it('prints a window of string-values, ended by NUL', () => {
    expect(query('//author', '--text', '-0', '--offset', '2', '--limit', '2')).toEqual(
      printed('Fyodor Dostoevsky\0夏目漱石\0'),
    );
  });

  it('prints JSON with ids that get accepts', () => {
    const match = JSON.parse(query('//note[em]', '--json', '--limit', '1').stdout);
    expect(match).toEqual({
      id: expect.any(Number),
      document: 'library.xml',
      kind: 'element',
      name: 'note',
      text: 'Subtitled The Modern Prometheus, and first published anonymously.',
    });
    const get = (...flags: string[]) => workspace.run('get', 'tapes/library', String(match.id), ...flags);
    expect(get()).toEqual(
      printed('<note>Subtitled <em>The Modern Prometheus</em>, and first published anonymously.</note>\n'),
    );
    expect(get('--text')).toEqual(printed(`${match.text}\n`));
    expect(JSON.parse(get('--json').stdout)).toEqual(match);
  });

  it('counts, with statistics on standard error', () => {
    expect(
      query('//book', '--count', '--stats', '--strategy', 'bfs', '--buffer-pages', '4', '--no-cache'),
    ).toEqual({
      status: 0,
      stdout: '8\n',
      stderr: expect.stringMatching(/^strategy: bfs, logical reads: \d+, physical reads: \d+, time: /),
    });
  });

  it('exits with 1 when nothing matches', () => {
    expect(query('//magazine')).toMatchObject({ status: 1, stdout: '' });
    expect(query('//magazine', '--count')).toMatchObject({ status: 1, stdout: '0\n' });
  });

  it.each([
    ['-1 + 2', '1'],
    ['1 div 10000000', '0.0000001'],
    ['boolean(//magazine)', 'false'],
  ])('prints the scalar %s as XPath does', (xpath, value) => {
    expect(query(xpath)).toEqual(printed(`${value}\n`));
  });

  it('binds variables', () => {
    expect(query('//book[author = $who]/year', '--var', 'who=Victor Hugo', '--text')).toEqual(
      printed('1862\n'),
    );
  });

  it('binds prefixes', () => {
    const flags = ['--text', '--ns', 'a=http://www.w3.org/2005/Atom', '--ns', 'w=urn:example:weather'];
    const result = workspace.run('query', 'feed.xml', '//a:entry[a:category]/w:wind', ...flags);
    expect(result).toMatchObject({ status: 0, stdout: '38\n' });
  });
});

describe('explain', () => {
  const explain = (...flags: string[]) => workspace.run('explain', 'tapes/library', '//book/title', ...flags);

  it('prints a table', () => {
    expect(explain().stdout).toMatch(/^step +access +estimated rows +actual rows.*^whole query +\S+ +8 /ms);
  });

  it('prints JSON, and takes the options of query', () => {
    const plan = JSON.parse(explain('--json', '--strategy', 'dfs').stdout);
    expect(plan).toMatchObject({ strategy: 'dfs', rows: 8, steps: expect.any(Array) });
  });
});

describe('info and paths', () => {
  beforeAll(() => workspace.write('tiny.xml', '<a><b id="1"/><b/><b/></a>'));

  it('give the counts', () => {
    const counts = { elements: 4, attributes: 1, tags: 3, oneIndexNodes: 3, fbIndexNodes: 4 };
    expect(JSON.parse(workspace.run('info', 'tiny.xml', '--json').stdout)).toMatchObject(counts);
    expect(workspace.run('info', 'tiny.xml').stdout).toMatch(
      /^d-nodes +5$.*^1-index nodes +3$.*^i-nodes +4$.*^document +\d/ms,
    );
  });

  it('list every path', () => {
    expect(workspace.run('paths', 'tiny.xml').stdout).toBe('1  /a\n3  /a/b\n1  /a/b/@id\n');
  });
});

describe('an error', () => {
  it.each([
    [['query', 'tapes/library', '//book[['], /\/\/book\[\[\n +\^/],
    [['query', 'tapes/library', '//book', '--buffer-pages', '3'], /--buffer-pages .* at least 4/],
    [['query', 'library', '//book'], /no store or file at library\nDid you mean tapes.library\?/],
    [['query', '-', '//book'], /Index it first/],
    [['info', 'tapes'], /store/],
    [['get', 'tapes/library', 'b1'], /'b1' is not an id/],
    [['get', 'tapes/library', '99999999'], /99999999/],
  ])('in %j is explained without a stack trace', (args, message) => {
    const result = workspace.run(...args);
    expect(result).toEqual({ status: 2, stdout: '', stderr: expect.stringMatching(message) });
    expect(result.stderr).toMatch(/^xmltape: /);
    expect(result.stderr).not.toMatch(/^\s+at |bug in xmltape/m);
  });
});
