import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { formatFilter } from '../../src/server/table-choice.js';
import { projectRoot, Workspace } from '../cli/workspace.js';
import { buildStore } from '../helpers/stores.js';
import { ENDLESS_QUERY, serve, serveByCommand } from './serving.js';

const LONG = `${'é'.repeat(299)}\u{1f600}${'x'.repeat(20_000)}`;
const AWKWARD = [
  `it's "both"`,
  '"',
  "'",
  '$(false) `false` $HOME \\ !',
  ' a\r\n\tb ',
  'x=1&y~2=,',
  '',
  LONG,
  `${LONG}y`,
];
const escaped = (text: string) => text.replace(/[<&"\r\n\t]/g, (special) => `&#${special.charCodeAt(0)};`);
const items = Array.from({ length: 120 }, (_, n) => {
  const tags = n % 4 === 0 ? '' : `<tag k="t${n % 2}"/><tag k="all"/>`;
  return `<item n="${n}" size="${(n * 7) % 120}">${tags}<note>${escaped(AWKWARD[n % AWKWARD.length])}</note></item>`;
});
const workspace = new Workspace();
workspace.write(
  'in.xml',
  `<all xmlns:p="urn:p">${items.join('')}<other n="x" p:q="1"><u xmlns="urn:'u">2</u></other></all>`,
);
workspace.run('index', 'in.xml', '-o', "my 'store'");
const { client } = await serveByCommand(workspace, "my 'store'");

type Pairs = [string, string][];
const withXPath = (choice: Pairs, xpath = '/all/item'): Pairs => [['xpath', xpath], ...choice];
const table = async (choice: Pairs, xpath?: string) =>
  (await client.get('/api/table', withXPath(choice, xpath))).json;
const values = async (column: string, choice: Pairs = [], xpath?: string) =>
  (await client.get('/api/values', withXPath([['column', column], ...choice], xpath))).json;
const texts = (rows: { values: string[] }[][]) => rows.map((row) => row.map((cell) => cell.values.join('|')));

describe('a page of a table', () => {
  it('has the default columns, and the chosen ones in its rows', async () => {
    const answer = await table([
      ['show', 'n,tag_k'],
      ['offset', '4'],
      ['limit', '2'],
    ]);
    expect(answer.columns).toContainEqual({ name: 'tag_k', xpath: 'tag/@k', shown: true });
    expect(answer.columns).toContainEqual({ name: 'size', xpath: '@size', shown: false });
    expect([answer.total, texts(answer.rows)]).toEqual([
      120,
      [
        ['4', ''],
        ['5', 't1|all'],
      ],
    ]);
  });

  it('sorts numbers as numbers, under all the filters', async () => {
    const answer = await table([
      ['show', 'size'],
      ['sort', 'size'],
      ['descending', ''],
      ['where', 'tag_k=all'],
      ['where', 'tag_k=t0'],
      ['limit', '7'],
    ]);
    expect([answer.total, texts(answer.rows).flat()]).toEqual([
      30,
      ['118', '114', '110', '106', '102', '98', '94'],
    ]);
  });

  it('marks a cell that it cuts', async () => {
    const { rows } = await table([
      ['show', 'note'],
      ['offset', '6'],
      ['limit', '2'],
    ]);
    expect(rows).toEqual([[{ values: [''] }], [{ values: [LONG.slice(0, 500)], truncated: true }]]);
  });

  it('has a hint when nothing matches', async () => {
    expect(await table([], '//itme')).toMatchObject({ total: 0, rows: [], hint: { xpath: '//item' } });
  });

  it.each([
    ['sort', 'none'],
    ['where', 'none=1'],
    ['show', 'none'],
    ['hide', 'n,size,tag,note,tag_k'],
  ])('refuses %s=%s', async (name, value) => {
    expect((await table([[name, value]])).error.code).toBe('INVALID_ARGUMENT');
  });
});

describe("a column's values", () => {
  it('come commonest first, under the filters, with the rows that have none', async () => {
    expect(await values('tag_k')).toMatchObject({
      values: [
        { value: 'all', count: 90 },
        { value: 't1', count: 60 },
        { value: 't0', count: 30 },
      ],
      missing: 30,
    });
    const { values: listed, distinct } = await values('n', [['where', 'tag_k=t1']]);
    expect([listed.length, distinct]).toEqual([50, 60]);
    expect((await table([['where', 'tag_k']])).total).toBe(30);
  });

  it('each filter to as many rows as they count, whatever they hold', async () => {
    const listed = (await values('note')).values;
    expect(listed).toHaveLength(AWKWARD.length);
    for (const { value, length, count } of listed)
      expect((await table([['where', formatFilter({ column: 'note', value, length })]])).total).toBe(count);
  });

  it("are counted for the column of the records' names, and over a union", async () => {
    const xpath = '//other | //item';
    const { name } = (await table([], xpath)).columns.find(
      (column: { xpath: string }) => column.xpath === 'name()',
    );
    expect((await values(name, [], xpath)).values).toEqual([
      { value: 'item', count: 120 },
      { value: 'other', count: 1 },
    ]);
    expect(
      (
        await table(
          [
            ['where', `${name}=item`],
            ['where', 'n=3'],
          ],
          xpath,
        )
      ).total,
    ).toBe(1);
  });
});

describe.skipIf(process.platform === 'win32')('the command', () => {
  it.each<[string, Pairs, string?]>([
    ['the whole table', []],
    [
      'both kinds of quote',
      [
        ['where', `note=${AWKWARD[0]}`],
        ['sort', 'size'],
        ['descending', ''],
        ['hide', 'tag'],
      ],
    ],
    [
      "the shell's own characters",
      [
        ['where', `note=${AWKWARD[3]}`],
        ['where', 'tag_k'],
      ],
    ],
    [
      'line ends',
      [
        ['where', `note=${AWKWARD[4]}`],
        ['sort', 'n'],
      ],
    ],
    [
      'namespaces',
      [
        ['hide', 'size'],
        ['where', 'n=x'],
      ],
      '/all/*',
    ],
  ])('writes the bytes of both downloads, with %s', async (_, choice, xpath) => {
    const { command, total } = await table(choice, xpath);
    expect(total).toBeGreaterThan(0);
    const script = `xmltape() { "$0" "$MAIN" "$@"; }\n${command}\n${command.replace(/csv$/, 'parquet')}`;
    const env = { ...process.env, MAIN: `${projectRoot}/dist/cli/main.js` };
    execFileSync('sh', ['-ec', script, process.execPath], { cwd: workspace.folder, env, stdio: 'pipe' });
    for (const format of ['csv', 'parquet']) {
      const download = await client.open('/api/export', withXPath([...choice, ['format', format]], xpath));
      const written = readFileSync(workspace.path(`${xpath ? 'matches' : 'item'}.${format}`));
      expect(Buffer.concat(await download.toArray()).equals(written)).toBe(true);
      if (format === 'csv') expect(written.toString().match(/^(\d+,\d+|x),/gm)).toHaveLength(total);
    }
  });
});

describe('a download', () => {
  const outcome = async (ticket: string, of = client) => (await of.get('/api/download', { ticket })).json;

  it('has a safe name, and its ticket tells that it is done', async () => {
    expect(await outcome('a')).toEqual({ state: 'unknown' });
    const named = (name: string) =>
      client.get('/api/export', { xpath: '//other', format: 'parquet', name, ticket: 'a' });
    expect((await named('other')).headers['content-disposition']).toBe(
      'attachment; filename="other.parquet"',
    );
    expect((await named('a"\r\nb')).headers['content-disposition']).toBe(
      'attachment; filename="matches.parquet"',
    );
    expect(await outcome('a')).toEqual({ state: 'done' });
  });

  it('tells its ticket why it failed', async () => {
    expect((await client.get('/api/export', { xpath: '//other', format: 'xls', ticket: 'b' })).status).toBe(
      400,
    );
    expect(await outcome('b')).toMatchObject({
      state: 'failed',
      message: "format must be csv or parquet, not 'xls'",
    });
  });
});

describe('a search', () => {
  it('gives a page of hits, with the places of the words', async () => {
    const { total, searched, hits } = (
      await client.get('/api/search', { words: 'BOTH', in: '//note', offset: 13 })
    ).json;
    expect([total, searched, hits.length]).toEqual([14, 120, 1]);
    expect(hits[0].snippet.slice(...hits[0].marks[0])).toBe('both');
  });

  it('has a hint for a path that matches nothing', async () => {
    expect((await client.get('/api/search', { words: 'a', in: '//ntoe' })).json.hint.xpath).toBe('//note');
  });
});

describe('an XQuery', () => {
  const xquery = async (query: string, page = {}) =>
    (await client.get('/api/xquery', { query, ...page })).json;

  it('gives items as the command prints them', async () => {
    const { items, total } = await xquery(
      '(<a b="{count(//item)}"/>, "", 12345678901234567890.5, map { "k": [1] })',
    );
    expect(items.map(({ text }: { text: string }) => text)).toEqual([
      '<a b="120"/>',
      '',
      '12345678901234567890.5',
      '{"k":[1]}',
    ]);
    expect(total).toBe(4);
  });

  it('runs no further than its page, and cuts a long item', async () => {
    const answer = await xquery('1 to 1000000000000', { offset: 40, limit: 1 });
    expect([answer.items, answer.total]).toEqual([[{ text: '41', truncated: false }], undefined]);
    const [long, after] = (await xquery('/all, 1')).items;
    expect([Buffer.byteLength(long.text), long.truncated, after.text]).toEqual([16_384, true, '1']);
  });

  it('gives the place of an error, and a hint', async () => {
    const { status, json } = await client.get('/api/xquery', { query: '1 +\n (1 div 0)' });
    expect([status, json.error.code]).toEqual([400, 'XQUERY_FAILED']);
    expect(json.error.message).toContain('FOAR0001 at line 2, column 5');
    expect((await xquery('//itme')).hint.reason).toContain('Did you mean item?');
  });

  it('reads no file', async () => {
    for (const call of ['doc', 'unparsed-text'])
      expect((await xquery(`${call}("library.xml")`)).error.code).toBe('XQUERY_FAILED');
  });
});

describe('each route', async () => {
  const hasty = await serve(await buildStore('<a>b</a>'), { timeoutMs: 100 });
  const endless = `/a[${ENDLESS_QUERY}]`;

  it.each<[string, Record<string, string>]>([
    ['table', { xpath: endless }],
    ['values', { xpath: endless, column: 'text' }],
    ['export', { xpath: endless, format: 'parquet' }],
    ['search', { words: 'b', in: endless }],
    [
      'xquery',
      {
        query:
          'declare function local:f($n) { if ($n = 0) then 1 else local:f($n - 1) + local:f($n - 1) }; local:f(99)',
      },
    ],
  ])('%s stops at the time limit, and refuses another site', async (route, parameters) => {
    expect((await hasty.get(`/api/${route}`, parameters)).code).toBe('TIMEOUT');
    const headers = { 'Sec-Fetch-Site': 'cross-site' };
    expect((await hasty.get(`/api/${route}`, parameters, { headers })).code).toBe('FORBIDDEN');
  });
});
