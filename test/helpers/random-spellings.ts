/** Random documents in every spelling that XML allows, each with what its nodes must give back. */

import type { Random } from './random.js';

export interface WrittenNode {
  kind: string;
  name: string;
  text: string;
  xml: string;
}

/** `source` is what the file has, and `xml` what is stored. They differ only where an entity is replaced. */
interface Piece {
  source: string;
  xml: string;
  text: string;
}

const DOCTYPE = `<!DOCTYPE r [<!ENTITY w "word"> <!-- > --> <!ENTITY ww 'é&w;'><!ENTITY m "<m>&w;</m>">]>`;
const CHARACTERS = [...'aab 17.-;#x?[]>&<"\'\t\n\n\réè日本𝄞𝄟\uFEFF\u0085\u2028'];
const NAMED: Record<string, string> = { '&': 'amp', '<': 'lt', '>': 'gt', '"': 'quot', "'": 'apos' };
const LINE_ENDS = ['\n', '\r\n', '\r'];
const PREFIXES = ['p', 'é'];

const piece = (xml: string, text = ''): Piece => ({ source: xml, xml, text });
const normalized = (text: string) => text.replace(/\r\n?/g, '\n');

function joined(pieces: Piece[]): Piece {
  const field = (name: keyof Piece) => pieces.map((each) => each[name]).join('');
  return { source: field('source'), xml: field('xml'), text: field('text') };
}

class Writer {
  readonly nodes: WrittenNode[] = [];
  private readonly random: Random;
  private readonly hasEntities: boolean;

  constructor(random: Random, hasEntities: boolean) {
    this.random = random;
    this.hasEntities = hasEntities;
  }

  space(least: number) {
    const { random } = this;
    return random
      .several(least, random.chance(0.6) ? least : 3, () => random.pick([' ', ' ', '\t', ...LINE_ENDS]))
      .join('');
  }

  /** Makes a comment or a processing instruction. */
  other() {
    const { random } = this;
    if (random.chance(0.5)) {
      const data = this.characters().replace(/-(?=-|$)/g, '+');
      return this.add('comment', '', piece(`<!--${data}-->`, normalized(data)));
    }
    const name = random.pick(['t', 'xml-t', 'é']);
    const data = this.characters()
      .replaceAll('?>', '?')
      .replace(/^[ \t\r\n]+/, '')
      .replace(/\?>+/g, '?');
    const xml = `<?${name}${this.space(data ? 1 : 0)}${data}?>`;
    return this.add('processing-instruction', name, piece(xml, normalized(data)));
  }

  /** `inherited` has the namespace declarations in scope, which an element is given so that it can stand alone. */
  element(size: number, inherited: readonly string[]): Piece {
    const { random, nodes } = this;
    const own = ['', ...PREFIXES].filter(() => random.chance(0.06));
    const inScope = [...new Set([...inherited, ...own])];
    const prefixed = (local: string) => {
      const prefix = random.pick(['', ...inScope]);
      return prefix ? `${prefix}:${local}` : local;
    };
    const name = prefixed(random.pick(['a', 'a', 'b', 'ñ.1']));
    const index = nodes.push({ kind: 'element', name, text: '', xml: '' }) - 1;
    const tag = [piece(`<${name}`)];
    const undeclared = [...own];
    const declare = (count: number) => {
      for (const prefix of undeclared.splice(0, count)) {
        const quote = random.pick(['"', "'"]);
        const written = `xmlns${prefix && ':'}${prefix}${this.space(0)}=${this.space(0)}${quote}urn:>${prefix}${quote}`;
        tag.push(piece(this.space(1) + written));
      }
    };
    for (const local of ['k', 'v', 'é'].filter(() => random.chance(0.35))) {
      declare(random.between(0, 1));
      tag.push(piece(this.space(1)), this.attribute(prefixed(local)));
    }
    declare(own.length);
    const content = [this.text()];
    for (let left = size - 1; left > 0; ) {
      const share = random.between(1, random.chance(0.3) ? left : 1);
      content.push(random.chance(0.2) ? this.other() : this.element(share, inScope), this.text());
      left -= share;
    }
    const isEmptyTag = joined(content).source === '' && random.chance(0.6);
    const rest = isEmptyTag ? [piece('/>')] : [piece('>'), ...content, piece(`</${name}${this.space(0)}>`)];
    const whole = joined([...tag, piece(this.space(0)), ...rest]);
    const added = inherited.filter((prefix) => !own.includes(prefix));
    const declarations = added.map((prefix) => ` xmlns${prefix && ':'}${prefix}="urn:>${prefix}"`).sort();
    nodes[index].text = whole.text;
    nodes[index].xml = `<${name}${declarations.join('')}${whole.xml.slice(1 + name.length)}`;
    return whole;
  }

