import { expect, test } from 'vitest';
import { Random } from '../helpers/random.js';
import { mixedDocument } from '../helpers/random-documents.js';
import { copyOfFormat1, openTestStore, storeOf } from '../helpers/stores.js';

const PRETTY = { pretty: true };

test.each([
  [
    '<r>\n\n<a b=\'">\' xmlns:p="u"><p:c/></a><!--x--><?t?> </r>',
    '/',
    '<r>\n  <a b=\'">\' xmlns:p="u">\n    <p:c/>\n  </a>\n  <!--x-->\n  <?t?>\n</r>',
  ],
  [
    '<r><p><b><i/></b> <u/>late</p><e> </e></r>',
    '/r',
    '<r>\n  <p><b><i/></b> <u/>late</p>\n  <e> </e>\n</r>',
  ],
  [
    '<r><p xml:space="preserve"><b><i/></b></p></r>',
    '/r',
    '<r>\n  <p xml:space="preserve"><b><i/></b></p>\n</r>',
  ],
  ['<r xml:space="preserve"><b><i/></b></r>', '//b', '<b><i/></b>'],
  [
    '<r xml:space="preserve"><b xml:space="default"><i/></b></r>',
    '//b',
    '<b xml:space="default">\n  <i/>\n</b>',
  ],
  ['<r xmlns="u"><a><b><c/></b></a></r>', '/*/*', '<a xmlns="u">\n  <b>\n    <c/>\n  </b>\n</a>'],
  ['<r><a/>\u00a0<a/></r>', '/r', '<r><a/>\u00a0<a/></r>'],
  [
    '<!DOCTYPE r [<!ENTITY e "<a><b/></a>">]><!--c--><r>&e;</r>',
    '/',
    '<!--c-->\n<r>\n  <a>\n    <b/>\n  </a>\n</r>',
  ],
  ['<r><p n="1"><b>two</b> <i>words</i></p></r>', '/r', '<r>\n  <p n="1"><b>two</b> <i>words</i></p>\n</r>'],
  ['<r n="1"> <a/> <b/> </r>', '/r', '<r n="1">\n  <a/>\n  <b/>\n</r>'],
  ['<r a="1"><b/></r>', '//@a', 'a="1"'],
])('%j, %s', async (xml, xpath, expected) => {
  const [node] = (await storeOf(xml)).query(xpath);
  expect(node.xml(PRETTY)).toBe(expected);
});

test('text at the end of a long element keeps all of it as it is', async () => {
  const xml = `<r>${'<a><b/></a>'.repeat(20_000)}${' '.repeat(5000)}end</r>`;
  expect((await storeOf(xml)).node(0).xml(PRETTY)).toBe(xml);
});

test('a large element comes in pieces', async () => {
  const pieces = [...(await storeOf(`<r>${'<a><b/></a>'.repeat(20_000)}</r>`)).node(0).bytes('xml', PRETTY)];
  expect(pieces.length).toBeGreaterThan(4);
  expect(Buffer.concat(pieces).toString()).toBe(`<r>${'\n  <a>\n    <b/>\n  </a>'.repeat(20_000)}\n</r>`);
});

test('only white space between tags changes, and indenting again changes nothing', async () => {
  const random = new Random(1);
  const documents = random.several(60, 60, () => `<s>${mixedDocument(random, 8)}</s>`);
  const squeezed = (xml: string) => xml.replace(/<!\[CDATA\[\]\]>|&#13;/g, '').replace(/>\s+</g, '><');
  for (const store of [
    await storeOf(`<r>${documents.join('')}</r>`),
    openTestStore(copyOfFormat1('plain')),
  ]) {
    const indented = store.node(0).xml(PRETTY);
    expect(squeezed(indented)).toBe(squeezed(store.node(0).xml()));
    expect((await storeOf(indented)).node(0).xml(PRETTY)).toBe(indented);
  }
});
