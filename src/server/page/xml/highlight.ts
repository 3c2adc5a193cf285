import type { Excerpt } from '../../api.js';
import { type Child, element } from '../shared/dom.js';
import { type Line, layOut, type Token } from './xml-layout.js';

type Markup = Pick<Excerpt, 'kind' | 'xml' | 'truncated'>;

const DEEPEST_INDENT = 16;

/** Within a tag: a quoted value, a name, or the punctuation between them. */
const TAG_PIECE = /(?<value>"[^"]*"?|'[^']*'?)|(?<name>[^\s<>/="']+)|[\s<>/=]+/g;

function* tagPieces(text: string): Generator<Child> {
  let isElementName = text.startsWith('<');
  for (const { 0: piece, groups } of text.matchAll(TAG_PIECE)) {
    if (groups?.name) {
      yield element('span', isElementName ? 'tag' : 'attribute', piece);
      isElementName = false;
    } else {
      yield element('span', groups?.value ? 'value' : 'punctuation', piece);
    }
  }
}

function piecesOf({ kind, text }: Token): Iterable<Child> {
  if (kind === 'text') return [text];
  return kind === 'comment' ? [element('span', 'comment', text)] : tagPieces(text);
}

function linesOf({ kind, xml }: Markup): Line[] {
  if (kind !== 'text' && kind !== 'attribute' && kind !== 'namespace') return layOut(xml);
  return [{ depth: 0, tokens: [{ kind: kind === 'text' ? 'text' : 'empty', text: xml }] }];
}

/** The indent is made of spaces, so that it is copied, and the style sheet wraps a long line under it. */
function highlightedLine({ depth, tokens }: Line): HTMLElement {
  const indent = '  '.repeat(Math.min(depth, DEEPEST_INDENT));
  const line = element('div', '', indent);
  line.style.setProperty('--indent', `${indent.length + 2}ch`);
  for (const token of tokens) for (const piece of piecesOf(token)) line.append(piece);
  return line;
}

/** A node's XML, indented and coloured. */
export function highlighted(excerpt: Markup): HTMLElement {
  const listing = element('pre', 'xml');
  for (const line of linesOf(excerpt)) listing.append(highlightedLine(line));
  if (excerpt.truncated) listing.lastElementChild?.append(element('span', 'punctuation', ' …'));
  return listing;
}
