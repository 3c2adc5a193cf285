/** Documents of prose whose string-values are known without a parser, and needles to look for in them. */

import type { Random } from './random.js';

export interface TextNode {
  kind: 'element' | 'attribute' | 'text' | 'comment' | 'instruction';
  name: string;
  value: string;
  xml: string;
  /** The attributes come first. */
  below: TextNode[];
}

const WORDS = [
  ...['gold', 'golden', 'Gold', 'old', 'go', 'a', 'aa', 'aab', 'the', 'Aristotle', '42', '007', '1.50'],
  ...[
    'Müller',
    'Mu\u0308ller',
    '\u0301',
    'é',
    'straße',
    'слово',
    '東京',
    '京都',
    'か\u3099',
    'ไทย',
    '𠮷',
    '😀',
  ],
  `${'long'.repeat(40)}tail`,
];
const GAPS = [' ', ' ', ' ', '', '', ', ', '. ', '\n', '\r', '\t', ' & ', '<', '{{', '"', '—', ']]'];
const ESCAPED = /[&<>"\r\n\t]/g;

function prose(random: Random, mostWords: number) {
  const words = random.several(1, mostWords, () => random.pick(WORDS) + random.pick(GAPS));
  return (random.chance(0.2) ? random.pick(GAPS) : '') + words.join('');
}

/** Most values are short, and some are too long for the values tape. */
function anyValue(random: Random) {
  if (!random.chance(0.01)) return prose(random, random.pick([1, 1, 3, 12]));
  return prose(random, 200) + random.pick(['.', 'x ']).repeat(4096) + prose(random, 3);
}

function escaped(value: string) {
  return value.replace(ESCAPED, (character) => `&#${character.charCodeAt(0)};`);
}

function textNode(random: Random): TextNode {
  const value = anyValue(random);
  const spellings = [escaped(value), escaped(value).replaceAll('&#10;', '\r\n').replaceAll('old', '&old;')];
  if (!/\r|]/.test(value)) spellings.push(`<![CDATA[${value}]]>`);
  return { kind: 'text', name: '', value, xml: random.pick(spellings), below: [] };
}

function aside(random: Random): TextNode {
  const value = random.pick(WORDS);
  return random.chance(0.5)
    ? { kind: 'comment', name: '', value, xml: `<!--${value}-->`, below: [] }
    : { kind: 'instruction', name: '', value, xml: `<?p ${value}?>`, below: [] };
}

function element(random: Random, name: string, depth: number, childCount: number): TextNode {
  const attributes = ['k', 'm'].flatMap((name): TextNode[] => {
    const value = anyValue(random);
    return random.chance(0.3)
      ? [{ kind: 'attribute', name, value, xml: ` ${name}="${escaped(value)}"`, below: [] }]
      : [];
  });
  const children: TextNode[] = [];
  while (children.length < childCount) {
    if (children.at(-1)?.kind !== 'text' && random.chance(0.6)) children.push(textNode(random));
    else if (depth === 0 || random.chance(0.15)) children.push(aside(random));
    else children.push(element(random, random.pick(['a', 'b']), depth - 1, random.pick([0, 1, 1, 1, 3, 5])));
  }
  const xmlOf = (nodes: TextNode[]) => nodes.map(({ xml }) => xml).join('');
  return {
    kind: 'element',
    name,
    value: children.map(({ kind, value }) => (kind === 'text' || kind === 'element' ? value : '')).join(''),
    xml: `<${name}${xmlOf(attributes)}>${xmlOf(children)}</${name}>`,
    below: [...attributes, ...children],
  };
}

/** Gives a root element with this many children, and the document around it. */
export function proseDocument(random: Random, childCount: number) {
  const root = element(random, 'r', 3, childCount);
  return { root, xml: `<!DOCTYPE r [<!ENTITY old "old">]>${root.xml}` };
}

/** Lists a node and all below it, in document order. */
export function flattened(node: TextNode): TextNode[] {
  return [node, ...node.below.flatMap(flattened)];
}

/** Most needles are cut from a string-value, and so may start and end anywhere in words and text nodes. */
export function randomNeedle(random: Random, nodes: readonly TextNode[]) {
  if (random.chance(0.25)) return random.pick([...WORDS, ...GAPS, 'absent', 'gold absent', '\0']);
  if (random.chance(0.1)) return prose(random, 2);
  const characters = [...random.pick(nodes).value];
  const start = random.between(0, Math.max(0, characters.length - 2));
  return characters.slice(start, start + random.pick([1, 2, 3, 5, 8, 14, 30, 700])).join('');
}
