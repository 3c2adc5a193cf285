/** Archives are made by the real zip and tar, and compared with the folder that they were made from. */

import { execSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { addDocuments, buildIndex, mergeStores, openStore, removeDocuments } from '../../src/index.js';
import { FileChoice } from '../../src/input/sources/file-choice.js';
import { XML_FILES } from '../../src/input/sources/inputs.js';
import { loadRdf, openRdfStore } from '../../src/rdf/index.js';
import { Random } from '../helpers/random.js';
import { streamOf, temporaryFolder } from '../helpers/stores.js';

const PACKERS = {
  zip: 'zip -qy ../a.zip -@',
  zip64: 'zip -qy -fz ../a.zip -@',
  'zip with data descriptors': 'zip -qy - -@ | cat > ../a.zip',
  'stored zip': 'zip -qy0 ../a.zip -@',
  'GNU tar': 'tar -b1 --format=gnu -cf ../a.tar -T -',
  'pax tar': 'tar -b1 --format=pax -cf ../a.tar -T -',
  ustar: 'tar -b1 --format=ustar -cf ../a.tar -T -',
  'tar.gz': 'tar -czf ../a.tar.gz -T -',
  'tar.bz2': 'tar -cjf ../a.tar.bz2 -T -',
};
const MAIN_PACKERS = ['zip', 'GNU tar', 'tar.gz'];
const quiet = { onPassOver() {} };

/** Writes the files to a folder, and packs them in the order given. */
function pack(packer, files, root = temporaryFolder()) {
  const folder = temporaryFolder();
  const source = join(root, `from-${folder.slice(-6)}`);
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(source, name)), { recursive: true });
    writeFileSync(join(source, name), text as string);
  }
  const command = PACKERS[packer] ?? packer;
  execSync(`rm -f ../a.*; ${command}`, { cwd: source, input: Object.keys(files).join('\n') });
  return { source, archive: join(root, /\.\.\/(a\.\S+)/.exec(command)[1]), store: join(root, 'store') };
}

/** Each document's name after `prefix`, and its XML. */
function contents(path, prefix) {
  const store = openStore(path);
  try {
    const roots = Array.from(store.query('/*'), (node) => node.xml());
    return Array.from(store.documents(), (name, i) => [name.replace(`${prefix}/`, ''), roots[i]]);
  } finally {
    store.close();
  }
}

async function indexed({ archive, store }, options = {}) {
  await buildIndex(archive, store, { ...quiet, ...options });
  return contents(store, archive);
}

function randomFiles(random, longest) {
  const document = (count) =>
    `<r>${random.several(count, count, () => `<v>${random.between(0, 1e9)}</v>`).join('')}</r>`;
  return {
    'a.xml': document(3),
    'b/c.xml.gz': gzipSync(document(20)),
    [`${'long'.repeat(20)}/${'é'.repeat(30)}.xml`]: document(1),
    'z.xml': document(longest),
  };
}