  /** Only a text node adds to the string-value of its parent. */
  private add(kind: string, name: string, written: Piece): Piece {
    this.nodes.push({ kind, name, text: written.text, xml: written.xml });
    return kind === 'text' ? written : { ...written, text: '' };
  }

  private characters() {
    return this.random.several(0, 8, () => this.random.pick(CHARACTERS)).join('');
  }

  private reference(): Piece {
    const { random } = this;
    // In an attribute, a line end just before an entity is stored as a space, so a letter comes between.
    if (this.hasEntities && random.chance(0.2))
      return random.pick([
        { source: 'a&w;', xml: 'aword', text: 'aword' },
        { source: 'a&ww;', xml: 'aéword', text: 'aéword' },
      ]);
    const character = random.pick(CHARACTERS);
    const code = character.codePointAt(0) as number;
    const names = [`#${code}`, `#x${code.toString(16)}`, `#x000${code.toString(16).toUpperCase()}`];
    return piece(`&${(random.chance(0.7) && NAMED[character]) || random.pick(names)};`, character);
  }

  /** Literal runs never meet, so no line end or `]]>` forms between two. A few runs pass a stripe's limit. */
  private value(literal: (characters: string) => Piece, special: () => Piece) {
    const { random } = this;
    const run = () =>
      literal(this.characters() + (random.chance(0.004) ? 'x'.repeat(random.between(4080, 4100)) : ''));
    if (random.chance(0.3)) return literal(random.pick(['', '7', '1.50', ' ', '\r\n']));
    return joined([run(), ...random.several(0, 5, () => joined([special(), run()]))]);
  }

  private attribute(name: string) {
    const quote = this.random.pick(['"', "'"]);
    const literal = (characters: string) => {
      const written = characters.replaceAll(quote, '').replace(/[&<]/g, '');
      return piece(written, written.replace(/\r\n|[\t\r\n]/g, ' '));
    };
    const open = piece(`${name}${this.space(0)}=${this.space(0)}${quote}`);
    return this.add(
      'attribute',
      name,
      joined([open, this.value(literal, () => this.reference()), piece(quote)]),
    );
  }

  private text(): Piece {
    const { random } = this;
    if (random.chance(0.3)) return piece(random.chance(0.1) ? '<![CDATA[]]>' : '');
    const withoutCloser = (characters: string) => characters.replace(/\]\]>+/g, ']]');
    const literal = (characters: string) => {
      const written = withoutCloser(characters.replace(/[&<]/g, ''));
      return piece(written, normalized(written));
    };
    const section = () => {
      const data = random.chance(0.3) ? '' : withoutCloser(this.characters());
      return piece(`<![CDATA[${data}]]>`, normalized(data));
    };
    const written = this.value(literal, () => (random.chance(0.4) ? section() : this.reference()));
    return written.text === '' ? written : this.add('text', '', written);
  }

  /** Makes an element that comes from an entity. */
  replacedElement(): Piece {
    this.nodes.push({ kind: 'element', name: 'm', text: 'word', xml: '<m>word</m>' });
    this.add('text', '', piece('word', 'word'));
    return { source: '&m;', xml: '<m>word</m>', text: 'word' };
  }
}

/** Gives a document of about `size` elements, and its nodes in the order of their ids. */
export function spelledDocument(random: Random, size: number) {
  const hasEntities = random.chance(0.3);
  const writer = new Writer(random, hasEntities);
  const { nodes } = writer;
  const before = random.several(0, 2, () => writer.other());
  const root: WrittenNode = { kind: 'element', name: 'r', text: '', xml: '' };
  nodes.push(root);
  const content = [...(hasEntities ? [writer.replacedElement()] : []), writer.element(size, [])];
  const element = joined([piece('<r>'), ...content, piece('</r>')]);
  Object.assign(root, { text: element.text, xml: element.xml });
  const top = [...before, element, ...random.several(0, 2, () => writer.other())];
  const prolog = random.pick([
    '',
    '\uFEFF',
    '<?xml version="1.0"?>',
    "<?xml version='1.0' encoding='UTF-8' ?>\r\n",
  ]);
  const source = top.map(
    (each) => (each === element && hasEntities ? DOCTYPE : '') + each.source + writer.space(0),
  );
  const document = {
    kind: 'document',
    name: '',
    text: element.text,
    xml: top.map(({ xml }) => xml).join('\n'),
  };
  return { source: prolog + source.join(''), nodes: [document, ...nodes] };
}
