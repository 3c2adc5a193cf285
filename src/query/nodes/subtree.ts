/** Subtree retrieval: a node's XML as it was written, made to stand alone. */

import { constants } from 'node:buffer';
import { DOCUMENT, isElementCode } from '../../tapes/nodes.js';
import type { Part } from '../../tapes/part.js';
import type { Binding, Names } from './names.js';
import type { Tree } from './tree.js';

/** A UTF-16 code unit takes at most this many bytes of UTF-8. */
const MAX_BYTES_PER_UNIT = 3;

/** The caller may keep the buffers. */
export function* xmlPieces(part: Part, names: Names, id: number): Generator<Uint8Array> {
  const { nodes, content } = part;
  if (!Number.isInteger(id)) {
    yield Buffer.from(declaration(names.namespaceNode(id) as Binding));
    return;
  }
  const code = nodes.code(id);
  if (code === DOCUMENT) {
    // The XML declaration and the DTD describe the source, and may be untrue of the stored text.
    for (let child = id + 1, last = nodes.last(id); child <= last; child = nodes.last(child) + 1) {
      if (child > id + 1) yield Buffer.from('\n');
      yield* xmlPieces(part, names, child);
    }
    return;
  }
  const inherited = isElementCode(code) ? inheritedDeclarations(part, names, id) : '';
  const pieces = content.xmlPieces(id);
  if (inherited !== '') {
    const nameEnd = '<'.length + Buffer.byteLength(content.writtenName(id));
    const first: Uint8Array = pieces.next().value;
    yield Buffer.concat([first.subarray(0, nameEnd), Buffer.from(inherited), first.subarray(nameEnd)]);
  }
  yield* pieces;
}

export function wholeXml(tree: Tree, id: number): string {
  return joinPieces(xmlPieces(tree.part, tree.names, id));
}

export function joinPieces(xml: Iterable<Uint8Array>): string {
  const pieces: Uint8Array[] = [];
  let bytes = 0;
  for (const piece of xml) {
    pieces.push(piece);
    bytes += piece.length;
    if (bytes > constants.MAX_STRING_LENGTH * MAX_BYTES_PER_UNIT)
      throw new RangeError('Invalid string length');
  }
  return (pieces.length === 1 ? (pieces[0] as Buffer) : Buffer.concat(pieces)).toString();
}

/** Writes every inherited declaration, since text and attribute values can use a prefix too. */
function inheritedDeclarations({ nodes }: Part, names: Names, element: number): string {
  if (nodes.columns.declaring.length === 0) return '';
  const own = new Set(names.declaredOn(element).map(([prefix]) => prefix));
  return names
    .inScope(nodes.parent(element))
    .map((binding) => (own.has(binding[0]) ? '' : ` ${declaration(binding)}`))
    .join('');
}

const ESCAPES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '"': '&quot;' };

function declaration([prefix, uri]: Binding): string {
  const value = uri.replace(
    /[&<"\t\n\r]/g,
    (character) => ESCAPES[character] ?? `&#${character.charCodeAt(0)};`,
  );
  return `xmlns${prefix === '' ? '' : ':'}${prefix}="${value}"`;
}