describe.each(Object.keys(PACKERS))('%s', (packer) => {
  test('gives the same store as the folder', async () => {
    const packed = pack(packer, randomFiles(new Random(1), 5000));
    await buildIndex(packed.source, packed.store);
    const expected = contents(packed.store, packed.source);
    expect(expected).toHaveLength(4);
    const progress = [];
    expect(await indexed(packed, { onProgress: (latest) => progress.push(latest) })).toEqual(expected);
    expect(progress.at(-1).bytesRead).toBe(progress.at(-1).totalBytes);
    if (packer.includes('zip')) return;
    await buildIndex(streamOf(readFileSync(packed.archive), 700), packed.store);
    expect(contents(packed.store, 'stdin')).toEqual(expected);
  });

  test('when cut or damaged, gives an error or the whole data, even with skipBad', async () => {
    const random = new Random(2);
    const packed = pack(packer, randomFiles(random, 30));
    const expected = await indexed(packed);
    const sound = readFileSync(packed.archive);
    const cuts = random.several(6, 6, () => random.between(0, sound.length - 1));
    // An uncompressed tar file has checksums only for its headers.
    const blocks = Array.from({ length: sound.length >> 9 }, (_, block) => block << 9);
    const headers = blocks.filter((at) => sound.toString('latin1', at + 257, at + 262) === 'ustar');
    const isPlainTar = packed.archive.endsWith('.tar');
    const flips = random.several(12, 12, () => {
      const bytes = Buffer.from(sound);
      const at = isPlainTar
        ? random.pick(headers) + random.between(0, 511)
        : random.between(0, sound.length - 1);
      bytes[at] ^= 1 << random.between(0, 7);
      return bytes;
    });
    let errors = 0;
    for (const bytes of [
      ...[...cuts, ...(isPlainTar ? headers : [])].map((end) => sound.subarray(0, end)),
      ...flips,
    ]) {
      writeFileSync(packed.archive, bytes);
      const before = readdirSync(packed.store);
      await buildIndex(packed.archive, packed.store, { ...quiet, skipBad: true }).catch((error) => {
        errors++;
        expect(error.code).toBe('INPUT_UNREADABLE');
        expect(readdirSync(packed.store)).toEqual(before);
      });
      expect(contents(packed.store, packed.archive)).toEqual(expected);
    }
    expect(errors).toBeGreaterThan(6);
  });
});

describe.each(MAIN_PACKERS)('the members of %s', (packer) => {
  test('find a DTD that comes after them', async () => {
    const packed = pack(packer, {
      'docs/a.xml': '<!DOCTYPE a SYSTEM "../dtd/a.dtd"><a>&e;</a>',
      'dtd/a.dtd': '<!ENTITY % more SYSTEM "more%20names.txt">%more;<!ATTLIST a k CDATA "v">',
      'dtd/more names.txt': '<!ENTITY e "é">',
    });
    expect(await indexed(packed)).toEqual([['docs/a.xml', '<a k="v">é</a>']]);
  });

  test('are counted when they are passed over', async () => {
    const packed = pack(packer, {
      'a.xml': '<a/>',
      '__MACOSX/a.xml': '',
      '._a.xml': '',
      'b.txt': '',
      'c.zip': '',
    });
    const messages = [];
    expect(await indexed(packed, { onPassOver: ({ message }) => messages.push(message) })).toHaveLength(1);
    expect(messages).toEqual([
      expect.stringContaining('4 files (macOS metadata: 2, .txt: 1, nested archive: 1)'),
    ]);
  });

  test('are described if none is XML, unless a folder has other documents', async () => {
    const root = temporaryFolder();
    const { archive } = pack(packer, { 'b.txt': 'x' }, root);
    const store = join(temporaryFolder(), 'store');
    for (const input of [archive, root])
      await expect(buildIndex(input, store, quiet)).rejects.toThrow(
        'holds no XML file, only 1 file (.txt: 1)',
      );
    writeFileSync(join(root, 'b.xml'), '<b/>');
    await buildIndex(root, store, quiet);
    expect(contents(store, root)).toEqual([['b.xml', '<b/>']]);
  });

  test('are chosen by globs, each of which must match', async () => {
    const packed = pack(packer, { 'a.xml': '<a/>', 'x/b.xbrl': '<b/>' });
    expect(await indexed(packed, { include: '*.xbrl' })).toEqual([['x/b.xbrl', '<b/>']]);
    for (const include of [['*.xml', '*.tmx'], '*.tmx'])
      await expect(indexed(packed, { include })).rejects.toThrow("'*.tmx' matches no file");
    await buildIndex(packed.source, packed.store, { ...quiet, include: 'x/*' });
    expect(contents(packed.store, packed.source)).toEqual([['x/b.xbrl', '<b/>']]);
  });

  test('are all replaced by add, but for a skipped one, and all removed by remove', async () => {
    const root = temporaryFolder();
    const packed = pack(packer, { 'a.xml': '<a/>', 'b.xml': '<b/>', 'c.xml': '<c/>' }, root);
    const { archive, store } = packed;
    await indexed(packed);
    await addDocuments(store, streamOf('<kept/>'), { name: `${archive}x` });
    const roots = () => contents(store, archive).map(([, xml]) => xml);
    pack(packer, { 'a.xml': '<a2/>', 'b.xml': '<bad>' }, root);
    await expect(addDocuments(store, archive)).rejects.toThrow(`${archive}/b.xml:1:`);
    await addDocuments(store, archive, { skipBad: true });
    expect(roots()).toEqual(['<b/>', '<kept/>', '<a2/>']);
    pack(packer, { 'd.xml': '<d/>' }, root);
    await addDocuments(store, archive);
    expect(roots()).toEqual(['<kept/>', '<d/>']);
    await expect(removeDocuments(store, dirname(archive))).rejects.toMatchObject({
      code: 'DOCUMENT_NOT_FOUND',
    });
    await removeDocuments(store, archive);
    expect(roots()).toEqual(['<kept/>']);
  });

  test('are each in one shard', async () => {
    const packed = pack(packer, randomFiles(new Random(3), 3));
    const shards = ['1/2', '2/2'].map((shard) => ({ shard, path: packed.store + shard[0] }));
    for (const { shard, path } of shards) await buildIndex(packed.archive, path, { shard });
    await mergeStores(
      shards.map(({ path }) => path),
      packed.store,
    );
    expect(contents(packed.store, packed.archive)).toEqual(await indexed(packed));
  });

  test('are scanned on a thread of their own when they are large', async () => {
    const { buildStore } = await import('../../src/build/build-store.js');
    const packed = pack(packer, { ...randomFiles(new Random(4), 80_000), 'last.xml': '<last/>' });
    const expected = await indexed(packed, { threads: 1 });
    await buildStore([packed.archive], packed.store, {
      pageSize: 4096,
      threads: 2,
      leastBytesForAThread: 1e6,
    });
    expect(contents(packed.store, packed.archive)).toEqual(expected);
  });

  test('load as RDF', async () => {
    const { archive, store } = pack(packer, {
      'a.ttl': '<a:s> <a:p> 1, 2 .',
      'b.nt': '<a:s> <a:p> <a:o> .\n',
    });
    await loadRdf(archive, store);
    const opened = openRdfStore(store);
    expect(opened.countQuads()).toBe(3);
    opened.close();
  });
});

