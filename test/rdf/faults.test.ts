import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { openRdfStore, updateRdf } from '../../src/rdf/index.js';
import { readManifest } from '../../src/storage/commit/manifest.js';
import { pageChecksum } from '../../src/storage/pages/page.js';
import { systemError, withFileCalls } from '../faults/file-calls.mjs';
import { leftoversIn } from '../faults/outcomes.js';
import { temporaryFolder } from '../helpers/stores.js';
import { loadTrig, quads, rows } from './support.js';

const COMMAND = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
const PRELOAD = new URL('../faults/signal-at-call.mjs', import.meta.url).href;
const edition = (name: string) => `<x:store> <x:edition> <x:${name}> <urn:valid:2011> .\n`;
const BASE = Array.from(
  { length: 70 },
  (_, i) =>
    `<urn:valid:${1990 + (i % 30)}> { :s${i % 9} :p${i % 4} :o${i} } :g { :s${i} :q ${i} } :s${i} :r :o${i} .`,
);
const original = await loadTrig(`${BASE.join('\n')} <urn:valid:2011> { :store :edition :old }`, {
  pageSize: 512,
});

function copy() {
  const path = join(temporaryFolder(), 'store');
  fs.cpSync(original, path, { recursive: true });
  return path;
}

function editionIn(path: string) {
  const store = openRdfStore(path);
  expect(store.verify().problems).toEqual([]);
  const found = rows(store, 'SELECT ?e { ?s :edition ?e }', { at: '2011', plan: 'two-level' }).join();
  store.close();
  return found;
}

test('kill -9 before any change to a file leaves the whole update or none of it', async () => {
  const [removed, added] = ['old', 'new'].map((name) => {
    const file = join(temporaryFolder(), `${name}.nq`);
    fs.writeFileSync(file, edition(name));
    return file;
  });
  const editions: string[] = [];
  for (let call = 0; ; call++) {
    const path = copy();
    const env = { ...process.env, FAULT_FOLDER: path, FAULT_CALL: `${call}`, FAULT_SIGNAL: 'SIGKILL' };
    const child = spawn(
      process.execPath,
      ['--import', PRELOAD, COMMAND, 'rdf', 'add', path, added, '--remove', removed],
      { env },
    );
    const [status, signal] = await once(child, 'close');
    if (status === 0) break;
    expect(signal).toBe('SIGKILL');
    editions.push(editionIn(path));
    await updateRdf(path, { add: [] });
    expect(leftoversIn(path)).toEqual([]);
  }
  expect(editions.join(' ')).toMatch(/^(old ){3,}(new ?)+$/);
});

test('a failure at any file call is reported truly, and leaks nothing', async () => {
  const update = {
    remove: quads('<urn:valid:2011> { :store :edition :old }'),
    add: quads('<urn:valid:2011> { :store :edition :new }'),
  };
  for (let target = 0; ; target++) {
    const path = copy();
    let calls = 0;
    const failOnce = ({ kind }, proceed) => {
      if (kind === 'close' || calls++ !== target) return proceed();
      throw systemError('ENOSPC', kind);
    };
    const { error, leftOpen } = await withFileCalls(
      join(path, '..'),
      failOnce,
      async () => void (await updateRdf(path, update)),
    );
    if (calls <= target) return expect(target).toBeGreaterThan(8);
    const isNew = !error || error.message.includes('the new store is in place');
    expect([leftOpen, error?.code ?? 'IO_ERROR', editionIn(path)]).toEqual([
      [],
      'IO_ERROR',
      isNew ? 'new' : 'old',
    ]);
  }
});

/** Flips a bit of a tape, and perhaps makes its page's checksum fit again. */
function spoiled(tape: string, byte: number, isResealed: boolean) {
  const path = copy();
  const [{ name, salt, tapes }] = readManifest(path).parts[0].files;
  const bytes = fs.readFileSync(join(path, name));
  const page = Math.floor((tapes[tape][0] + byte) / 508);
  bytes[page * 512 + ((tapes[tape][0] + byte) % 508)] ^= 4;
  if (isResealed)
    bytes.writeUInt32LE(
      pageChecksum(bytes.subarray(page * 512, page * 512 + 508), salt, page),
      page * 512 + 508,
    );
  fs.writeFileSync(join(path, name), bytes);
  return openRdfStore(path);
}

test('a damaged page is named by verify and by a query', () => {
  const store = spoiled('terms.text', 3, false);
  expect(store.verify().problems).toEqual([expect.stringMatching(/\.tapes: page 0 fails its checksum/)]);
  expect(() => [...store.dump()]).toThrow(expect.objectContaining({ code: 'STORE_DAMAGED' }));
  store.close();
});

test.each([
  ['terms.text', 3],
  ['pso.leaves', 6],
  ['otps.leaves', 6],
  ['spog.level0', 44],
  ['g.level0', 0],
  ['filters.words', 6],
])('verify finds a wrong bit in %s behind a right checksum', (tape, byte) => {
  const store = spoiled(tape, byte, true);
  expect(store.verify().problems).toHaveLength(1);
  store.close();
});
