import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { addDocuments, removeDocuments } from '../../src/index.js';
import { buildStoreFrom, openTestStore, streamOf, temporaryFolder } from '../helpers/stores.js';

/** A store of two parts. The first has two documents and, between them, one that was removed. */
export async function twoParts(documents: { first: string; removed: string; second: string; added: string }) {
  const { first, removed, second, added } = documents;
  const folder = temporaryFolder();
  for (const [index, xml] of [' '.repeat(300_000) + first, removed, second].entries()) {
    writeFileSync(join(folder, `${index}.xml`), xml);
  }
  const path = await buildStoreFrom(folder);
  await addDocuments(path, streamOf(added));
  await removeDocuments(path, join(folder, '1.xml'));
  const store = openTestStore(path);
  expect(store.info().parts).toBe(2);
  return store;
}
