/**
 * Stores for tests. Importing this module registers one hook: when the test file ends, every store opened
 * here is closed and every folder made here is removed.
 */

import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, expect } from 'vitest';
import { buildIndex, openStore } from '../../src/index.js';
import type { BuildInput, BuildOptions, OpenOptions, Store } from '../../src/store/types.js';

/** The smallest pages and buffer, which force page boundaries and evictions on a small document. */
export const TINY = { pageSize: 512, bufferPages: 4 } as const;

const folders: string[] = [];
const stores: Store[] = [];

afterAll(() => {
  for (const store of stores.splice(0)) store.close();
  for (const folder of folders.splice(0)) rmSync(folder, { recursive: true, force: true });
});

/** A new, empty folder. */
export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'xmltape-test-'));
  folders.push(folder);
  return folder;
}

/** Copies one of the stores in test/fixtures/format-1, so that a test can change it. */
export function copyOfFormat1(name: string, path = join(temporaryFolder(), 'store')) {
  cpSync(fileURLToPath(new URL(`../fixtures/format-1/${name}`, import.meta.url)), path, { recursive: true });
  return path;
}

/** A document as a stream of bytes, in pieces of at most `pieceSize`. */
export async function* streamOf(xml: string | Uint8Array, pieceSize = 65_536) {
  const bytes = typeof xml === 'string' ? Buffer.from(xml) : xml;
  for (let at = 0; at < bytes.length; at += pieceSize) yield bytes.subarray(at, at + pieceSize);
}

export function expectSound(path: string) {
  const store = openStore(path);
  try {
    expect(store.verify().problems).toEqual([]);
  } finally {
    store.close();
  }
}

/** Indexes files or a stream, verifies the store, and gives the path of the store. */
export async function buildStoreFrom(input: BuildInput, options: BuildOptions = {}) {
  const path = join(temporaryFolder(), 'store');
  await buildIndex(input, path, options);
  expectSound(path);
  return path;
}

/** Indexes an inline document, and gives the path of the store. */
export function buildStore(xml: string | Uint8Array, options: BuildOptions = {}) {
  return buildStoreFrom(streamOf(xml), options);
}

/** Opens a store with no result cache, so that each query does its own work. */
export function openTestStore(path: string, options: OpenOptions = {}) {
  const store = openStore(path, { cache: false, ...options });
  stores.push(store);
  return store;
}

/** Indexes an inline document, and opens the store. */
export async function storeOf(xml: string | Uint8Array, options: BuildOptions & OpenOptions = {}) {
  const { bufferPages, cache = false, ...buildOptions } = options;
  return openTestStore(await buildStore(xml, buildOptions), { bufferPages, cache });
}
