/** A small file is read by a shorter route than a stream, and shares its names with the files before it. */

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { buildIndex } from '../../../src/index.js';
import type { BuildInput, BuildOptions } from '../../../src/store/types.js';
import { buildStoreFrom, openTestStore, streamOf, temporaryFolder } from '../../helpers/stores.js';

function filesOf(...contents: (string | Buffer)[]) {
  const folder = temporaryFolder();
  return contents.map((content, index) => {
    writeFileSync(join(folder, `${index}.xml`), content);
    return join(folder, `${index}.xml`);
  });
}

async function outcomeOf(input: BuildInput, options?: BuildOptions) {
  const path = join(temporaryFolder(), 'store');
  return buildIndex(input, path, options).then(
    () => openTestStore(path).node(0).xml(),
    ({ code, message }) => `${code} ${message}`,
  );
}

test.each([
  '<a b="é">&lt;𝄞</a>',
  '\ufeff<a/>',
  '',
  '<a>\n<b></a>',
  '<a>\n\u0001</b>',
  '<a>AT&T</a>',
  '<a><!-- -- --></a>',
  '<a b="1" b="2"/>',
  '<a/><b/>',
  '<a><b>',
  '<html><br></html>',
  '<?xml version="1.0" encoding="ISO-8859-1"?><a>é</a>',
  '<?xml version="1.0" encoding="UTF-16"?><a/>',
  Buffer.from('<?xml version="1.0" encoding="ISO-8859-1"?><a>é</a>', 'latin1'),
  Buffer.from('<a>é</a>', 'latin1'),
  Buffer.from('<a/>', 'utf16le'),
])('a file and a stream give the same document or error: %#', async (content) => {
  const [name] = filesOf(content);
  expect(await outcomeOf(name)).toBe(await outcomeOf(streamOf(content), { name }));
});

test.each([2 ** 16 - 1, 2 ** 16, 2 ** 16 + 1])('a file of %d bytes is read whole', async (bytes) => {
  const xml = `<a>${'x'.repeat(bytes - '<a></a>'.length)}</a>`;
  expect(await outcomeOf(filesOf(xml))).toBe(xml);
});

test("one document's DTD and namespaces do not reach the next", async () => {
  const plain = '<a k="1"/>';
  const declaring = (value: string) => `<!DOCTYPE a [<!ATTLIST a d CDATA "${value}">]>${plain}`;
  const files = filesOf(plain, declaring('x'), declaring('y'), plain, '<a xmlns="urn:p" k="1"/>', plain);
  const roots = openTestStore(await buildStoreFrom(files)).query('/*[@k]');
  expect(Array.from(roots, (root) => root.evaluate('concat(@d, namespace-uri())'))).toEqual([
    '',
    'x',
    'y',
    '',
    'urn:p',
    '',
  ]);
});

test('a prefix that a skipped document left open is not declared in the next', async () => {
  const files = filesOf('<p:a xmlns:p="urn:p"><p:a>', '<p:a/>', '<p:a xmlns:p="urn:q"/>');
  const skipped: string[] = [];
  const store = openTestStore(
    await buildStoreFrom(files, { skipBad: true, onSkip: (name) => skipped.push(name) }),
  );
  expect(skipped).toEqual(files.slice(0, 2));
  expect(store.evaluate('namespace-uri(/*)')).toBe('urn:q');
});
