/** Chooses the writer for the methods xml, xhtml, html and text. */

import type { XNode } from '../model/items.js';
import type { QName } from '../model/names.js';
import type { Ticker } from '../nodes/content-rules.js';
import { NODES_PER_STEP, TreeWalk } from '../nodes/tree-walk.js';
import { type Characters, reference } from './characters.js';
import { FORMATTED_ELEMENTS, INLINE_ELEMENTS } from './html-names.js';
import { HtmlWriter } from './html-writer.js';
import { Indenter } from './indenter.js';
import type { Parameters } from './parameters.js';
import { Output, TextWriter, type Writer } from './writer.js';
import { ATTRIBUTE_SPECIALS, XmlWriter, xmlDeclaration } from './xml-writer.js';

export function createWriter(output: Output, parameters: Parameters, characters: Characters): Writer {
  const { method, indent, 'suppress-indentation': suppressed } = parameters;
  if (method === 'text') return new TextWriter(output, characters);
  const html =
    method === 'html' || method === 'xhtml' ? new HtmlWriter(output, parameters, characters) : undefined;
  const writer = html ?? new XmlWriter(output, parameters, characters);
  if (!indent) return writer;
  const htmlName = (name: QName): string => html?.htmlName(name) ?? '';
  // The names of HTML's elements match in any case, with or without the namespace of XHTML.
  const suppressedHtml = new Set(
    [...suppressed].map((key) => key.replace(/^Q\{(http:\/\/www.w3.org\/1999\/xhtml)?\}/, '').toLowerCase()),
  );
  return new Indenter(writer, {
    keepsSpace: (name) =>
      suppressed.has(name.key) ||
      FORMATTED_ELEMENTS.has(htmlName(name)) ||
      suppressedHtml.has(htmlName(name)),
    isInline: (name) => html !== undefined && INLINE_ELEMENTS.has(htmlName(name) || name.local),
  });
}

/** Gives the XML declaration of the methods that have one. */
export function declarationFor(parameters: Parameters): string {
  return parameters.method === 'xml' || parameters.method === 'xhtml' ? xmlDeclaration(parameters) : '';
}

/** Writes a node that is not an attribute or a namespace. */
export function writeNode(node: XNode, walk: TreeWalk, guard: Ticker | undefined): void {
  walk.begin(node);
  while (walk.advance(NODES_PER_STEP)) guard?.tick(NODES_PER_STEP);
}

export function isAttributeOrNamespace({ kind }: XNode): boolean {
  return kind === 'attribute' || kind === 'namespace';
}

/** Makes a function that gives one node's markup. An attribute or a namespace is written as it is in a tag. */
export function nodeSpeller(
  parameters: Parameters,
  characters: Characters,
  guard: Ticker | undefined,
): (node: XNode) => string {
  const output = new Output();
  const writer = createWriter(output, parameters, characters);
  const walk = new TreeWalk(writer);
  const escapeValue = characters.escaper(ATTRIBUTE_SPECIALS, reference);
  const declaration = declarationFor(parameters);
  return (node) => {
    if (isAttributeOrNamespace(node)) {
      const name = node.kind === 'attribute' ? `${node.name}` : node.name ? `xmlns:${node.name}` : 'xmlns';
      return `${characters.checked(name)}="${escapeValue(node.stringValue())}"`;
    }
    writeNode(node, walk, guard);
    writer.flush();
    return declaration + output.take();
  };
}