test('any path is only a name, and a link is passed over', async () => {
  const renames = "--transform 's,^a,../a,;s,^b,/b,;s,^[cd],same,;s,^e,line\nbreak,'";
  const files = Object.fromEntries([...'abcde'].map((name) => [`${name}.xml`, `<${name}/>`]));
  const packed = pack(`ln -s a.xml link.xml; tar -P ${renames} -cf ../a.tar *.xml`, files);
  const names = ['../a.xml', '/b.xml', 'same.xml', 'same.xml~2', 'line%0Abreak.xml'];
  expect(await indexed(packed)).toEqual(Object.values(files).map((xml, i) => [names[i], xml]));
});

test('a zip name that is not UTF-8 is in code page 437', async () => {
  const packed = pack('zip', { 'cafX.xml': '<a/>' });
  writeFileSync(
    packed.archive,
    readFileSync(packed.archive, 'latin1').replaceAll('cafX', 'caf\x82'),
    'latin1',
  );
  expect(await indexed(packed)).toEqual([['café.xml', '<a/>']]);
});

test('a tar stream finds a DTD only before its document, and says so', async () => {
  const files = [
    ['a.dtd', '<!ATTLIST a k CDATA "v">'],
    ['a.xml', '<!DOCTYPE a SYSTEM "a.dtd"><a/>'],
  ];
  const { archive, store } = pack('tar.gz', Object.fromEntries(files));
  await buildIndex(streamOf(readFileSync(archive)), store, quiet);
  expect(contents(store, 'stdin')).toEqual([['a.xml', '<a k="v"/>']]);
  const late = readFileSync(pack('tar.gz', Object.fromEntries(files.reverse())).archive);
  await expect(buildIndex(streamOf(late), store, quiet)).rejects.toThrow(
    'comes after a document that needs it',
  );
});

