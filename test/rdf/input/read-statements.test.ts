import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { PassThrough, Readable } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { readStatements } from '../../../src/rdf/input/read-statements.js';
import { factory } from '../../../src/rdf/terms.js';
import { XmlTapeError } from '../../../src/support/errors.js';
import { areRowsIsomorphic } from '../../corpus/w3c-rdf.js';
import { streamOf, temporaryFolder } from '../../helpers/stores.js';
import { described, failureOf, fileOf, ROW, rdfXml, read, readText, TRIPLE } from './reading.js';

const XML = described('<e:p>é😀</e:p>');
const iri = factory.namedNode('http://e/i');
const QUAD = factory.quad(factory.blankNode('b'), iri, iri);
const QUAD_ROW = ['_b', '<http://e/i', '<http://e/i'];

describe.each([
  ['rdf', XML],
  ['owl', `<!--c-->${XML}`],
  ['ttl', '@prefix e: <http://e/> .\ne:s e:p "é😀" .'],
  ['nt', TRIPLE],
  ['nq', `# c\n${TRIPLE}`],
])('.%s', (ending, text) => {
  test('is read from files and streams, in any packing and encoding', async () => {
    const utf16 = Buffer.from(`\ufeff${text}`, 'utf16le');
    for (const bytes of [Buffer.from(text), Buffer.from(`\ufeff${text}`), utf16, gzipSync(utf16)]) {
      expect(await read(fileOf(`a.${ending}`, bytes))).toEqual([ROW]);
      expect(await readText(bytes, {}, 1)).toEqual([ROW]);
    }
    expect(await read(Readable.from(text.split('')))).toEqual([ROW]);
    const latin1 = Buffer.from(text.replace('😀', ''), 'latin1');
    expect((await readText(latin1, { encoding: 'latin1' }))[0][2]).toBe('"é');
    expect(await failureOf(readText(latin1))).toMatch(/_MALFORMED stdin:\d.*0xE9/);
  });

  test('is refused if its gzip is cut, even after the last statement', async () => {
    const failure = await failureOf(readText(gzipSync(text).subarray(0, -4)));
    expect(failure).toMatch(/^INPUT_UNREADABLE stdin:[\d:]+ the gzip data is cut short$/);
  });

  test.each(['IO_ERROR', 'LIMIT_EXCEEDED', 'INVALID_ARGUMENT'] as const)(
    'lets %s from take pass',
    async (code) => {
      const error = new XmlTapeError(code, 'full; --recover repairs this');
      const stream = Readable.from([text]);
      const take = () => {
        throw error;
      };
      await expect(readStatements(stream, {}, take)).rejects.toBe(error);
      await expect(readStatements([QUAD], {}, take)).rejects.toBe(error);
      expect([error.message, stream.destroyed]).toEqual(['full; --recover repairs this', true]);
    },
  );
});

test('a folder stands for its RDF files, each with its own base', async () => {
  const folder = temporaryFolder();
  expect(await failureOf(read(folder))).toContain('holds no RDF file');
  mkdirSync(join(folder, 'sub'));
  const contents = [gzipSync('<> <urn:p> 1 .'), rdfXml('<e:T rdf:about=""/>')];
  const files = [fileOf('a b|.TTL.gz', contents[0], folder), fileOf('sub/c.rdfs', contents[1], folder)];
  fileOf('notes.txt', 'not RDF', folder);
  const progress: unknown[] = [];
  const rows = await read([folder, files[1]], { onProgress: (step) => progress.push(step) });
  expect(rows.map(([subject]) => subject)).toEqual(
    files.map((file) => `<${pathToFileURL(file).href.replace('|', '%7C')}`),
  );
  const totalBytes = contents[0].length + contents[1].length;
  expect(progress.at(-1)).toEqual({ phase: 'reading', bytesRead: totalBytes, totalBytes });
  expect((await readText('<> <urn:p> 1 .'))[0][0]).toBe(`<${pathToFileURL('stdin')}`);
});

test('the option beats the ending, and a wrong ending is pointed out', async () => {
  const file = fileOf('a.owl', TRIPLE);
  expect(await read(file, { format: 'turtle' })).toEqual([ROW]);
  expect(await failureOf(read(file))).toContain('looks like Turtle. Try --format turtle.');
  expect(await failureOf(read(fileOf('a.nt', XML)))).toContain('looks like XML. Try --format rdfxml.');
});

