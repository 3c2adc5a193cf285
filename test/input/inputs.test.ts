import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { afterAll, describe, expect, test } from 'vitest';
import { buildIndex } from '../../src/index.js';
import { readFilePieces } from '../../src/input/sources/read-file.js';
import { eventsOf, everySplit, outcomeOf, piecesOf, Recording, read } from '../helpers/recording.js';
import { temporaryFolder } from '../helpers/stores.js';

const LARGE_BYTES = 2 ** 20;
const XML = '<a b="é">text</a>';

/** Yields `first`, and then `rest` for ever, or nothing ever again if there is no `rest`. */
function endless(first: string | Buffer, rest?: string | Buffer) {
  const stream = new Readable({ read: () => rest !== undefined && stream.push(rest) });
  stream.push(first);
  return stream;
}

describe('gzip', () => {
  test('members are joined, however the input is split', async () => {
    const expected = await eventsOf(XML);
    const members = Buffer.concat([...piecesOf(XML, 7)].map((piece) => gzipSync(piece)));
    for (const pieces of everySplit(members)) expect(await eventsOf(pieces)).toEqual(expected);
  });

  test('a cut and a bad checksum are told apart', async () => {
    const bytes = gzipSync(XML);
    expect(await outcomeOf(bytes.subarray(0, -10))).toMatch(/^INPUT_UNREADABLE .*doc.xml.* cut short/);
    bytes[bytes.length - 6] ^= 1;
    expect(await outcomeOf(bytes)).toMatch(/^INPUT_UNREADABLE .*doc.xml.* damaged/);
  });
});

describe('files', () => {
  const folder = mkdtempSync(join(tmpdir(), 'xmltape-source-'));
  afterAll(() => rmSync(folder, { recursive: true }));

  test.each([1, 1_500_000])('a file of %i characters is read exactly', async (length) => {
    const path = join(folder, `${length}.xml`);
    const bytes = Buffer.from(`<a>${'é'.repeat(length)}</a>`);
    writeFileSync(path, bytes);
    expect((await read(readFilePieces(path))).stored().equals(bytes)).toBe(true);
  });

  test.each([
    ['missing.xml', 'there is no such file'],
    ['.', 'it is a folder, not a file'],
  ])('%s is refused', async (name, reason) => {
    const path = join(folder, name);
    expect(await outcomeOf(readFilePieces(path))).toBe(`INPUT_UNREADABLE cannot read ${path}: ${reason}`);
  });
});

describe('streams', () => {
  test.each([Buffer.from(XML), gzipSync(XML)])(
    'a failure is reported as unreadable input (%#)',
    async (bytes) => {
      async function* failing() {
        yield bytes.subarray(0, 12);
        throw new Error('connection lost');
      }
      expect(await outcomeOf(failing())).toBe('INPUT_UNREADABLE cannot read doc.xml: connection lost');
    },
  );

  test('strings are refused', async () => {
    expect(await outcomeOf(Readable.from([XML]))).toMatch(/^INVALID_ARGUMENT/);
  });

  test.each(['<a></b>', '<?xml version="1.0" encoding="unknown"?>'])(
    'the stream is closed after %s',
    async (xml) => {
      const stream = endless(xml);
      const building = buildIndex(stream, join(temporaryFolder(), 'store'));
      await expect(building).rejects.toThrow(/does not match|encoding/);
      expect(stream.destroyed).toBe(true);
    },
  );

  test('an error in gzip data is reported while the stream is silent', async () => {
    expect(await outcomeOf(endless(gzipSync('<a></b>')))).toMatch(
      /^XML_MALFORMED doc.xml:1:4.*\n.*not checked to its end/,
    );
  });
});

describe('abort', () => {
  test('before the first read', async () => {
    const sink = new Recording();
    expect(await outcomeOf(XML, sink, { signal: AbortSignal.abort() })).toMatch(/^ABORTED/);
    expect(sink.events()).toEqual([]);
  });

  test.each([
    ['a silent stream', () => endless('<a> '), 0],
    ['a silent gzip stream', () => endless(gzipSync('<a> ')), 0],
    ['a stream that never ends', () => endless('<a>', 'x'.repeat(1e5)), 2 * LARGE_BYTES],
  ])('in %s', async (_, stream, afterBytes) => {
    const controller = new AbortController();
    const sink = new Recording();
    let written = 0;
    sink.write = (bytes) => {
      written += bytes.length;
      if (written > afterBytes) setImmediate(() => controller.abort());
    };
    expect(await outcomeOf(stream(), sink, { signal: controller.signal })).toMatch(/^ABORTED/);
  });
});

describe('a document of many pieces', () => {
  const line = `<b c="é">${'€ '.repeat(250)}</b>\r\n`;
  const lines = Math.ceil((1.5 * LARGE_BYTES) / Buffer.byteLength(line));
  const body = line.repeat(lines);

  test('gives every event and byte, through gzip', async () => {
    const recording = await read(gzipSync(`<a>${body}</a>`));
    const events = recording.events();
    expect(events).toHaveLength(5 * lines + 2);
    expect(events.at(-3)).toEqual(['end', line.trimEnd()]);
    expect(recording.stored().equals(Buffer.from(`<a>${body}</a>`))).toBe(true);
  });

  test.each([
    ['text', ' ]]></a>', '4: text cannot hold'],
    ['a tag', ' </c>', '2: the end tag </c>'],
    ['text, and then in a tag', `\x01${body}</c>`, '1: the character U+0001'],
    ['the last piece', '', '1: the document ends before <a>'],
  ])('places a late error in %s', async (_, tail, expected) => {
    const outcome = await outcomeOf(piecesOf(`<a>${body}${tail}`, 100_003));
    expect(outcome).toContain(`XML_MALFORMED doc.xml:${lines + 1}:${expected}`);
  });

  test('is read no further after an error', async () => {
    expect(await outcomeOf(endless('<a>\x01', line.repeat(100)))).toContain('doc.xml:1:4: the character');
  });

  test.each([
    ['<a>', '</a>'],
    ['<a><![CDATA[', ']]></a>'],
    ['<a><!--', '--></a>'],
    ['<a><?p ', '?></a>'],
    ['<a b="', '"/>'],
  ])('may be one node: %s…%s', async (before, after) => {
    const xml = before + 'x'.repeat(LARGE_BYTES + 1) + after;
    const events = await eventsOf(piecesOf(xml, 1000));
    expect(events).toHaveLength(3);
    expect(events[2][1] === xml).toBe(true);
  });
});
