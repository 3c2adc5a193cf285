import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { eventsOf, everySplit, outcomeOf, piecesOf } from '../helpers/recording.js';

const BZIP2 = Buffer.from('BZh91AY&SY');
const TAR = Buffer.from(`${'a.xml'.padEnd(257, '\0')}ustar\0`);

test.each([
  ['', 'the document is empty'],
  [gzipSync(''), 'the document is empty'],
  ['\ufeff\n [{"a": "<b>"}]', 'This looks like JSON'],
  ['<!doctype html><title>x</title>', 'This looks like HTML'],
  ['<!DOCTYPE html>\n<html><body><br></body></html>', 'This looks like HTML'],
  ['<HTML lang=en>', 'This looks like HTML'],
  [BZIP2, 'the bzip2 data is cut short'],
  [Buffer.from('fd377a585a0000', 'hex'), 'the xz data is cut short'],
  [Buffer.from('28b52ffd04', 'hex'), 'the zstd data is cut short'],
  [gzipSync(BZIP2), 'compressed twice, the first time with bzip2'],
  [Buffer.from('5d00008000ff', 'hex'), 'xz -dc --format=lzma < FILE | xmltape index -'],
  [Buffer.from('04224d186440', 'hex'), 'lz4 -dc < FILE'],
  [Buffer.from('1f9d903cc2f8', 'hex'), 'gzip -dc < FILE'],
  ['LZIP\x01\x0c', 'lzip -dc < FILE'],
  ['Rar!\x1a\x07\x01\x00', 'a RAR archive'],
  ['PK\x03\x04', 'a zip archive'],
  [TAR, 'a tar archive'],
  [gzipSync(TAR), 'a tar archive'],
])('input %# names its cause: $1', async (input, expected) => {
  expect(await outcomeOf(input)).toContain(expected);
  expect(await outcomeOf(piecesOf(input, 1))).toContain(expected);
});

test('XHTML is XML', async () => {
  const start = '<html xmlns="http://www.w3.org/1999/xhtml">';
  expect(await outcomeOf(`<!DOCTYPE html>${start}<br/></html>`)).toBe('accepted');
  expect(await outcomeOf(`${start}<br></html>`)).toMatch(
    /does not match the start tag <br>; --recover [a-z ]+$/,
  );
});

describe('zero padding after gzip', () => {
  const padded = Buffer.concat([gzipSync('<a>x</a>'), Buffer.alloc(8)]);

  test('is ignored', async () => {
    for (const pieces of everySplit(padded))
      expect(await eventsOf(pieces)).toEqual(await eventsOf('<a>x</a>'));
  });

  test('does not hide what follows it', async () => {
    for (const pieces of everySplit(Buffer.concat([padded, gzipSync('<b/>')]))) {
      expect(await outcomeOf(pieces)).toContain('more data follows its zero padding');
    }
  });
});

test('damage is blamed when it is met while reading on after a fault', async () => {
  const packed = gzipSync(`<a></b>${' '.repeat(20_000)}`);
  packed[packed.length - 8] ^= 1;
  expect(await outcomeOf(piecesOf(packed, 1))).toMatch(/^INPUT_UNREADABLE .*gzip data is damaged/);
});