test('an archive is refused with the command that unpacks it, and text is never taken for one', async () => {
  expect(await failureOf(readText('PK\x03\x04'))).toContain('Save it as a plain .zip file');
  expect(await readText(`${'#'.repeat(256)}mustard\n${TRIPLE}`)).toEqual([ROW]);
});

test('blank nodes belong to one file of one call, unless their labels are kept', async () => {
  const turtle = '_:a <urn:p> _:n0, [], _:😀, _:a .';
  const files = [
    fileOf('a.ttl', turtle),
    fileOf('b.ttl', turtle),
    fileOf('c.rdf', rdfXml('<e:T rdf:nodeID="a."/>')),
  ];
  const rows = [...(await read(files)), ...(await read(files))];
  expect(new Set(rows.flat().filter((key) => key[0] === '_')).size).toBe(2 * (4 + 4 + 1));
  expect(rows[3][2]).toBe(rows[0][0]);
  const kept = await readText('_:a <urn:p> _:n0, [] .', { keepsLabel: () => true });
  expect(kept.map((row) => row[2])).toEqual(['_n0', expect.stringMatching(/^_b\w{10}n0$/)]);
});

test('quads come from arrays, generators and streams', async () => {
  const inputs = [[QUAD, QUAD], [QUAD, QUAD].values(), Readable.from([QUAD, QUAD])].map((input) =>
    read(input),
  );
  for (const rows of await Promise.all(inputs)) expect(rows).toEqual([QUAD_ROW, QUAD_ROW]);
  for (const empty of [[], new Set<never>(), streamOf(''), fileOf('a.nt', '')])
    expect(await read(empty)).toEqual([]);
});

test('a stream that fails is unreadable, at its first item or later', async () => {
  for (const items of [[], [QUAD], [TRIPLE]]) {
    const failing = (async function* () {
      yield* items;
      throw new Error('gone');
    })();
    expect(await failureOf(read(failing as never))).toBe(
      'INPUT_UNREADABLE cannot read the input stream: gone',
    );
  }
});

test('the signal is heard while a stream is silent, and in an endless iterable', async () => {
  const silent = [[], [QUAD], [TRIPLE], [XML]].map((items) => {
    const stream = new PassThrough({ objectMode: true });
    for (const item of items) stream.write(item);
    return stream;
  });
  const endless = (function* () {
    for (;;) yield QUAD;
  })();
  for (const input of [...silent, endless]) {
    expect(await failureOf(read(input, { signal: AbortSignal.timeout(10) }))).toMatch(/^ABORTED/);
  }
});

test.each([
  [7, {}, 'input must be'],
  [Buffer.from(TRIPLE), {}, 'input must be'],
  [['a.nt', 7], {}, 'input must be a path, not 7'],
  [[QUAD, null], {}, 'quad 2: it must be an RDF/JS quad, not null'],
  [[factory.quad(iri, iri, factory.variable('v'))], {}, 'quad 1: the object must be'],
  [[], { format: 'n3' }, 'format must be one of'],
  [[], { baseIri: 'a/b' }, 'baseIri must be an absolute IRI'],
  [[], { graph: 'http://e/g' }, 'graph must be an RDF/JS term'],
  [[], { graph: factory.namedNode('urn:valid:2011-13') }, 'impossible date'],
  [[], { encoding: 'nope' }, 'the encoding "nope" is unknown'],
])('refuses bad arguments (%#)', async (input, settings, problem) => {
  expect(await failureOf(read(input as never, settings as never))).toMatch(
    new RegExp(`^INVALID_ARGUMENT .*${problem}`),
  );
});

test('the isomorphism check tells a ring of six from two rings of three', () => {
  const rings = (...names: string[]) =>
    names.flatMap((ring) =>
      [...ring].map((node, i) => [`_${node}`, '<p', `_${ring[(i + 1) % ring.length]}`]),
    );
  expect(areRowsIsomorphic(rings('abcdef'), rings('abc', 'def'))).toBe(false);
  expect(areRowsIsomorphic(rings('abcd', 'ef'), rings('ab', 'fcde'))).toBe(true);
});
