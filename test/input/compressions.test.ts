import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { describe, expect, test, vi } from 'vitest';
import { buildIndex } from '../../src/index.js';
import { decompressed } from '../../src/input/unpack/decompress.js';
import { loadRdf } from '../../src/rdf/index.js';
import { isSkippable } from '../helpers/programs.js';
import { Random } from '../helpers/random.js';
import { eventsOf, outcomeOf, piecesOf, Recording, read } from '../helpers/recording.js';
import { buildStoreFrom, openTestStore, temporaryFolder } from '../helpers/stores.js';

const threads = vi.hoisted(() => ({ started: 0, running: 0, fault: '' }));
vi.mock('node:worker_threads', async (original) => {
  const real = await original<typeof import('node:worker_threads')>();
  class Worker extends real.Worker {
    constructor(file: URL, options: object) {
      if (threads.fault === 'is denied') throw new Error('denied');
      super(threads.fault === 'fails to load' ? new URL('missing.js', file) : file, options);
      threads.started++;
      threads.running++;
      this.once('exit', () => threads.running--);
    }
  }
  return { ...real, Worker };
});

function pack(command: string, input: string | Buffer) {
  const [program, ...flags] = command.split(' ');
  return execFileSync(program, ['-c', ...flags], { input, maxBuffer: 2 ** 26 });
}

function records(count: number) {
  const random = new Random(count);
  const word = () => random.between(0, 2 ** 31).toString(36);
  const record = () => `<a n="${word()}">${word()}é${' '.repeat(random.between(0, 9))}${word()}</a>\n`;
  return Buffer.from(`<r>${Array.from({ length: count }, record).join('')}</r>`);
}

async function open(bytes: Buffer, threadCount = 1, pieceBytes = 2 ** 16) {
  async function* pieces() {
    yield* piecesOf(bytes, pieceBytes);
  }
  return decompressed(pieces(), 'doc', threadCount);
}

/** Returns the text in Latin-1, which compares faster than a buffer. */
async function unpack(...args: Parameters<typeof open>) {
  const plain = await open(...args);
  let text = '';
  for await (const piece of plain.pieces) text += piece.toString('latin1');
  if (plain.isCutShort) throw new Error('cut short');
  return text;
}

function filesOf(store: string) {
  return readdirSync(store).map((name) => [name, crc32(readFileSync(join(store, name)))]);
}

/** Two builds of one document differ in their files' names and checksums, and in nothing else. */
function contentOf(store: string) {
  const sizes = readdirSync(store)
    .filter((name) => name.endsWith('.tapes'))
    .map((name) => statSync(join(store, name)).size);
  return { sizes: sizes.sort(), xml: [...openTestStore(store).query('/r')].map((node) => crc32(node.xml())) };
}

function flipped(bytes: Buffer, at: number, bit = 0) {
  const copy = Buffer.from(bytes);
  copy[at] ^= 1 << bit;
  return copy;
}

const SMALL = records(40);
const MEDIUM = records(6000);
const LARGE = records(90_000);

