import fs from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { buildStore } from '../../src/build/build-store.js';
import { addDocuments, buildIndex, openStore } from '../../src/index.js';
import { readManifest } from '../../src/storage/commit/manifest.js';
import { Random } from '../helpers/random.js';
import { temporaryFolder } from '../helpers/stores.js';

function fileOf(content: string | Buffer, name = 'in.xml', folder = temporaryFolder()) {
  fs.writeFileSync(join(folder, name), content);
  return join(folder, name);
}

async function* inPieces(content: string | Buffer, size: () => number) {
  const bytes = Buffer.from(content);
  for (let at = 0; at < bytes.length; ) {
    const end = at + size();
    yield bytes.subarray(at, end);
    at = end;
  }
}

async function contentsOf(path: string) {
  const store = openStore(path);
  try {
    await store.verify();
    const xml = [...store.query('/')].map((node) => node.xml());
    return { names: [...store.documents()], xml, bytes: store.info().sourceBytes };
  } finally {
    store.close();
  }
}

async function build(input, options = {}) {
  const path = join(temporaryFolder(), 'store');
  const repairs = [];
  await buildStore(Array.isArray(input) ? input : [input], path, {
    pageSize: 4096,
    multi: true,
    threads: 1,
    onRepair: (each) => repairs.push(each),
    ...options,
  });
  return { path, repairs, ...(await contentsOf(path)) };
}

/** Reads the text whole and byte by byte, which must agree. */
async function read(content: string | Buffer, options = {}) {
  const { xml, repairs } = await build(
    inPieces(content, () => 1e6),
    options,
  );
  expect(
    await build(
      inPieces(content, () => 1),
      options,
    ),
  ).toMatchObject({ xml, repairs });
  return {
    xml,
    repairs: repairs.map(({ kind, count, line }) => `${kind} ${count} at ${line}`),
  };
}

const utf16 = (text: string) => Buffer.from(text, 'utf16le');
const DECLARATION = '<?xml version="1.0"?>';

