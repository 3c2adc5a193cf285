import { SinkRefusal } from '../../../xml/fault.js';
import { MAX_TEXT_BYTES } from '../../../xml/limits.js';
import type { XmlElement, XmlName } from './xml-elements.js';

const ESCAPES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  '\t': '&#x9;',
  '\n': '&#xA;',
  '\r': '&#xD;',
};

/**
 * Appends to a literal and enforces the size limit. Comments or elements can make a literal longer than any
 * one text node.
 */
export function extended(literal: string, piece: string): string {
  if (literal.length + piece.length <= MAX_TEXT_BYTES) return literal + piece;
  throw new SinkRefusal(
    'LIMIT_EXCEEDED',
    `a literal is longer than the limit of ${MAX_TEXT_BYTES / 2 ** 20} MiB`,
  );
}

function attributeText(name: string, value: string): string {
  return ` ${name}="${value.replace(/[&<"\t\n\r]/g, (character) => ESCAPES[character])}"`;
}

function prefixOf({ name, local }: XmlName): string {
  return name === local ? '' : name.slice(0, -local.length - 1);
}

function byCodePoints(a: string, b: string): number {
  return Buffer.compare(Buffer.from(a), Buffer.from(b));
}

/**
 * Serializes the content of a `parseType="Literal"` element by Exclusive XML Canonicalization, with comments.
 */
export class XmlLiteral {
  value = '';
  /** Maps each prefix to the namespace that the output currently declares for it. */
  private readonly declared = new Map<string, string | undefined>([['', '']]);
  private readonly openElements: { name: string; hidden: [prefix: string, uri: string | undefined][] }[] = [];

  get depth(): number {
    return this.openElements.length;
  }

  open(element: XmlElement): void {
    const { name, attributes } = element;
    const hidden: [string, string | undefined][] = [];
    for (const user of [element, ...attributes.filter(({ uri }) => uri !== '')]) {
      const prefix = prefixOf(user);
      if (prefix === 'xml' || this.declared.get(prefix) === user.uri) continue;
      hidden.push([prefix, this.declared.get(prefix)]);
      this.declared.set(prefix, user.uri);
    }
    const declarations = hidden
      .sort(([a], [b]) => byCodePoints(a, b))
      .map(([prefix]) =>
        attributeText(prefix ? `xmlns:${prefix}` : 'xmlns', this.declared.get(prefix) as string),
      );
    const others = attributes
      .sort((a, b) => byCodePoints(a.uri, b.uri) || byCodePoints(a.local, b.local))
      .map((attribute) => attributeText(attribute.name, attribute.value));
    this.openElements.push({ name, hidden });
    this.add(`<${name}${declarations.join('')}${others.join('')}>`);
  }

  close(): void {
    const [{ name, hidden }] = this.openElements.splice(-1);
    for (const [prefix, uri] of hidden) this.declared.set(prefix, uri);
    this.add(`</${name}>`);
  }

  text(text: string): void {
    this.add(text.replace(/[&<>\r]/g, (character) => ESCAPES[character]));
  }

  /** One space follows the target of a processing instruction, if any data does. */
  markup(text: string): void {
    this.add(
      text
        .replace(/\r\n?/g, '\n')
        .replace(/^(<\?[^ \t\n]+)[ \t\n]+(\?>$)?/, (_, start, end) => start + (end ?? ' ')),
    );
  }

  private add(piece: string): void {
    this.value = extended(this.value, piece);
  }
}