test.each([
  ['zip -q -P secret ../a.zip -@', /it is encrypted\n.*7z x -oFOLDER/],
  ['zip -q -Z bzip2 ../a.zip -@', /compressed with bzip2, not deflate\n.*7z x -oFOLDER/],
])('%s gets advice', async (command, advice) => {
  await expect(indexed(pack(command, { 'a.xml': `<a>${'x'.repeat(999)}</a>` }))).rejects.toThrow(advice);
});

test('a zip from a stream gets advice', async () => {
  const { archive, store } = pack('zip', { 'a.xml': '<a/>' });
  await expect(buildIndex(streamOf(readFileSync(archive)), store)).rejects.toThrow(
    'Save it as a plain .zip file',
  );
});

test.each([
  ['*.x', ['a.x', 'd/a.x'], ['a.xy', 'ax']],
  ['d/*.x', ['d/a.x', 'c/d/a.x'], ['d/e/a.x', 'cd/a.x']],
  ['d/**/a?.{x,y}', ['d/a1.x', 'd/e/f/a2.y'], ['d/a.x', 'd/a1.z']],
  ['[!a-c](1)+', ['d(1)+'], ['b(1)+', 'd1']],
])('the glob %s', (glob, taken, left) => {
  const choice = new FileChoice(XML_FILES, [glob]);
  expect([...taken, ...left].filter((path) => choice.takes(path))).toEqual(taken);
});

test.each(MAIN_PACKERS)('adding some members of a %s archive keeps the others', async (packer) => {
  const root = temporaryFolder();
  const { archive, store } = pack(packer, { 'a.xml': '<a/>', 'b.xml': '<b/><b/>' }, root);
  await buildIndex(archive, store, { multi: true });
  pack(packer, { 'a.xml': '<a2/>', 'b.xml': '<b2/>', 'c.gpx': '<c/>' }, root);
  await addDocuments(store, archive, { ...quiet, include: ['b.xml', '*.gpx'] });
  expect(contents(store, archive)).toEqual([
    ['a.xml#1', '<a/>'],
    ['b.xml', '<b2/>'],
    ['c.gpx', '<c/>'],
  ]);
});

describe('a zip file that does not start with a member', () => {
  test('is read if it extracts itself', async () => {
    const packed = pack('zip -q p.zip -@; (echo "#!/bin/sh"; cat p.zip) > ../a.zip ; zip -qA ../a.zip', {
      'a.xml': '<a/>',
    });
    expect(await indexed(packed)).toEqual([['a.xml', '<a/>']]);
  });

  test('gets a command that works if it is the last volume', async () => {
    const xml = `<a>${'x'.repeat(100_000)}</a>`;
    const packed = pack('zip -q0 -s 64k ../a.zip -@', { 'a.xml': xml });
    const { message } = await indexed(packed).catch((error) => error);
    const cwd = dirname(packed.archive);
    execSync(/Join the volumes first: (.*)/.exec(message)[1], { cwd });
    expect(await indexed({ ...packed, archive: join(cwd, 'whole.zip') })).toEqual([['a.xml', xml]]);
  });
});

test.each(MAIN_PACKERS)('include chooses the RDF files of a %s archive', async (packer) => {
  const statement = (n) => `<urn:s> <urn:p> "${n}" .\n`;
  const files = { 'a.nt': statement(1), 'b.txt': statement(2) + statement(3) };
  const { archive, store } = pack(packer, files);
  expect(await loadRdf(archive, store, { ...quiet, include: '*.txt' })).toMatchObject({ added: 2 });
});
