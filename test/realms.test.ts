/** This file runs in a `vm` context, where Node's buffers and errors belong to another realm. */

import { createReadStream, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test, vi } from 'vitest';
import { addDocuments, buildIndex, openStore } from '../src/index.js';
import { loadRdf, openRdfStore, updateRdf } from '../src/rdf/index.js';
import { streamOf, temporaryFolder } from './helpers/stores.js';

function fileOf(name: string, content: string | Uint8Array) {
  const path = join(temporaryFolder(), name);
  writeFileSync(path, content);
  return path;
}

const newStorePath = () => join(temporaryFolder(), 'store');

test('the test runner really uses another realm', () => {
  expect(() => readFileSync(newStorePath())).toThrow(
    expect.toSatisfy((error) => error.code === 'ENOENT' && !(error instanceof Error)),
  );
});

test('an XML store is built from files and streams, and queried', async () => {
  const path = newStorePath();
  await buildIndex(createReadStream(fileOf('a.xml', '<r><a n="1">é</a><a n="2">b</a></r>')), path);
  await addDocuments(path, fileOf('b.xml.gz', gzipSync('<r><a n="3">c</a></r>')));
  await addDocuments(path, streamOf(new TextEncoder().encode('<r><a n="4">d</a></r>')), { name: 'c' });
  const store = openStore(path);
  try {
    expect([...store.query('//a[@n != 2]')].map((node) => node.text())).toEqual(['é', 'c', 'd']);
    expect(store.verify().problems).toEqual([]);
  } finally {
    store.close();
  }
});

test('an RDF store is built from Turtle and RDF/XML, and queried', async () => {
  const path = newStorePath();
  await loadRdf(createReadStream(fileOf('a.ttl', '<urn:a> <urn:p> "é", "b" .')), path);
  const rdfXml = `<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:u="urn:">
    <r:Description r:about="urn:a" u:p="c"/></r:RDF>`;
  await updateRdf(path, { remove: [Buffer.from('<urn:a> <urn:p> "b" .')], add: fileOf('b.rdf', rdfXml) });
  const store = openRdfStore(path);
  try {
    const result = store.query('SELECT ?o { ?s <urn:p> ?o } ORDER BY ?o');
    expect([...result.serialize('csv')].join('')).toBe('o\r\nc\r\né\r\n');
  } finally {
    store.close();
  }
});

test('errors of the operating system keep their codes and messages', async () => {
  const missing = join(temporaryFolder(), 'missing.xml');
  expect(() => openStore(missing)).toThrow(expect.objectContaining({ code: 'STORE_NOT_FOUND' }));
  await expect(buildIndex(missing, newStorePath())).rejects.toThrow('there is no such file');
  async function* failing() {
    yield readFileSync(missing);
  }
  await expect(buildIndex(failing(), newStorePath())).rejects.toThrow('the input stream: ENOENT');
});

test("Node's signal is accepted where the global AbortSignal is another class, as in jsdom", async () => {
  const signal = AbortSignal.abort();
  vi.stubGlobal('AbortSignal', class {});
  const building = buildIndex(streamOf('<a/>'), newStorePath(), { signal });
  vi.unstubAllGlobals();
  await expect(building).rejects.toMatchObject({ code: 'ABORTED' });
});