describe.for([
  ['gzip', 'gz'],
  ['bzip2', 'bz2'],
  ['xz', 'xz'],
  ['zstd', 'zst'],
])('%s', ([program, ending]) => {
  if (isSkippable(program)) return void test.skip(`${program} is not installed`);
  const packFast = (input: string | Buffer) => pack(`${program} -1`, input);
  const medium = packFast(MEDIUM);
  const small = packFast(SMALL);

  test('in a folder gives the same store as the plain file, which no damaged file then changes', async () => {
    const folder = temporaryFolder();
    const file = join(folder, `a.xml.${ending}`);
    writeFileSync(file, MEDIUM);
    const plainStore = await buildStoreFrom(folder);
    writeFileSync(file, medium);
    const store = await buildStoreFrom(folder);
    expect(contentOf(store)).toEqual(contentOf(plainStore));

    const before = filesOf(store);
    const random = new Random(1);
    for (let round = 0; round < 3; round++) {
      const at = random.between(20, medium.length - 20);
      writeFileSync(file, medium.subarray(0, at));
      await expect(buildIndex(file, store)).rejects.toThrow(`the ${program} data is cut short`);
      writeFileSync(file, flipped(medium, at));
      await expect(buildIndex(file, store)).rejects.toThrow(`its ${program} data is damaged`);
    }
    expect(filesOf(store)).toEqual(before);
    expect(openTestStore(store).query('//a').count()).toBe(6000);
  });

  test('reads every stream, even an empty one, however the input is split', async () => {
    const streams = Buffer.concat([SMALL.subarray(0, 99), '', SMALL.subarray(99), ''].map(packFast));
    for (const size of [1, 7, 4096]) expect(await unpack(streams, 1, size)).toBe(SMALL.toString('latin1'));
  });

  test('with a cut or a flipped bit gives an error that says so, or the whole document', async () => {
    const random = new Random(2);
    const events = await eventsOf(SMALL);
    const ends = Array.from({ length: 24 }, (_, i) => (i < 8 ? 6 + i : small.length + 7 - i));
    for (const at of [...ends, ...random.several(25, 25, () => random.between(6, small.length - 1))]) {
      expect(await outcomeOf(small.subarray(0, at))).toContain(`the ${program} data is cut short`);
      const recording = new Recording();
      const outcome = await outcomeOf(flipped(small, at, random.between(0, 7)), recording);
      if (outcome === 'accepted') expect(recording.events()).toEqual(events);
      else expect(outcome, `byte ${at}`).toMatch(/ data is (damaged|cut short)/);
    }
  });

  test('is refused with other data after it, or without its last stream', async () => {
    expect(await outcomeOf(Buffer.concat([small, Buffer.from('garbage!')]))).toContain('data is damaged');
    expect(await outcomeOf(packFast(SMALL.subarray(0, -4)))).toMatch(/^XML_MALFORMED .*ends/);
  });

  test('blames malformed text on damage only if there is some', async () => {
    const bad = packFast(Buffer.concat([Buffer.from('<x></y>'), MEDIUM, MEDIUM, MEDIUM]));
    expect(await outcomeOf(bad)).toMatch(/^XML_MALFORMED doc.xml:1:4[^\n]*$/);
    if (program !== 'bzip2')
      expect(await outcomeOf(piecesOf(flipped(bad, bad.length - 2), 4096))).toContain('data is damaged');
  });

  test('that is cut keeps its first records under recover', async () => {
    const onRepair = vi.fn();
    const cut = medium.subarray(0, -2000);
    const events = (await read(cut, undefined, { recover: true, onRepair })).events();
    expect(onRepair.mock.calls).toMatchObject([[{ kind: 'truncated-end' }]]);
    expect(events.length).toBeGreaterThan(5000);
    expect(events.slice(0, 5000)).toEqual((await eventsOf(MEDIUM)).slice(0, 5000));
  });

  test('holds RDF, whose format its name gives', async () => {
    const folder = temporaryFolder();
    const bytes = packFast('<urn:s> <urn:p> "o" <urn:g> .\n');
    const load = () => loadRdf(folder, join(temporaryFolder(), 'store'));
    writeFileSync(join(folder, `a.nq.${ending}`), bytes);
    await load();
    writeFileSync(join(folder, `a.nq.${ending}`), bytes.subarray(0, -1));
    await expect(load()).rejects.toThrow(`the ${program} data is cut short`);
  });

  if (program === 'gzip') return;
  const large = packFast(LARGE);

  test.for(['starts', 'is denied', 'fails to load'])('is read whole when a thread %s', async (fault) => {
    Object.assign(threads, { fault, started: 0 });
    const text = await unpack(large, 2).finally(() => (threads.fault = ''));
    expect(text === LARGE.toString('latin1')).toBe(true);
    expect(threads).toMatchObject({ started: fault === 'is denied' ? 0 : 1, running: 0 });
  });

  test('starts no thread if it may use only one, and leaves none after a failure or an early stop', async () => {
    threads.started = 0;
    await unpack(large, 1);
    expect(threads.started).toBe(0);
    await expect(unpack(large.subarray(0, -9), 2)).rejects.toThrow('cut short');
    await expect(unpack(flipped(large, large.length - 99), 2)).rejects.toThrow('is damaged');
    for await (const _ of (await open(large, 2)).pieces) if (threads.started === 3) break;
    expect(threads).toMatchObject({ started: 3, running: 0 });
  });
});

