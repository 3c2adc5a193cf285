import type { XmlNode } from '../index.js';
import type { Output } from './output.js';

/** The formats in which a node can be printed. The first is the default. */
export const nodeFormats = ['xml', 'text', 'json'] as const;
export type NodeFormat = (typeof nodeFormats)[number];

const SPACE = 0x20;
const QUOTE = 0x22;
const BACKSLASH = 0x5c;

/** Escapes UTF-8 for JSON byte by byte. Only ASCII needs escaping, so a piece may end inside a character. */
function printJsonEscaped(piece: Uint8Array, output: Output): void {
  let plainFrom = 0;
  for (let at = 0; at < piece.length; at++) {
    const byte = piece[at];
    if (byte >= SPACE && byte !== QUOTE && byte !== BACKSLASH) continue;
    output.bytes(piece, plainFrom, at);
    output.bytes(jsonEscape(byte));
    plainFrom = at + 1;
  }
  output.bytes(piece, plainFrom);
}

const jsonEscapes: Uint8Array[] = [];

function jsonEscape(byte: number): Uint8Array {
  jsonEscapes[byte] ??= Buffer.from(JSON.stringify(String.fromCharCode(byte)).slice(1, -1));
  return jsonEscapes[byte];
}

/** Prints a node piece by piece, since it may be too large for a string. The caller ends the line. */
export function printNode(node: XmlNode, format: NodeFormat, output: Output, pretty: boolean): void {
  if (format !== 'json') {
    for (const piece of node.bytes(format, { pretty })) output.bytes(piece);
    return;
  }
  const { id, document, kind, name } = node;
  const end = pretty ? '"\n}' : '"}';
  output.text(
    JSON.stringify({ id, document, kind, name, text: '' }, null, pretty ? 2 : 0).slice(0, -end.length),
  );
  for (const piece of node.bytes('text')) printJsonEscaped(piece, output);
  output.text(end);
}
