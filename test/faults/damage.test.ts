import fs from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { openStore, rebuildStore, type Store } from '../../src/index.js';
import { encodeManifest, FORMAT_VERSION, readManifest } from '../../src/storage/commit/manifest.js';
import { temporaryFolder } from '../helpers/stores.js';
import { build, editionIn, leftoversIn, tapeFiles } from './outcomes.js';
import { library, NEW, OLD, READINGS } from './samples.mjs';

const PAGE = 512;
const MANIFEST = 'manifest.xmltape';
const folder = temporaryFolder();
let answers: unknown[];

function withStore<Result>(use: (store: Store) => Result) {
  const store = openStore(folder, { bufferPages: 8, cache: false });
  try {
    return use(store);
  } finally {
    store.close();
  }
}

beforeAll(async () => {
  await build(library('old', 70), folder, undefined, true);
  answers = withStore((store) => READINGS.map((read) => read(store)));
});

const contentOf = (name: string) => fs.readFileSync(join(folder, name));

function flipped(bytes: Buffer, at: number) {
  const copy = Buffer.from(bytes);
  copy[at] ^= 1 << (at % 8);
  return copy;
}

/** With `bytes` in place of a file, each answer is right or refused, and opening or `verify` names the place. */
function expectFound(name: string, bytes: Buffer | undefined, place: string) {
  const [file, original] = [join(folder, name), contentOf(name)];
  const message = expect.stringMatching(new RegExp(`${name}.*${place}`));
  if (bytes) fs.writeFileSync(file, bytes);
  else fs.unlinkSync(file);
  const orRefused = (check: () => void) => {
    try {
      check();
    } catch (error) {
      expect(error).toMatchObject({ code: 'STORE_DAMAGED', message });
    }
  };
  try {
    orRefused(() =>
      withStore((store) => {
        expect(store.verify().problems).toContainEqual(message);
        for (const [index, read] of READINGS.entries())
          orRefused(() => expect(read(store)).toEqual(answers[index]));
      }),
    );
  } finally {
    fs.writeFileSync(file, original);
  }
}

test('a flipped bit in any page', () => {
  for (const name of tapeFiles(folder)) {
    const bytes = contentOf(name);
    for (let page = 0; page < bytes.length / PAGE; page++) {
      for (const at of [(page * 37) % PAGE, PAGE - 1])
        expectFound(name, flipped(bytes, page * PAGE + at), `page ${page}\\b`);
    }
  }
});

test('a flipped bit in any byte of the manifest', () => {
  const bytes = contentOf(MANIFEST);
  for (let at = 0; at < bytes.length; at++) expectFound(MANIFEST, flipped(bytes, at), 'page 0');
});

test('a file cut short', () => {
  for (const name of [MANIFEST, ...tapeFiles(folder)]) {
    const bytes = contentOf(name);
    for (const length of [0, 1, PAGE - 1, PAGE, bytes.length >> 1, bytes.length - PAGE, bytes.length - 1]) {
      if (length < bytes.length) expectFound(name, bytes.subarray(0, length), 'page \\d');
    }
  }
});

test('a file with bytes added', () => {
  for (const name of [MANIFEST, ...tapeFiles(folder)]) {
    for (const extra of [1, PAGE])
      expectFound(name, Buffer.concat([contentOf(name), Buffer.alloc(extra)]), '');
  }
});

test('a missing file', () => {
  for (const name of tapeFiles(folder)) expectFound(name, undefined, 'missing');
});

test('a file of another store, even one of the same document', async () => {
  const other = temporaryFolder();
  await build(library('old', 70), other, undefined, true);
  for (const [index, name] of tapeFiles(folder).entries()) {
    expectFound(name, fs.readFileSync(join(other, tapeFiles(other)[index])), 'page \\d');
  }
});

test('two pages that have changed places', () => {
  const names = tapeFiles(folder).filter((name) => contentOf(name).length > PAGE);
  expect(names).not.toEqual([]);
  for (const name of names) {
    const bytes = contentOf(name);
    const pieces = [bytes.subarray(PAGE, 2 * PAGE), bytes.subarray(0, PAGE), bytes.subarray(2 * PAGE)];
    expectFound(name, Buffer.concat(pieces), 'page [01]\\b');
  }
});

test.for([[[]], [['unknown.kind']]])(
  'a newer format with the extra files %j is refused and left alone',
  async ([extras]) => {
    const newer = temporaryFolder();
    await build(OLD, newer);
    fs.writeFileSync(join(newer, MANIFEST), encodeManifest(readManifest(newer), FORMAT_VERSION + 1));
    for (const name of extras) fs.writeFileSync(join(newer, name), '');
    const names = fs.readdirSync(newer);
    const message = expect.stringMatching(`version ${FORMAT_VERSION + 1}.*version ${FORMAT_VERSION}`);
    expect(() => openStore(newer)).toThrow(expect.objectContaining({ code: 'STORE_VERSION', message }));
    await expect(build(NEW, newer)).rejects.toMatchObject({ code: 'STORE_VERSION', message });
    expect(fs.readdirSync(newer)).toEqual(names);
  },
);

test.for([
  [FORMAT_VERSION + 1, 'STORE_VERSION'],
  [0, 'STORE_DAMAGED'],
  [1.5, 'STORE_DAMAGED'],
  ['2', 'STORE_DAMAGED'],
  [null, 'STORE_DAMAGED'],
])('a part whose format is %j gives %s', async ([format, code]) => {
  const other = temporaryFolder();
  await build(OLD, other);
  const manifest = readManifest(other);
  Object.assign(manifest.parts[0], { format });
  fs.writeFileSync(join(other, MANIFEST), encodeManifest(manifest));
  expect(() => openStore(other)).toThrow(expect.objectContaining({ code }));
  await expect(rebuildStore(other)).rejects.toMatchObject({ code });
});

test('rebuild refuses a damaged page of text, and leaves the store as it was', async () => {
  const other = temporaryFolder();
  await build(OLD, other);
  const file = join(other, tapeFiles(other)[0]);
  fs.writeFileSync(file, flipped(fs.readFileSync(file), 9));
  const names = fs.readdirSync(other);
  await expect(rebuildStore(other)).rejects.toMatchObject({ code: 'STORE_DAMAGED' });
  expect(fs.readdirSync(other)).toEqual(names);
});

test('a store can be replaced when any of its files is damaged or missing', async () => {
  const broken = temporaryFolder();
  await build(OLD, broken);
  for (const harm of [fs.truncateSync, fs.unlinkSync]) {
    for (const index of [0, 1, 2]) {
      harm(join(broken, [MANIFEST, ...tapeFiles(broken)][index]));
      await build(NEW, broken);
      expect([editionIn(broken), leftoversIn(broken)]).toEqual(['new', []]);
    }
  }
});
