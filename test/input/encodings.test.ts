import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { everySplit, outcomeOf, Recording, read } from '../helpers/recording.js';
import { buildStoreFrom, openTestStore, temporaryFolder } from '../helpers/stores.js';

const declared = (label: string, text: string) => `<?xml version="1.0" encoding="${label}"?><a>${text}</a>`;
const bytesOf = (latin1: string) => Buffer.from(latin1, 'latin1');

async function expectStored(bytes: Buffer, expected: string, encoding?: string) {
  for (const pieces of everySplit(bytes)) {
    expect((await read(pieces, new Recording(), { encoding })).stored().toString()).toBe(expected);
  }
}

describe('a document is decoded, however it is split', () => {
  test.each([
    ['US-ASCII', 'plain'],
    ['ISO-8859-1', 'é\x80ÿ'],
    ['ISO-8859-2', 'Łódź'],
    ['latin9', '€œ'],
    ['windows-1252', '€“é”'],
    ['cp1251', 'Привет'],
    ['KOI8-R', 'Привет'],
    ['Shift_JIS', '表示ｱソ'],
    ['EUC-JP', '日本ｱ丂'],
    ['GB2312', '中文'],
    ['GBK', '中文丂'],
    ['GB18030', '中😀\ufffd'],
    ['Big5', '許功蓋'],
    ['ks_c_5601-1987', '한국어'],
  ])('%s', (label, text) => expectStored(iconv.encode(declared(label, text), label), declared(label, text)));

  test.each(['UTF-8', 'UTF-16LE', 'UTF-16BE', 'UTF-32LE', 'UTF-32BE'])(
    '%s, with and without a byte order mark',
    async (label) => {
      for (const xml of [declared(label.replace(/[LB]E/, ''), '😀\ufffd\ufeff'), '\n<a>é</a>']) {
        for (const mark of ['', '\ufeff']) await expectStored(iconv.encode(mark + xml, label), xml);
      }
    },
  );

  test('ISO-2022-JP', () =>
    expectStored(bytesOf(declared('ISO-2022-JP', '\x1b$BF|K\\\x1b(Bx')), declared('ISO-2022-JP', '日本x')));

  test('the option overrides the declaration', async () => {
    await expectStored(bytesOf(declared('UTF-8', '\x80')), declared('UTF-8', '€'), 'windows-1252');
    await expectStored(Buffer.from(declared('latin1', 'é')), declared('latin1', 'Ã©'), 'latin1');
    await expectStored(iconv.encode(declared('UTF-8', 'é'), 'utf16be'), declared('UTF-8', 'é'), 'utf-16');
  });
});

describe('the tables follow the Encoding Standard', () => {
  test.each([
    ['macintosh', '\xdb\xbd\xf0\x8e', '€\u03a9\uf8ffé'],
    ['x-mac-roman', '\xdb', '€'],
    ['MacRoman', '\xdb', '€'],
    ['Shift_JIS', '\xf9\x40\xf9\x41\xf9\x7e\xf9\x80\xf9\xfc', '\ue69c\ue69d\ue6da\ue6db\ue757'],
    ['windows-31j', '\x88\xf9A\xf9\x41\\~\x81\x60', '飲A\ue69d\\~\uff5e'],
    ['GB18030', '\x90\x30\x81\x30\xe3\x32\x9a\x35', '\u{10000}\u{10ffff}'],
  ])('%s', (label, bytes, text) => expectStored(bytesOf(declared(label, bytes)), declared(label, text)));

  test.each([
    ['KOI8-U', '\xae\xbe', '╝╬'],
    ['GB18030', '\xa6\xd9', '\ue78d'],
  ])('but for the documented differences of %s', (label, bytes, text) =>
    expectStored(bytesOf(declared(label, bytes)), declared(label, text)),
  );
});