describe('multi', () => {
  test('cuts only between root elements', async () => {
    const records = [
      `<a x="/> ?>"><!--</a>${DECLARATION}<a>--><a/></a>\n<!--between-->\n<?p <b/>?>`,
      `<a><![CDATA[</a>\ufeff<?xml version="1.0" encoding="UTF-16"?><a>]]>\ufeff</a>`,
      '<b/>',
    ];
    for (const recover of [false, true])
      expect(await read(records.join('\n'), { recover })).toEqual({ xml: records, repairs: [] });
  });

  test('shares a leading DOCTYPE with the records after it, but not with a document that has a prolog', async () => {
    const first = '<!DOCTYPE log [<!ENTITY e "é"><!ATTLIST r k CDATA "d">]><r>&e;</r>\n';
    const { xml } = await read(`${first}<r>&e;</r>${DECLARATION}<r/>`);
    expect(xml.slice(1)).toEqual(['<r k="d">é</r>', '<r/>']);
    for (const prolog of [DECLARATION, '<!DOCTYPE r>'])
      await expect(read(`${first}${prolog}<r>&e;</r>`)).rejects.toThrow(/:2:\d+: document 2: .*&e;/);
  });

  test('reads an external DTD for every document', async () => {
    const folder = temporaryFolder();
    fileOf('<!ENTITY e "outer">', 'p.dtd', folder);
    const patent = (subset: string) => `${DECLARATION}<!DOCTYPE p SYSTEM "p.dtd" [${subset}]><p>&e;</p>\n`;
    const { xml } = await build([
      fileOf([' ', ' ', '<!ENTITY e "own">', ' '].map(patent).join(''), 'a.xml', folder),
    ]);
    expect(xml.map((each) => /<p>(.*)<\/p>/.exec(each)[1])).toEqual(['outer', 'outer', 'own', 'outer']);
  });

  test('bounds the expansion of entities over the whole input', async () => {
    const levels = Array.from({ length: 4 }, (_, n) => `<!ENTITY e${n + 1} "${`&e${n};`.repeat(10)}">`);
    const bomb = (n: number) =>
      `<!DOCTYPE r${n} [<!ENTITY e0 "${'x'.repeat(500)}">${levels.join('')}]><r>&e4;</r>`;
    await expect(build([fileOf([1, 2, 3, 4, 5].map(bomb).join(''))])).rejects.toThrow(
      'expand past the limit',
    );
  });

  test('reads records in UTF-16 with no root', async () => {
    expect((await read(utf16('\ufeff<E>ü</E>\r\n<E>😀</E>\r\n\ufeff<E/>'))).xml).toEqual([
      '<E>ü</E>',
      '<E>😀</E>',
      '<E/>',
    ]);
  });

  test.each([
    ['<a/>\n<a/>\n<a><b></a>', ':3:7: document 3: the end tag </a> does not match'],
    ['<a/>\n<a>', ':2:4: document 2: the document ends before <a> is closed'],
    [`<a/>\n${DECLARATION}`, 'document 2: the document has no root element'],
    ['<a/>\n<?xml version="1.0" encoding="nope"?><a/>', ':2:1: document 2: it declares the encoding nope'],
    ['<a/><?xml version="1.0" encoding="latin1"?><a>é</a>', 'its bytes look like UTF-8'],
  ])('refuses %j', async (text, message) => {
    await expect(read(text)).rejects.toThrow(message);
  });

  test.each(['<a/><a/>', `<a/>${DECLARATION}<a/>`, '<a/><!DOCTYPE a><a/>'])(
    'is suggested for %s',
    async (text) => {
      for (const input of [[fileOf(text)], inPieces(text, () => 3)])
        await expect(build(input, { multi: undefined })).rejects.toThrow('--multi');
    },
  );

  test('gives the store of the separate files, for random documents in random pieces', async () => {
    const random = new Random(19);
    const declared = (name: string) => `<?xml version="1.0" encoding="${name}"?>`;
    const spellings = [
      (text) => Buffer.from(DECLARATION + text),
      (text) => Buffer.from(`\ufeff${declared('UTF-8')}\n${text}`),
      (text) => Buffer.from(declared('ISO-8859-1') + text, 'latin1'),
      (text) => utf16(`\ufeff${declared('UTF-16')}${text}`),
      (text) => utf16(`\ufeff${DECLARATION}${text}`).swap16(),
      (text) => utf16(declared('UTF-16LE') + text),
      (text) => utf16(declared('UTF-16BE') + text).swap16(),
    ];
    const leaves = [
      'é',
      'ÿþ<a/>',
      '&e;',
      '\r\n',
      `<!--</a>${DECLARATION}-->`,
      '<![CDATA[</a><a>]]>',
      '<?xml-p <a>?>',
    ];
    const element = (depth: number) => {
      const name = random.pick(['a', 'ab', 'p:a']);
      const children = Array.from({ length: random.between(0, 3) }, () =>
        depth > 0 && random.between(0, 1) ? element(depth - 1) : random.pick(leaves),
      );
      return `<${name} xmlns:p="urn:${depth}" v='/>'${children.length ? `>${children.join('')}</${name}>` : '/>'}`;
    };
    for (let round = 0; round < 6; round++) {
      const documents = Array.from({ length: 40 }, () => {
        const n = random.between(0, 2);
        const doctype = `<!DOCTYPE a [<!ENTITY e "${n}<a/>">${n ? `<!ATTLIST a d${n} CDATA "x">` : ''}]>`;
        return random.pick(spellings)(doctype + element(3) + random.pick(['', '\n', '<!--end-->\n']));
      });
      const folder = temporaryFolder();
      const files = documents.map((bytes, n) => fileOf(bytes, `${n}.xml`, folder));
      const { xml, bytes } = await build(files, { multi: false });
      const pieces = inPieces(Buffer.concat(documents), () => random.between(1, [3, 40, 2000][round % 3]));
      const names = documents.map((_, n) => `stdin#${n + 1}`);
      expect(await build(pieces, { recover: round >= 3 })).toMatchObject({ xml, bytes, names, repairs: [] });
    }
  });

  describe('across parts', () => {
    const records = Array.from({ length: 300 }, (_, n) => `<r n="${n}"><t${n % 7}>word</t${n % 7}></r>\n`);

    test.each([
      {},
      { split: true },
      { textIndex: true },
      { threads: 2, leastBytesForAThread: 1 },
      { threads: 2, leastBytesForAThread: 1, recover: true },
    ])('works with %j', async (options) => {
      const file = fileOf(gzipSync(records.join('')), 'in.xml.gz');
      const { path, xml, names } = await build([file], { partNodes: 600, ...options });
      expect(readManifest(path).parts).toHaveLength(3);
      expect(xml).toEqual(records.map((each) => each.trim()));
      expect(names).toEqual(records.map((_, n) => `${file}#${n + 1}`));
    });

    test('leaves out the whole of a bad file', async () => {
      const files = ['<a/><b/>', `${records.join('')}<r>`, '<c/>'].map((text) => fileOf(text));
      const skipped = [];
      const { names } = await build(files, {
        partNodes: 600,
        skipBad: true,
        onSkip: (name) => skipped.push(name),
      });
      expect(names).toEqual([`${files[0]}#1`, `${files[0]}#2`, `${files[2]}#1`]);
      expect(skipped).toEqual([files[1]]);
    });
  });

  test('keeps the names through a merge', async () => {
    const path = join(temporaryFolder(), 'store');
    const files = [fileOf('<a/><b/>'), fileOf('<c/>', 'x#7'), fileOf('<d/><e/>')];
    await buildIndex(files[0], path, { multi: true });
    await addDocuments(path, files[1]);
    await addDocuments(path, files[2], { multi: true });
    const [a, b, c] = files;
    expect((await contentsOf(path)).names).toEqual([`${a}#1`, `${a}#2`, b, `${c}#1`, `${c}#2`]);
  });
});

