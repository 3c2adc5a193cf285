/**
 * Writes a node's XML with indentation. Only the white space between the children of an element that has no other
 * text is changed. The nodes tape tells in advance which elements those are, so nothing has to be held back.
 */

import { DOCUMENT, isAttributeCode, isElementCode, isTextCode, NO_NODE } from '../../tapes/nodes.js';
import { ByteBuffer } from '../../xml/bytes/byte-buffer.js';
import { XML_NAMESPACE } from '../../xml/namespaces.js';
import { isBlank } from './blank-text.js';
import { xmlPieces } from './subtree.js';
import type { Tree } from './tree.js';

/** Deeper elements are not indented further, since the spaces would grow with the square of the depth. */
const MAX_INDENTED_DEPTH = 100;
const INDENT = '  ';
const NEW_LINE: Buffer = Buffer.from(`\n${INDENT.repeat(MAX_INDENTED_DEPTH)}`);
const PIECE_BYTES = 1 << 16;
const QUOTE = 0x22;
const APOSTROPHE = 0x27;
const GREATER_THAN = 0x3e;

/** The caller may keep the buffers. */
export function* indentedPieces(tree: Tree, id: number): Generator<Uint8Array> {
  const { part, names } = tree;
  const { nodes } = part;
  if (Number.isInteger(id) && nodes.code(id) === DOCUMENT) {
    for (let child = id + 1, last = nodes.last(id); child <= last; child = nodes.last(child) + 1) {
      if (child > id + 1) yield Buffer.from('\n');
      yield* indentedPieces(tree, child);
    }
  } else if (Number.isInteger(id) && isIndentable(tree, id) && !inheritsPreserve(tree, id)) {
    yield* indentElement(tree, id);
  } else {
    yield* xmlPieces(part, names, id);
  }
}

function* indentElement(tree: Tree, top: number): Generator<Uint8Array> {
  const { nodes, content } = tree.part;
  const open: number[] = [];
  let out = new ByteBuffer();
  const startLine = (): void =>
    out.append(NEW_LINE, 0, 1 + INDENT.length * Math.min(open.length, MAX_INDENTED_DEPTH));
  const take = (): Uint8Array => {
    const piece = out.view();
    out = new ByteBuffer();
    return piece;
  };
  copyStartTag(xmlPieces(tree.part, tree.names, top), out);
  open.push(top);
  for (let id = top + 1; open.length > 0; ) {
    if (out.length >= PIECE_BYTES) yield take();
    if (id > nodes.last(open[open.length - 1])) {
      const endTag = Buffer.from(`</${content.writtenName(open.pop() as number)}>`);
      startLine();
      out.append(endTag, 0, endTag.length);
    } else if (isAttributeCode(nodes.code(id)) || isTextCode(nodes.code(id))) {
      id++;
    } else if (isIndentable(tree, id)) {
      startLine();
      copyStartTag(content.xmlPieces(id), out);
      open.push(id++);
    } else {
      startLine();
      for (const piece of content.xmlPieces(id)) {
        out.append(piece, 0, piece.length);
        if (out.length >= PIECE_BYTES) yield take();
      }
      id = nodes.last(id) + 1;
    }
  }
  yield take();
}

/** Copies an element's XML as far as the end of its start tag. */
function copyStartTag(pieces: Iterable<Uint8Array>, out: ByteBuffer): void {
  let quote = 0;
  for (const piece of pieces) {
    for (let at = 0; at < piece.length; at++) {
      const byte = piece[at];
      if (quote !== 0) {
        if (byte === quote) quote = 0;
      } else if (byte === QUOTE || byte === APOSTROPHE) {
        quote = byte;
      } else if (byte === GREATER_THAN) {
        out.append(piece, 0, at + 1);
        return;
      }
    }
    out.append(piece, 0, piece.length);
  }
}

/**
 * Tells whether a node is an element with child elements, no text but white space, and no wish to keep that.
 * The space in `<p><b>two</b> <i>words</i></p>` counts as text, but not the spaces in `<r> <a/> <b/> </r>`.
 */
function isIndentable(tree: Tree, id: number): boolean {
  const { nodes } = tree.part;
  if (!isElementCode(nodes.code(id))) return false;
  let hasElements = false;
  let startsWithSpace: boolean | undefined;
  for (let child = id + 1, last = nodes.last(id); child <= last; child = nodes.last(child) + 1) {
    const code = nodes.code(child);
    if (!isAttributeCode(code)) startsWithSpace ??= isTextCode(code);
    hasElements ||= isElementCode(code);
    if (!isTextCode(code)) continue;
    if (!isBlank(tree, child)) return false;
    const isBeforeElement = child < last && isElementCode(nodes.code(child + 1));
    if (!startsWithSpace && isBeforeElement && tree.stringValue(child, 2).toString() === ' ') return false;
  }
  return hasElements && spaceSetting(tree, id) !== 'preserve';
}

/** Gives the value of an element's own `xml:space`. */
function spaceSetting(tree: Tree, element: number): string | undefined {
  const { nodes } = tree.part;
  for (
    let id = element + 1, last = nodes.last(element);
    id <= last && isAttributeCode(nodes.code(id));
    id++
  ) {
    const { uri, local } = tree.names.expanded(id);
    if (local === 'space' && uri === XML_NAMESPACE) return tree.stringValue(id).toString();
  }
  return undefined;
}

function inheritsPreserve(tree: Tree, element: number): boolean {
  for (let id = element; id !== NO_NODE; id = tree.part.nodes.parent(id)) {
    const setting = spaceSetting(tree, id);
    if (setting !== undefined) return setting === 'preserve';
  }
  return false;
}
