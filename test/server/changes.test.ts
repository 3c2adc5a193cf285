import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { addDocuments, buildIndex, removeDocuments } from '../../src/index.js';
import { buildStore, streamOf, temporaryFolder } from '../helpers/stores.js';
import { serve } from './serving.js';

it('follows add, remove and index in every worker, and refuses the ids of before', async () => {
  const storePath = await buildStore('<r><a/></r>', { name: 'first' });
  const client = await serve(storePath, { workers: 3 });
  const changes = [
    { change: () => addDocuments(storePath, streamOf('<r><b/></r>'), { name: 'second' }), names: ['a', 'b'] },
    { change: () => removeDocuments(storePath, 'first'), names: ['b'] },
    { change: () => buildIndex(streamOf('<r><c/></r>'), storePath), names: ['c'] },
  ];
  let before = await client.query('/r/*');
  for (const { change, names } of changes) {
    await change();
    const answers = await Promise.all(Array.from({ length: 9 }, () => client.query('/r/*')));
    const [{ version }] = answers;
    for (const answer of answers)
      expect(answer).toMatchObject({ version, matches: names.map((name) => ({ name })) });
    expect((await client.get('/api/info')).json).toMatchObject({ version, documents: names.length });
    expect((await client.get('/api/outline')).json.paths).toMatchObject(
      ['r', ...names].map((name) => ({ name })),
    );
    const stale = { id: before.matches[0].id, xpath: '/r/*', version: before.version };
    for (const path of ['/api/node', '/api/query']) {
      expect(await client.get(path, stale)).toMatchObject({ status: 409, code: 'STORE_CHANGED' });
    }
    [before] = answers;
  }
});

it('gives one answer for each version while the store is being written', async () => {
  const storePath = await buildStore('<r/>');
  const client = await serve(storePath, { workers: 2 });
  const countsOfVersion = new Map<string, Set<string>>();
  let isWriting = true;
  const readers = Array.from({ length: 3 }, async () => {
    while (isWriting) {
      const { version, value, error } = await client.query('count(/r)');
      expect(error).toBeUndefined();
      countsOfVersion.set(version, (countsOfVersion.get(version) ?? new Set()).add(value));
    }
  });
  const folder = temporaryFolder();
  for (let added = 1; added <= 6; added++) {
    writeFileSync(join(folder, `${added}.xml`), '<r/>');
    await addDocuments(storePath, join(folder, `${added}.xml`));
    expect((await client.query('count(/r)')).value).toBe(String(added + 1));
  }
  isWriting = false;
  await Promise.all(readers);
  expect(new Set([...countsOfVersion.values()].map(({ size }) => size))).toEqual(new Set([1]));
});

it('says when the store has gone, and serves it again when it is back', async () => {
  const storePath = await buildStore('<old/>');
  const client = await serve(storePath);
  expect((await client.query('name(/*)')).value).toBe('old');
  rmSync(storePath, { recursive: true });
  expect(await client.get('/api/info')).toMatchObject({ status: 500, code: 'STORE_NOT_FOUND' });
  await buildIndex(streamOf('<new/>'), storePath);
  expect((await client.query('name(/*)')).value).toBe('new');
});