describe('nothing is misread in silence', () => {
  test.each([
    [bytesOf(declared('GB18030', '\x84\x31\xa5\x30')), /0x84 at offset 43 is not valid GB18030/],
    [bytesOf(declared('GB18030', '\xe3\x32\x9a\x36')), /0xE3 at offset 43 is not valid GB18030/],
    [bytesOf(declared('sjis', '\xf9\x7f')), /0xF9 at offset 40 is not valid sjis/],
    [bytesOf('<a>caf\xe9</a>'), /1:7: the byte 0xE9 at offset 6 .* --encoding windows-1252/],
    [iconv.encode('<a>これは日本語です</a>', 'sjis'), /--encoding Shift_JIS/],
    [iconv.encode('<a>Привет, мир</a>', 'cp1251'), /--encoding windows-1251/],
    [iconv.encode('<a>안녕하세요</a>', 'euc-kr'), /--encoding EUC-KR/],
    [Buffer.from(declared('US-ASCII', 'é')), /0xC3 at offset 44 is not valid US-ASCII.* --encoding UTF-8/],
    [Buffer.from(declared('ISO-8859-1', 'é')), /its bytes look like UTF-8; pass --encoding UTF-8/],
    [Buffer.from(declared('GBK', '中文 café')), /its bytes look like UTF-8; pass --encoding UTF-8/],
    [bytesOf(declared('cp1252', '\xe9\x81')), /0x81 at offset 43 is not valid cp1252/],
    [bytesOf(declared('sjis', '\x93\xfa\x93 ')), /0x93 at offset 42 is not valid sjis/],
    [bytesOf(declared('ISO-2022-JP', '\xe9')), /0xE9 at offset 47 is not valid ISO-2022-JP/],
    [Buffer.from('<a>\ud800</a>', 'utf16le'), /1:4: .* at offset 6 is not valid UTF-16LE/],
    [Buffer.from('<a/> ', 'utf16le').subarray(0, -1), /offset 8 .* ends inside a character/],
    [
      Buffer.from(`\ufeff${declared('latin1', 'é')}`),
      /declares the encoding latin1, but its byte order mark/,
    ],
    [Buffer.from(`\ufeff${declared('UTF-8', '')}`, 'utf16le'), /try --encoding UTF-16LE/],
    [Buffer.from(declared('UTF-16', '')), /single bytes; try --encoding UTF-8/],
    [Buffer.from(declared('base64', '')), /the encoding base64, which is unknown/],
  ])('case %#', async (bytes, expected) => {
    for (const pieces of everySplit(bytes)) expect(await outcomeOf(pieces)).toMatch(expected);
  });

  test('an unknown label in the option', async () => {
    expect(await outcomeOf('<a/>', undefined, { encoding: 'klingon' })).toMatch(
      /^INVALID_ARGUMENT .*"klingon"/,
    );
  });
});

describe('a DTD file has its own encoding', () => {
  const dtd = join(temporaryFolder(), 'a.dtd');

  test('which is decoded', async () => {
    writeFileSync(dtd, iconv.encode('<?xml encoding="Shift_JIS"?><!ENTITY e "表示">', 'sjis'));
    expect((await read('<a>&e;</a>', new Recording(), { dtd })).stored().toString()).toBe('<a>表示</a>');
  });

  test('and checked', async () => {
    writeFileSync(dtd, bytesOf('<!ENTITY e "\xe9t">'));
    expect(await outcomeOf('<a/>', undefined, { dtd })).toMatch(/a\.dtd:1:13: the byte 0xE9 at offset 12/);
  });
});

describe('a re-saved sample has the same values', () => {
  const original = readFileSync(new URL('../../samples/library.xml', import.meta.url), 'utf8');
  const sample = original.replace('Frankenstein', 'Frankenstein, Prométhée');

  async function valuesOf(name: string, bytes: string | Buffer) {
    const path = join(temporaryFolder(), name);
    writeFileSync(path, bytes);
    const store = openTestStore(await buildStoreFrom(path));
    return [...store.query('//text() | //@*')].map((node) => node.text());
  }

  test.each([
    ['mark.xml', `\ufeff${sample}`],
    ['windows.xml', sample.replaceAll('\n', '\r\n')],
    ['mac.xml', sample.replaceAll('\n', '\r')],
    ['wide.xml', iconv.encode(sample.replace('UTF-8', 'UTF-16').replaceAll('\n', '\r\n'), 'utf16')],
    ['gb18030.xml', iconv.encode(sample.replace('UTF-8', 'GB18030'), 'gb18030')],
    ["Zoë's 100% #1 [copy] & more.XML", sample],
  ])('%s', async (name, bytes) => {
    const values = await valuesOf(name, bytes);
    expect(values).toContain('Frankenstein, Prométhée');
    expect(values).toEqual(await valuesOf('plain.xml', sample));
  });
});