describe('multi with recover', () => {
  const [one, two, three] = [1, 2, 3].map((n) => `<E><n>${n}</n></E>`);
  const recovered = (text: string | Buffer) => read(text, { recover: true });

  test('drops banners', async () => {
    expect(await recovered(`log 1.0 by <me@example.com>\n\n${one}\n-- a < b --\n${two}</x>\0\0`)).toEqual({
      xml: [one, two],
      repairs: ['text-between-documents 3 at 1'],
    });
  });

  test('drops a wrapper', async () => {
    const wrapped = (text: string) => `<DOC>\n<TYPE>x\n<XML>\n${DECLARATION}${text}\n</XML>\n</DOC>\n`;
    const { xml, repairs } = await recovered(
      `<ALL>1.txt\n<HEAD>\n</HEAD>\n${wrapped(one)}${wrapped(two)}</ALL>`,
    );
    expect(xml).toEqual([one, two]);
    expect(repairs).toEqual([expect.stringMatching(/^text-between-documents \d+ at 1$/)]);
  });

  test.each([
    '<E><n>2</m></E>',
    '<E><n>2</E>',
    '<E a b="1"><n>2</n></E>',
    '<E a="1/>',
    '<E><n>1</n><n a=2/></E>',
    '<E><n>2',
    '<E><n a="',
    '<E><![CDATA[2',
    '<E><!-- 2',
  ])('drops %s and keeps its neighbours', async (bad) => {
    for (const prolog of ['', DECLARATION]) {
      expect(await recovered([one, bad, two, three].map((each) => prolog + each).join('\n'))).toEqual({
        xml: [one, two, three],
        repairs: ['malformed-document 1 at 2'],
      });
    }
  });

  test.each(['', '\r', '\r\n', '\n  ', '\n\t'])(
    'drops a first record that is cut off, with %j between records',
    async (gap) => {
      const { xml, repairs } = await recovered(gap + ['<E><n>1', two, three].join(gap));
      expect(xml).toEqual([two, three]);
      expect(repairs).toEqual([expect.stringMatching(/^malformed-document 1 /)]);
    },
  );

  test.each(['<a><n>2', '<b><n>2'])('keeps the records of other names after %s in a log', async (cut) => {
    expect(await recovered(`<a>1</a>\n${cut}\n<c>3</c>\n<d>4</d>\n`)).toEqual({
      xml: ['<a>1</a>', '<c>3</c>', '<d>4</d>'],
      repairs: ['malformed-document 1 at 2'],
    });
  });

  test('does not take the children of a cut record for documents', async () => {
    const whole = `<E>\n  ${one}\n</E>`;
    const flat = '<E>\n<n>1</n>\n</E>';
    expect((await recovered(`${whole}\n<E>\n  ${two}\n${whole}`)).xml).toEqual([whole, whole]);
    expect((await recovered(`${flat}\n<E>\n<n>2</n>\n${flat}`)).xml).toEqual([flat, flat]);
  });

  test('drops each of many records that were cut off', async () => {
    const { xml, repairs } = await build([fileOf(`${one}<E><n>`.repeat(3000))], { recover: true });
    expect(xml).toEqual(Array(3000).fill(one));
    expect(repairs).toMatchObject([{ kind: 'malformed-document', count: 3000, line: 1, column: 16 }]);
  });

  test('reports each kind of repair once', async () => {
    expect(await recovered(Buffer.from(`${one}\n<E>a & b</E>\n<E>&\n\xe9</E>`, 'latin1'))).toEqual({
      xml: [one, '<E>a &amp; b</E>', '<E>&amp;\né</E>'],
      repairs: ['bare-ampersand 2 at 2', 'stray-byte 1 at 4'],
    });
  });

  test('keeps a leading DOCTYPE when a record is dropped', async () => {
    const { xml } = await recovered(
      '<!DOCTYPE l [<!ENTITY e "x">]><E><a></E>\n<E>&e;</E>\n<E><a></E>\n<E>&e;</E>',
    );
    expect(xml).toEqual(['<E>x</E>', '<E>x</E>']);
  });

  test('closes a last document that is cut off', async () => {
    expect(await recovered(`${one}\n${DECLARATION}<l>${two}<E>`)).toEqual({
      xml: [one, `<l>${two}</l>`],
      repairs: ['truncated-end 1 at 2'],
    });
  });

  test('refuses an input with no document', async () => {
    await expect(recovered('text\n<a><b></a><a><b></a>')).rejects.toThrow(/:2:1: .*no well-formed document/);
  });
});

test.each(['utf8', 'utf16le'] as const)(
  'joined %s files with byte order marks need only --multi',
  async (encoding) => {
    const file = fileOf(Buffer.from('\ufeff<a/>\r\n'.repeat(2), encoding));
    await expect(build(file, { multi: false })).rejects.toThrow(/:2:1: .*; --multi reads many documents/);
    expect((await build(file)).xml).toEqual(['<a/>', '<a/>']);
  },
);

test('buildStore refuses to run without a page size', async () => {
  await expect(build(fileOf('<a/>'), { pageSize: undefined })).rejects.toThrow('the page size');
});
