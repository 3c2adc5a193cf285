import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { type BuildProgress, buildIndex, openStore, XmlTapeError } from '../../src/index.js';
import {
  buildStore,
  buildStoreFrom,
  openTestStore,
  storeOf,
  streamOf,
  TINY,
  temporaryFolder,
} from '../helpers/stores.js';

const withCode = (code: string) => expect.objectContaining({ code });

describe('retrieval', () => {
  const records = [
    '<r é="ü&#10;x\r\ny">日本語\r\n<b>𝄞 &amp; <![CDATA[<]]></b></r>',
    '<r\r\n/>',
    `<r >${'ß'.repeat(70_000)}</r >`,
  ];
  const source = `\ufeff<?xml version="1.0"?>\r\n<!--ä--><all>${records.join('\r\n')}</all>\r\n`;

  test.each([1, 7, 65_536])("a subtree is the source's bytes, when it is read %i at a time", async (size) => {
    const store = openTestStore(await buildStoreFrom(streamOf(source, size), TINY), TINY);
    const nodes = [...store.query('//r')];
    expect(nodes.map((node) => node.xml())).toEqual(records);
    expect(nodes.map((node) => node.text())).toEqual(['日本語\n𝄞 & <', '', 'ß'.repeat(70_000)]);
    expect(await text(nodes[2].stream())).toBe(records[2]);
    expect(await text(nodes[2].stream('text'))).toBe('ß'.repeat(70_000));
    expect([...store.query('//@é')].map((node) => [node.kind, node.name, node.text()])).toEqual([
      ['attribute', 'é', 'ü\nx y'],
    ]);
    expect(store.node(0).xml()).toBe(`<!--ä-->\n<all>${records.join('\r\n')}</all>`);
  });

  test('texts() gives the string-value of every kind of node, within the limit and offset', async () => {
    const long = 'ß'.repeat(5000);
    const store = await storeOf(
      `<r n="007"><a>1.50</a><a/><a>x<b>&amp;</b></a><a>${long}</a><!--c--><?p i?></r>`,
    );
    expect(store.query('//a').texts()).toEqual(['1.50', '', 'x&', long]);
    expect(store.query('//a', { offset: 1, limit: 2 }).texts()).toEqual(['', 'x&']);
    const others = '//@n | //b/text() | //comment() | //processing-instruction()';
    expect(store.query(others).texts()).toEqual(['007', '&', 'c', 'i']);
    expect(store.query('/r/namespace::xml').texts()).toEqual(['http://www.w3.org/XML/1998/namespace']);
    expect(store.query('//none').texts()).toEqual([]);
  });

  test("leaves' values come from the values tape, and not the document's", async () => {
    const path = await buildStore(`<a>${`<b><v>12</v><p>${'x'.repeat(4096)}</p></b>`.repeat(500)}</a>`);
    const matches = openTestStore(path).query('//v');
    expect([...matches].map((node) => node.text())).toEqual(Array(500).fill('12'));
    expect(matches.stats.physicalReads).toBeLessThan(30);
  });
});

