/**
 * Reads each document's XML, as the store gives it back, with saxes. That parser shares no code with the scanner,
 * so it is a second opinion on well-formedness and on every name and value. It holds one node at a time.
 */

import { StringDecoder } from 'node:string_decoder';
import type { Slice } from '../../storage/pages/tape.js';
import { requireModule } from '../../support/package-files.js';
import { PIECE_BYTES } from '../../tapes/content/content.js';
import {
  COMMENT,
  clusterOfCode,
  INSTRUCTION,
  isAttributeCode,
  isElementCode,
  isTextCode,
} from '../../tapes/nodes.js';
import type { Part } from '../../tapes/part.js';
import { withoutDoctype } from '../../xml/syntax/without-doctype.js';
import { must } from './invariant.js';

type Saxes = typeof import('saxes');

const CACHED_NAMES = 1024;

export function checkByReparsing(part: Part): void {
  const { documents, content } = part;
  const comparison = new NodeComparison(part);
  let document = 0;
  // An eighth handler, for errors, would make V8 keep the parser's fields in a hash table, and halve its speed.
  class Parser extends loadSaxes().SaxesParser {
    override fail(message: string): this {
      must(false, 'documents', document, `its XML is well-formed (${message})`);
      return this;
    }
  }
  for (; document < documents.length; document++) {
    const root = documents.columns.root.get(document);
    const parser = new Parser({ defaultXMLVersion: '1.0', forceXMLVersion: true, position: false });
    parser.on('opentagstart', ({ name }) => comparison.startElement(name));
    parser.on('attribute', ({ name, value }) => comparison.attribute(name, value));
    parser.on('closetag', () => comparison.endElement());
    parser.on('text', (text) => comparison.addText(text));
    parser.on('cdata', (text) => comparison.addText(text));
    parser.on('comment', (text) => comparison.comment(text));
    parser.on('processinginstruction', ({ target, body }) => comparison.instruction(target, body));

    comparison.startDocument(root);
    const decoder = new StringDecoder();
    let bytes = 0;
    const pieces = function* (): Generator<Uint8Array> {
      for (const piece of content.xmlPieces(root)) {
        bytes += piece.length;
        yield piece;
      }
    };
    // The stored text needs no DTD, and one that `--no-dtd` skipped may be malformed.
    for (const piece of withoutDoctype(pieces())) parser.write(decoder.write(piece));
    parser.write(decoder.end()).close();
    comparison.endNode(root);
    const isWhole = bytes === content.documentBytes(document);
    must(isWhole, 'documents', document, 'its XML comes back at its full size');
  }
}

/** Only `verify` needs saxes, so nothing else pays for loading it. */
function loadSaxes(): Saxes {
  try {
    return requireModule('saxes', import.meta.url);
  } catch (error) {
    if (typeof require === 'undefined') throw error;
    // A bundler follows this call, so an application's bundle has its own copy.
    return require('saxes');
  }
}

/** Compares a parser's events with a part's nodes, which are in the same order. */
class NodeComparison {
  private readonly part: Part;
  /** The id of the node that was compared last. */
  private id = 0;
  private readonly open: number[] = [];
  /** The character data since the last markup other than a CDATA section. */
  private text = '';
  /** The local names of recent node codes, each at the index of its code's low bits. */
  private readonly cachedCodes: Int32Array = new Int32Array(CACHED_NAMES);
  private readonly cachedNames: string[] = new Array<string>(CACHED_NAMES).fill('');

  constructor(part: Part) {
    this.part = part;
  }

  startDocument(root: number): void {
    this.id = root;
  }

  startElement(name: string): void {
    this.endText();
    const code = this.nextCode();
    this.expect(isElementCode(code) && this.isNamed(code, name));
    this.open.push(this.id);
  }

  attribute(name: string, value: string): void {
    if (name === 'xmlns' || name.startsWith('xmlns:')) return;
    const code = this.nextCode();
    this.expect(isAttributeCode(code) && this.isNamed(code, name) && this.hasValue(value));
  }

  endElement(): void {
    this.endText();
    this.endNode(this.open.pop() as number);
  }

  endNode(id: number): void {
    must(this.part.nodes.last(id) === this.id, 'nodes', id, 'a node holds the nodes that its XML does');
  }

  addText(text: string): void {
    if (this.open.length > 0) this.text += text;
  }

  comment(text: string): void {
    this.endText();
    this.expect(this.nextCode() === COMMENT && this.hasValue(text));
  }

  instruction(target: string, data: string): void {
    this.endText();
    const isInstruction = this.nextCode() === INSTRUCTION;
    this.expect(isInstruction && this.part.content.writtenName(this.id) === target && this.hasValue(data));
  }

  private endText(): void {
    if (this.text === '') return;
    this.expect(isTextCode(this.nextCode()) && this.hasValue(this.text));
    this.text = '';
  }

  private nextCode(): number {
    this.expect(++this.id < this.part.nodes.length);
    return this.part.nodes.code(this.id);
  }

  private expect(agrees: boolean): void {
    must(agrees, 'nodes', this.id, 'a node has the kind, name and value that its XML gives it');
  }

  private isNamed(code: number, written: string): boolean {
    const slot = code % CACHED_NAMES;
    if (this.cachedCodes[slot] !== code) {
      const { tags, levels } = this.part;
      this.cachedCodes[slot] = code;
      this.cachedNames[slot] = tags.get(levels.tag(clusterOfCode(code))).local;
    }
    const local = this.cachedNames[slot];
    return written === local || written.slice(written.indexOf(':') + 1) === local;
  }

  private hasValue(value: string): boolean {
    const { content } = this.part;
    const start = content.stringValue(this.id, PIECE_BYTES + 1);
    if (start.to - start.from <= PIECE_BYTES) return spells(start, value);
    const decoder = new StringDecoder();
    let at = 0;
    for (const piece of content.stringValuePieces(this.id)) {
      const text = decoder.write(piece);
      if (value.slice(at, at + text.length) !== text) return false;
      at += text.length;
    }
    return at === value.length && decoder.end() === '';
  }
}

/** Above this length, making a string of the bytes is faster than comparing them one at a time. */
const MAX_LOOPED_BYTES = 48;

function spells({ bytes, from, to }: Slice, value: string): boolean {
  if (to - from !== value.length || value.length > MAX_LOOPED_BYTES)
    return bytes.toString('utf8', from, to) === value;
  for (let i = 0; i < value.length; i++) {
    if (bytes[from + i] !== value.charCodeAt(i) || bytes[from + i] >= 0x80) return false;
  }
  return true;
}
