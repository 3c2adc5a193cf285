import { once } from 'node:events';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { Readable } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { XmlTapeError } from '../../src/support/errors.js';
import { type ReadOptions, readDocument } from '../../src/xml/read-document.js';
import { outcomeOf, Recording, read } from '../helpers/recording.js';

let root: string;
beforeEach(() => {
  root = realpathSync.native(mkdtempSync(join(tmpdir(), 'xmltape-dtd-')));
  mkdirSync(join(root, 'docs'));
});
afterEach(() => rmSync(root, { recursive: true }));

function write(name: string, content: string | Buffer) {
  const path = join(root, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
  return path;
}

/** The stored root element of a document in `folder`, or `CODE message`. */
async function load(xml: string, options: ReadOptions = {}, sink = new Recording(), folder = 'docs') {
  const source = {
    name: 'doc.xml',
    path: join(root, folder, 'doc.xml'),
    bytes: Readable.from([Buffer.from(xml)]),
  };
  try {
    await readDocument(source, sink, options);
  } catch (error) {
    if (error instanceof XmlTapeError) return `${error.code} ${error.message}`;
    throw error;
  }
  const stored = sink.stored().toString();
  return stored.slice(stored.lastIndexOf('<a'));
}

const usingE = (systemId: string, subset = '') => `<!DOCTYPE a SYSTEM "${systemId}" [${subset}]><a>&e;</a>`;

describe('an external subset', () => {
  test('has parameter entities anywhere, conditional sections, and files of its own', async () => {
    write(
      'docs/d/main.dtd',
      `<?xml version="1.0" encoding="UTF-8"?>
      <!ENTITY % on "IGNORE"> <!ENTITY % type "CDATA"> <!ENTITY % q '"'> <!ENTITY % more SYSTEM "m/more%201.ent">
      <![ IGNORE [ <![INCLUDE[ ' ]]> <!ENTITY e "ignored"> ]]>
      <![%on;[ <!ATTLIST a b%type;"1"> %more; ]]>`,
    );
    write('docs/d/m/more 1.ent', '<!ENTITY e "%q;%type;\r\n">');
    expect(await load(usingE('d/main.dtd', '<!ENTITY % on "INCLUDE">'))).toBe('<a b="1">"CDATA\n</a>');
  });

  test.each([
    ['UTF-8', Buffer.from('\ufeff<!ENTITY e "é">')],
    ['UTF-16LE', Buffer.from('\ufeff<?xml encoding="UTF-16"?><!ENTITY e "é">', 'utf16le')],
    ['UTF-16BE', Buffer.from('\ufeff<!ENTITY e "é">', 'utf16le').swap16()],
    ['ISO-8859-1', Buffer.from('<?xml encoding="iso-8859-1"?><!ENTITY e "é">', 'latin1')],
  ])('may be in %s', async (_, bytes) => {
    write('docs/a.dtd', bytes);
    expect(await load(usingE('a.dtd'))).toBe('<a>é</a>');
  });

  test.each([
    ['\r\n <!ELEMENT a>', '2:13: expected a space'],
    ['<![INCLUDE[', '1:12: a conditional section is not closed'],
    ['<?xml version="1.0"?>', '1:1: the declaration of a DTD file'],
    ['<!-- \xe9 -->', '1:6: the byte 0xE9 at offset 5'],
    ['<!-- \x01 -->', '1:6: the character U+0001'],
    ['<!ENTITY % p SYSTEM "a.dtd">%p;', '1:29: the parameter entity %p; refers to itself'],
  ])('has the error in %j placed in its file', async (text, expected) => {
    const path = write('docs/a.dtd', Buffer.from(text, 'latin1'));
    const xml = '<!DOCTYPE a SYSTEM "a.dtd"><a/>';
    expect(await load(xml)).toContain(`XML_MALFORMED ${path}:${expected}`);
    expect(await load(xml, { dtd: false })).toBe('<a/>');
  });

  test('passes over declarations that depend on a missing file', async () => {
    write('docs/a.dtd', '<!ENTITY e "E"><!ENTITY % p SYSTEM "no">%p;<!ELEMENT a (%x;)><![%y;[ ? ]]>');
    expect(await load(usingE('a.dtd'))).toBe('<a>E</a>');
  });

  test('cannot grow a value without bound', async () => {
    const levels = Array.from({ length: 12 }, (_, i) => `<!ENTITY % p${i + 1} "${`%p${i};`.repeat(10)}">`);
    write('docs/a.dtd', `<!ENTITY % p0 "lol">${levels.join('')}`);
    expect(await load(usingE('a.dtd'))).toMatch(/^LIMIT_EXCEEDED .*a\.dtd:1:/);
  });

  test('is read once for the documents of one sink, unless an internal subset could change it', async () => {
    const sink = new Recording();
    write('docs/a.dtd', '<!ENTITY e "old"><!ATTLIST a b CDATA "1">');
    expect(await load(usingE('a.dtd'), {}, sink)).toBe('<a b="1">old</a>');
    write('docs/a.dtd', '<!ENTITY e "new">');
    expect(await load(usingE('a.dtd', '<!ENTITY e "own">'), {}, sink)).toBe('<a>own</a>');
    expect(await load(usingE('a.dtd'), {}, sink)).toBe('<a b="1">old</a>');
    expect(await load(usingE('a.dtd'))).toBe('<a>new</a>');
  });

  test('is not shared with a document that may not read all of it', async () => {
    const sink = new Recording();
    write('docs/a.dtd', '<!ENTITY % p SYSTEM "../e.ent">%p;');
    write('e.ent', '<!ENTITY e "E">');
    expect(await load(usingE('docs/a.dtd'), {}, sink, '.')).toBe('<a>E</a>');
    expect(await load(usingE('a.dtd'), {}, sink)).toContain('../e.ent was not read');
  });
});

describe('the dtd option', () => {
  test('replaces the external subset, needs no DOCTYPE, and opens its own folder', async () => {
    write('docs/a.dtd', '<!ENTITY e "own">');
    write('other/e.ent', '<!ENTITY e "named">');
    const dtd = write('other/b.dtd', '<!ENTITY % p SYSTEM "e.ent">%p;');
    expect(await load(usingE('a.dtd'), { dtd })).toBe('<a>named</a>');
    expect(await load(usingE('a.dtd', '<!ENTITY e "internal">'), { dtd })).toBe('<a>internal</a>');
    expect((await read('<a>&e;</a>', undefined, { dtd })).stored().toString()).toBe('<a>named</a>');
  });

  test('must name a file', async () => {
    const dtd = join(root, 'no.dtd');
    expect(await load('<a/>', { dtd })).toBe(`INPUT_UNREADABLE cannot read ${dtd}: there is no such file`);
    expect(await load('<a/>', { dtd: root })).toContain('a DTD must be a regular file');
  });
});

describe('what is never read', () => {
  const SECRET = 'swordfish';

  test("a DTD that is not a file in the document's folder", async () => {
    const outside = write('docs-2/a.dtd', `<!ENTITY e "${SECRET}">`);
    symlinkSync(dirname(outside), join(root, 'docs/link'), 'junction');
    for (const id of ['../docs-2/a.dtd', pathToFileURL(outside).href, 'link/a.dtd', 'no.dtd', '.', '%00']) {
      expect(await load(`<!DOCTYPE a SYSTEM "${id}"><a/>`)).toBe('<a/>');
      for (const xml of [usingE(id), `<!DOCTYPE a [<!ENTITY % p SYSTEM "${id}">%p;]><a>&e;</a>`]) {
        expect(await load(xml)).toContain(`the entity &e; is not defined (${id} was not read`);
      }
    }
    expect(await outcomeOf(usingE(pathToFileURL(outside).href))).toContain('a stream has no folder');
  });

  test.each(['<a>&e;</a>', '<a b="&e;"/>', '<a>&f;</a>'])('the external entity in %s', async (body) => {
    write('docs/secret.txt', SECRET);
    const sink = new Recording();
    const outcome = await load(
      `<!DOCTYPE a [<!ENTITY e SYSTEM "secret.txt"><!ENTITY f "&e;">]>${body}`,
      {},
      sink,
    );
    expect(outcome).toMatch(/^XML_MALFORMED doc.xml:1:\d+: the entity &e; is external/);
    expect(`${outcome} ${sink.stored()}`).not.toContain(SECRET);
  });

  test('anything remote', async () => {
    let connections = 0;
    const server = createServer((_, response) => response.end(`<!ENTITY e "${SECRET}">`));
    server.on('connection', () => connections++);
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/a.dtd`;
    try {
      expect(await load(`<!DOCTYPE a PUBLIC "p" "${url}"><a/>`)).toBe('<a/>');
      expect(await load(`<!DOCTYPE a [<!ENTITY % p SYSTEM "${url}">%p;]><a/>`)).toBe('<a/>');
      expect(await load(`<!DOCTYPE a [<!ENTITY e SYSTEM "${url}">]><a>&e;</a>`)).toContain('&e; is external');
      expect(await load(usingE(url))).toContain(`(${url} was not read: remote files are never fetched)`);
      // A connection made earlier would be accepted before this one.
      await (await fetch(url)).text();
      expect(connections).toBe(1);
    } finally {
      server.closeAllConnections();
      server.close();
    }
  });
});
