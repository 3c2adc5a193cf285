import { readdirSync } from 'node:fs';
import { expect } from 'vitest';
import { buildStore } from '../../src/build/build-store.js';
import { openStore, XmlTapeError } from '../../src/index.js';
import { readManifest } from '../../src/storage/commit/manifest.js';
import type { MemoryBudget } from '../../src/storage/spill/scratch.js';
import { streamOf } from '../helpers/stores.js';

export function build(xml: string, folder: string, budget?: MemoryBudget, textIndex = false) {
  return buildStore([streamOf(xml)], folder, { pageSize: 512, budget, textIndex });
}

/** The edition of the sample that a folder holds, which must be whole, or `none`. */
export function editionIn(folder: string) {
  try {
    const store = openStore(folder, { bufferPages: 64 });
    try {
      expect(store.verify().problems).toEqual([]);
      return store.evaluate('string(/library/@edition)');
    } finally {
      store.close();
    }
  } catch (error) {
    if (error instanceof XmlTapeError && error.code === 'STORE_NOT_FOUND') return 'none';
    throw error;
  }
}

export function tapeFiles(folder: string) {
  return readManifest(folder).parts.flatMap((part) => part.files.map((file) => file.name));
}

export function leftoversIn(folder: string) {
  const listed = ['manifest.xmltape', ...tapeFiles(folder)];
  return readdirSync(folder).filter((name) => !listed.includes(name));
}