describe('a store', () => {
  test('reads no page to open, no extent to count, and no page twice while the buffer has room', async () => {
    // Evenly spaced ids would pack into almost no pages.
    const records = Array.from({ length: 50_000 }, (_, i) => `<b/>${'<!---->'.repeat(((i * i) % 13) % 4)}`);
    const store = openTestStore(await buildStore(`<a>${records.join('')}</a>`, { pageSize: 1024 }));
    expect(store.stats.physicalReads).toBe(0);
    const matches = store.query('/a/b', { strategy: 'range' });
    expect(matches.count()).toBe(50_000);
    const counting = matches.stats.physicalReads;
    expect(counting).toBeLessThan(8);
    matches.ids();
    expect(matches.stats.physicalReads).toBeGreaterThan(counting + 8);
    const again = store.query('/a/b', { strategy: 'range' });
    again.ids();
    expect(again.stats).toMatchObject({ strategy: 'range', physicalReads: 0 });
  });

  test('describes itself', async () => {
    const store = await storeOf('<a><b id="1"><id/></b><b id="2"/><b id="3"/></a>');
    expect(store.info()).toMatchObject({
      elements: 5,
      attributes: 3,
      tags: 4,
      oneIndexNodes: 4,
      fbIndexNodes: 6,
    });
    expect([...store.paths()].map(({ path, count }) => `${count} ${path}`)).toEqual([
      '1 /a',
      '3 /a/b',
      '3 /a/b/@id',
      '1 /a/b/id',
    ]);
  });

  test('cannot be changed through a result', async () => {
    const store = await storeOf('<a/>');
    store.query('/').ids()[0] = 9;
    expect([...store.query('/a/..').ids(), ...store.query('/').ids()]).toEqual([0, 0]);
  });

  test('refuses wrong arguments, missing nodes and use after close', async () => {
    const store = await storeOf('<a/>');
    const [node] = store.query('/a');
    expect(() => store.query('a', { limit: -1 })).toThrow(withCode('INVALID_ARGUMENT'));
    expect(() => store.query('1 + 1')).toThrow(/evaluate\(\)/);
    for (const id of [-1, 2, 0.5, Number.NaN])
      expect(() => store.node(id)).toThrow(withCode('NODE_NOT_FOUND'));
    expect(() => openStore(temporaryFolder())).toThrow(withCode('STORE_NOT_FOUND'));
    store.close();
    for (const use of [() => store.query('a'), () => node.text(), () => store.info()])
      expect(use).toThrow(withCode('STORE_CLOSED'));
  });

  test.each([
    ['range', '//a[b]', 'the predicate [b]'],
    ['dfs', '//a[b = 1]', 'the predicate [b = 1]'],
    ['segsj', '//a/..', 'the step ..'],
  ] as const)('says why %s cannot answer %s', async (strategy, xpath, why) => {
    const store = await storeOf('<a/>');
    expect(() => store.query(xpath, { strategy })).toThrow(why);
  });
});

describe('building', () => {
  test('takes strings as they are, whatever encoding they declare', async () => {
    const store = openTestStore(
      await buildStoreFrom(
        Readable.from(['<?xml version="1.0" encoding="Shift_JIS"?><a>日\ud834', '\udd1e</a>']),
      ),
    );
    expect(store.evaluate('string(/)')).toBe('日𝄞');
    await expect(buildStoreFrom(Readable.from(['<a>\ud834</a>']))).rejects.toThrow(
      'half of a surrogate pair',
    );
  });

  test("does not take a callback's error for its own", async () => {
    const cause = new Error('mine');
    const onProgress = () => {
      throw cause;
    };
    await expect(buildStore('<a/>', { onProgress })).rejects.toMatchObject({ code: 'ABORTED', cause });
  });

  test('takes gzip, and reports progress in bytes of the file', async () => {
    const file = join(temporaryFolder(), 'a.xml.gz');
    writeFileSync(file, gzipSync('<a><b/></a>'));
    const seen: BuildProgress[] = [];
    const store = openTestStore(
      await buildStoreFrom(file, { onProgress: (progress) => seen.push(progress) }),
    );
    const { length } = readFileSync(file);
    expect(store.query('//b').count()).toBe(1);
    expect(seen.at(-1)).toEqual({ phase: 'indexing', bytesRead: length, totalBytes: length });
  });

  test('leaves the earlier store as it was after malformed XML or an abort', async () => {
    const path = await buildStore('<old/>');
    const files = readdirSync(path);
    await expect(buildIndex(streamOf('<a>\n<b></a>'), path)).rejects.toThrow(/^stdin:2:\d+: /);
    const controller = new AbortController();
    const onProgress = ({ phase }: BuildProgress) => phase === 'indexing' && controller.abort();
    await expect(
      buildIndex(streamOf('<a/>'), path, { signal: controller.signal, onProgress }),
    ).rejects.toThrow(withCode('ABORTED'));
    expect(readdirSync(path)).toEqual(files);
    expect(openTestStore(path).evaluate('name(/*)')).toBe('old');
  });

  test('leaves no folder after a first build fails, and touches none that holds something else', async () => {
    const folder = temporaryFolder();
    await expect(buildIndex(streamOf('<a>'), join(folder, 'x', 'y'))).rejects.toThrow(XmlTapeError);
    expect(readdirSync(folder)).toEqual([]);
    mkdirSync(join(folder, 'mine'));
    await expect(buildIndex(streamOf('<a/>'), folder)).rejects.toThrow(withCode('OUTPUT_OCCUPIED'));
    expect(readdirSync(folder)).toEqual(['mine']);
  });
});