test.for([
  'bzip2 -9',
  'xz --check=none',
  'xz --check=crc32',
  'xz --check=sha256 --block-size=30001',
  'xz -T2 --block-size=50000',
  'xz --lzma2=dict=64MiB,mf=hc3,lc=0,lp=2,pb=0',
  'zstd --long --no-check',
])('%s is read, for noise, runs and repeats', async (command, { skip }) => {
  skip(isSkippable(command.split(' ')[0]));
  const random = new Random(3);
  const noise = Buffer.from(random.several(150_000, 150_000, () => random.between(0, 255)));
  const runs = [1, 3, 4, 5, 255, 256, 259, 260, 2 ** 22, 4].map((size, i) => Buffer.alloc(size, i));
  const inputs = [noise, Buffer.concat(runs), Buffer.from('abc'.repeat(999)), Buffer.from('a')];
  const text = await unpack(Buffer.concat(inputs.map((input) => pack(command, input))));
  expect(text === Buffer.concat(inputs).toString('latin1')).toBe(true);
});

test.for([
  ['xz --delta --lzma2', /a filter other than LZMA2.*xz -dc FILE \|/s],
  ['xz --lzma2=dict=96MiB,mf=hc3', /more than 64 MiB.*xz -dc FILE \|/s],
  ['zstd --long=28', /more than 128 MiB.*zstd -dc --long=31 FILE \|/s],
] as const)('%s is refused with a command that reads it', async ([command, message], { skip }) => {
  skip(isSkippable(command.split(' ')[0]));
  await expect(unpack(pack(command, SMALL))).rejects.toThrow(message);
});

test.skipIf(isSkippable('xz'))('each check of xz is verified, and padding comes in fours', async () => {
  for (const check of ['crc32', 'crc64', 'sha256']) {
    const bytes = pack(`xz --check=${check}`, 'text');
    const indexAndFooterBytes = 20;
    await expect(unpack(flipped(bytes, bytes.length - indexAndFooterBytes - 1))).rejects.toThrow('checksum');
    expect(await unpack(Buffer.concat([bytes, Buffer.alloc(8), bytes, Buffer.alloc(4)]))).toBe('texttext');
    await expect(unpack(Buffer.concat([bytes, Buffer.alloc(3), bytes]))).rejects.toThrow('damaged');
  }
});

test.skipIf(isSkippable('zstd'))('skippable frames of zstd are passed over', async () => {
  const frames = [Buffer.from('502a4d18020000003c78', 'hex'), pack('zstd', 'text')];
  expect(await unpack(Buffer.concat([...frames, ...frames, frames[0]]))).toBe('texttext');
});

test.skipIf(isSkippable('bzip2'))("a block's magic inside a block of bzip2 does not cut it", async () => {
  // A block lists the bytes that it uses as a bitmap, and those of this text spell the magic.
  const bitmap = [...(0x314159265359).toString(2).padStart(48, '0')];
  const used = bitmap.flatMap((bit, i) => (bit === '1' ? [0x20 + i] : []));
  const text = String.fromCharCode(...used).repeat(12_000);
  const bytes = pack('bzip2 -1', text);
  const bits = [...bytes].map((byte) => byte.toString(2).padStart(8, '0')).join('');
  expect(bits.split(bitmap.join('')).length - 1).toBe(2 * Math.ceil(text.length / 100_000));
  for (const threadCount of [1, 2]) expect((await unpack(bytes, threadCount)) === text).toBe(true);
});

test.skipIf(isSkippable('zstd'))('a bomb is refused, with a way to go on', async () => {
  const bomb = Buffer.concat(Array(1000).fill(pack('zstd', Buffer.alloc(2 ** 24, ' '))));
  const { pieces } = await open(bomb);
  let total = 0;
  const reading = async () => {
    for await (const piece of pieces) total += piece.length;
  };
  await expect(reading()).rejects.toThrow(/decompression bomb.*zstd -dc FILE \| xmltape/s);
  expect(total).toBeGreaterThan(2 ** 29);
  expect(total).toBeLessThan(2 ** 30);
});
