/** Values are stored decoded and apart from their markup, yet every node must come back as it was written. */

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { addDocuments, removeDocuments } from '../../src/index.js';
import type { Store, XmlNode } from '../../src/store/types.js';
import { Random } from '../helpers/random.js';
import { spelledDocument, type WrittenNode } from '../helpers/random-spellings.js';
import {
  buildStoreFrom,
  expectSound,
  openTestStore,
  streamOf,
  TINY,
  temporaryFolder,
} from '../helpers/stores.js';

const ROUNDS = Number(process.env.XMLTAPE_ROUNDS ?? 8);
const SEED = Number(process.env.XMLTAPE_SEED ?? 1);
const MIB = 2 ** 20;

async function* inRandomPieces(random: Random, xml: string) {
  const bytes = Buffer.from(xml);
  const largest = random.pick([1, 7, 100, 5000]);
  for (let at = 0, size = 0; at < bytes.length; at += size) {
    size = random.between(1, largest);
    yield bytes.subarray(at, at + size);
  }
}

/** The order of the declarations that an element inherits is not promised. */
function withSortedDeclarations(xml: string, { kind, xml: wanted }: WrittenNode) {
  if (kind !== 'element' || xml === wanted) return xml;
  const [, name, declarations] = /^(<[^\s/>]+)((?: xmlns[^=\s]*="[^"]*")*)/.exec(xml) as string[];
  const wantedOrder = (a: string, b: string) => wanted.indexOf(a) - wanted.indexOf(b);
  const sorted = declarations.split(/(?= xmlns)/).sort(wantedOrder);
  return name + sorted.join('') + xml.slice(name.length + declarations.length);
}

const bytesOf = (node: XmlNode, form: 'xml' | 'text') => Buffer.concat([...node.bytes(form)]).toString();

function expectNodes(store: Store, wanted: WrittenNode[]) {
  const matches = store.query('/ | //node() | //@*');
  const nodes = [...matches];
  expect(nodes.length).toBe(wanted.length);
  for (const [index, node] of nodes.entries()) {
    const { kind, name } = node;
    const xml = withSortedDeclarations(node.xml(), wanted[index]);
    expect({ kind, name, text: node.text(), xml }).toEqual(wanted[index]);
    expect(bytesOf(node, 'xml')).toBe(node.xml());
    expect(bytesOf(node, 'text')).toBe(wanted[index].text);
    expect(store.node(node.id).text()).toBe(wanted[index].text);
  }
  expect(matches.texts()).toEqual(wanted.map(({ text }) => text));
}

test.each(Array.from({ length: ROUNDS }, (_, index) => SEED + index))(
  'seed %i: every node comes back as written, also after a merge and a removal',
  async (seed) => {
    const random = new Random(Math.imul(seed, 0x2c1b3c6d));
    const [first, second] = random.several(2, 2, () => spelledDocument(random, random.between(1, 120)));
    const path = await buildStoreFrom(inRandomPieces(random, first.source), {
      name: 'first',
      compress: random.chance(0.7),
      ...(random.chance(0.3) && { pageSize: TINY.pageSize }),
    });
    const expectOnePartWith = (nodes: WrittenNode[]) => {
      const store = openTestStore(path, random.chance(0.3) ? { bufferPages: TINY.bufferPages } : {});
      expect(store.info().parts).toBe(1);
      expectNodes(store, nodes);
      store.close();
    };
    expectOnePartWith(first.nodes);
    await addDocuments(path, inRandomPieces(random, second.source), { name: 'second' });
    expectOnePartWith([...first.nodes, ...second.nodes]);
    await removeDocuments(path, 'first');
    expectOnePartWith(second.nodes);
    expectSound(path);
  },
  30_000,
);

/** Pieces have a prime size, so their edges fall at many places in this unit. */
const UNIT = { xml: 'é&amp;𝄞\r\n<![CDATA[&<]]]]>&#x1D11E;\r<![CDATA[]]>]', text: 'é&𝄞\n&<]]𝄞\n]' };
const FILL = 'plain text '.repeat(60);
const unit = (form: 'xml' | 'text') => UNIT[form] + FILL;
const LONG_XML = unit('xml').repeat(3500);
const LONG_TEXT = unit('text').repeat(3500);
const PLAIN = 'é𝄞x'.repeat(MIB / 4);
const SPACES = ' '.repeat(MIB * 1.5);
const EMPTY = '<![CDATA[]]>';

/** Each has the content of the root element, and the texts of the nodes below it. */
const LONG_NODES: [string, string, string[]][] = [
  ['text with escapes and CDATA', LONG_XML, [LONG_TEXT]],
  ['text between elements', `<a k='>' xmlns:p=">"/>${LONG_XML}<a/>${PLAIN}`, ['', '>', LONG_TEXT, '', PLAIN]],
  ['text after a declaration', `<a xmlns:p='">' >${PLAIN}&lt;</a>`, [`${PLAIN}<`, `${PLAIN}<`]],
  ['one CDATA section', `<![CDATA[<${PLAIN}\r\n]]]>`, [`<${PLAIN}\n]`]],
  ['an attribute', `<a k="&lt;${PLAIN}\r\n&#10;" v='1'/>`, ['', `<${PLAIN} \n`, '1']],
  ['a comment after text', `a<!--${PLAIN}\r\n&amp;-->b`, ['a', `${PLAIN}\n&amp;`, 'b']],
  ['an instruction after CDATA', `<![CDATA[a]]><?t ${PLAIN}\r?>`, ['a', `${PLAIN}\n`]],
  ['a comment after empty CDATA', `${EMPTY}<!--${PLAIN}-->`, [PLAIN]],
  ['an attribute after empty CDATA', `${EMPTY}<a k="${PLAIN}"/>`, ['', PLAIN]],
  ['an end tag after empty CDATA', `<a>${EMPTY}</a${SPACES}>`, ['']],
  ['space in tags', `<a${SPACES}k="1"${SPACES}>b</a${SPACES}>`, ['b', '1', 'b']],
  ['an attribute after long text', `${PLAIN}${EMPTY}<a k="${PLAIN}"/>`, [PLAIN, '', PLAIN]],
  ['a run of empty CDATA', `${EMPTY.repeat(MIB / 11)}<a/>${EMPTY.repeat(MIB / 11)}b`, ['', 'b']],
];

test.each(LONG_NODES)(
  'more than a MiB of %s comes back as written, also after a merge',
  async (_, content, texts) => {
    const xml = `<r>${content}</r>`;
    const path = await buildStoreFrom(streamOf(xml, 4099), { name: 'long', compress: false });
    const expectWritten = () => {
      const store = openTestStore(path);
      const [root] = store.query('/r');
      const below = [...root.query('.//node() | .//@*')];
      // A failed comparison of such long strings would take minutes to print.
      const areSame = (actual: string[]) => actual.map((text, index) => text === texts[index]);
      expect(store.info().parts).toBe(1);
      expect(root.xml() === xml).toBe(true);
      expect(areSame(below.map((node) => node.text()))).toEqual(texts.map(() => true));
      expect(areSame(below.map((node) => bytesOf(node, 'text')))).toEqual(texts.map(() => true));
      store.close();
    };
    expectWritten();
    const other = join(temporaryFolder(), 'other.xml');
    writeFileSync(other, `<s/>${SPACES}`);
    await addDocuments(path, other);
    expectWritten();
  },
  60_000,
);
