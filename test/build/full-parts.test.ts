import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { addToStore, buildStore, rewriteStore } from '../../src/build/build-store.js';
import { readManifestOf } from '../../src/storage/commit/manifest.js';
import { expectSound, openTestStore, temporaryFolder } from '../helpers/stores.js';

test('a full part ends between documents, in a build, a merge and a rebuild', async () => {
  const folder = temporaryFolder();
  const path = join(folder, 'store');
  // Each document has four nodes, so two of them fill a part.
  const files = [0, 1, 2, 3, 4, 5, 6].map((number) => join(folder, `${number}.xml`));
  for (const [number, file] of files.entries()) writeFileSync(file, `<a n="${number}">text</a>`);
  const expectParts = (parts: number, documents: number) => {
    expectSound(path);
    expect(readManifestOf('xml', path).parts).toHaveLength(parts);
    const found = [...openTestStore(path).query('/a/@n')].map((node) => [node.id, node.text()]);
    expect(found).toEqual(files.slice(0, documents).map((_, number) => [number * 4 + 2, `${number}`]));
  };
  await buildStore(files.slice(0, 4), path, { pageSize: 512, partNodes: 7 });
  expectParts(2, 4);
  await addToStore(files.slice(4), path, { partNodes: 7 });
  expectParts(4, 7);
  await rewriteStore(path, { partNodes: 12 });
  expectParts(3, 7);
});
