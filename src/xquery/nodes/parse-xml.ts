/** Builds a tree from XML text with the project's scanner, which is given no folder and so reads no file. */

import { StringDecoder } from 'node:string_decoder';
import { ByteBuffer } from '../../xml/bytes/byte-buffer.js';
import { decodeAttribute, decodeText, normalizeLineEnds } from '../../xml/decode.js';
import type { Dtd } from '../../xml/dtd/dtd.js';
import type { XmlSink } from '../../xml/events.js';
import { Fault, NO_DTD_ADVICE } from '../../xml/fault.js';
import { Scanner } from '../../xml/scan/scanner.js';
import { namespaceDeclarations } from '../../xml/start-tag.js';
import { collapseSpace } from '../atomic/lexical.js';
import { failure } from '../model/errors.js';
import type { XNode } from '../model/items.js';
import { type Namespaces, QName } from '../model/names.js';
import type { StaticContext } from '../model/static-context.js';
import { isXmlId } from './built-nodes.js';
import type { Ticker } from './content-rules.js';
import { inherit, NO_NAMESPACES, StartTag } from './scopes.js';
import { GrowingTree } from './tree-builder.js';

const PIECE_LENGTH = 1 << 16;
/** The declaration of an external entity needs an encoding, and cannot say `standalone`. */
const TEXT_DECLARATION =
  /^<\?xml(\s+version\s*=\s*("1\.\d+"|'1\.\d+'))?\s+encoding\s*=\s*("[A-Za-z][\w.-]*"|'[A-Za-z][\w.-]*')\s*\?>/;
const WRAPPER = '<fragment>';
const parsedDtds = new WeakMap<XNode, Dtd>();

export function parseDocument(text: string, statics: StaticContext, guard: Ticker): XNode {
  return parse(text.replace(/^\ufeff/, ''), false, statics, guard);
}

/** Parses any content that an element could have. */
export function parseFragment(text: string, statics: StaticContext, guard: Ticker): XNode {
  const content = text.replace(/^\ufeff/, '').replace(TEXT_DECLARATION, '');
  return parse(`${WRAPPER}${content}</fragment>`, true, statics, guard);
}

function parse(text: string, isWrapped: boolean, statics: StaticContext, guard: Ticker): XNode {
  const sink = new TreeSink(new GrowingTree('document', statics), isWrapped);
  const scanner = scannerFor(sink);
  const bytes = Buffer.from(text);
  try {
    for (let from = 0, to = 0; from < bytes.length; from = to) {
      to = Math.min(from + PIECE_LENGTH, bytes.length);
      while ((bytes[to] & 0xc0) === 0x80) to++;
      guard.tick(to - from);
      scanner.push(bytes.subarray(from, to));
    }
    scanner.end();
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    const { line, column } = scanner.stopAt(error.at);
    const place = `line ${line}, column ${isWrapped && line === 1 ? column - WRAPPER.length : column}`;
    throw failure(
      'FODC0006',
      `the text is not well-formed XML at its ${place}: ${error.message.replace(NO_DTD_ADVICE, '')}`,
    );
  }
  const document = sink.tree.finish();
  if (scanner.dtd.attributeLists.size > 0) parsedDtds.set(document, scanner.dtd);
  return document;
}

function scannerFor(sink: XmlSink): Scanner {
  return new Scanner(sink, { documentPath: undefined, dtd: undefined, cache: new Map() });
}

/** Gives the internal subset of a parsed or a stored document's DTD. That of a stored one is scanned again. */
export function dtdOf(document: XNode): Dtd | undefined {
  const pieces = document.writtenDocument();
  if (!pieces) return parsedDtds.get(document);
  let hasRoot = false;
  const ignore = (): void => {};
  const scanner = scannerFor({
    ignoresValues: true,
    tagId: () => 0,
    startElement: () => {
      hasRoot = true;
    },
    write: ignore,
    attribute: ignore,
    endElement: ignore,
    text: ignore,
    comment: ignore,
    instruction: ignore,
  });
  const decoder = new StringDecoder();
  try {
    for (const piece of pieces) {
      scanner.push(Buffer.from(decoder.write(piece)));
      if (hasRoot) break;
    }
    scanner.catchUp();
  } catch (error) {
    // A store that was built without its DTDs may hold one that cannot be read.
    if (error instanceof Fault) return undefined;
    throw error;
  }
  return scanner.dtd;
}

/** Passes the scanner's events to a tree. The events give offsets into the stored text, which is kept here. */
class TreeSink implements XmlSink {
  readonly ignoresValues = true;
  readonly tree: GrowingTree;
  private readonly isWrapped: boolean;
  private readonly stored = new ByteBuffer();
  private writeUpTo: (offset: number) => void = () => {};
  private readonly names: QName[] = [];
  private readonly scopes: Namespaces[] = [NO_NAMESPACES];
  private readonly tag = new StartTag();
  /** Where the current start tag begins, if it declares namespaces. */
  private declaringStart: number | undefined = undefined;

  /** If the text `isWrapped`, its outermost element is left out of the tree. */
  constructor(tree: GrowingTree, isWrapped: boolean) {
    this.tree = tree;
    this.isWrapped = isWrapped;
  }

  write(bytes: Uint8Array): void {
    this.stored.append(bytes, 0, bytes.length);
  }

  useStoredText(writeUpTo: (offset: number) => void): void {
    this.writeUpTo = writeUpTo;
  }

  tagId(_kind: string, uri: string, localName: string): number {
    return this.names.push(new QName(uri, localName)) - 1;
  }

  startElement(tag: number, start: number, declaresNamespaces: boolean, qualifiedName = ''): void {
    this.tag.reset(this.nameOf(tag, qualifiedName), false);
    this.declaringStart = declaresNamespaces ? start : undefined;
  }

  attribute(
    tag: number,
    start: number,
    end: number,
    _value: unknown,
    isId: boolean,
    qualifiedName = '',
  ): void {
    const name = this.nameOf(tag, qualifiedName);
    const value = decodeAttribute(this.region(start, end), 0, end - start).toString();
    this.tag.add(name, isXmlId(name) ? collapseSpace(value) : value, isId);
  }

  endAttributes(end: number): void {
    const { tag, scopes, declaringStart } = this;
    const own =
      declaringStart === undefined
        ? NO_NAMESPACES
        : new Map(namespaceDeclarations(this.region(declaringStart, end)));
    tag.scope = inherit(scopes[scopes.length - 1], own, tag.name);
    if (!this.isWrapped || scopes.length > 1) this.tree.startElement(tag);
    scopes.push(tag.scope);
  }

  endElement(): void {
    this.scopes.pop();
    if (!this.isWrapped || this.scopes.length > 1) this.tree.endElement();
  }

  text(start: number, end: number, verbatim: boolean): void {
    const bytes = this.region(start, end);
    this.tree.text((verbatim ? bytes : decodeText(bytes, 0, bytes.length)).toString());
  }

  comment(start: number, end: number): void {
    this.tree.comment(this.markup(start, end).slice('<!--'.length, -'-->'.length));
  }

  instruction(start: number, end: number): void {
    const inside = this.markup(start, end).slice('<?'.length, -'?>'.length);
    const [head, target] = /^([^ \t\n]+)[ \t\n]*/.exec(inside) as RegExpExecArray;
    this.tree.instruction(new QName('', target), inside.slice(head.length));
  }

  private nameOf(tag: number, qualifiedName: string): QName {
    const name = this.names[tag];
    const colon = qualifiedName.indexOf(':');
    return colon < 0 ? name : new QName(name.uri, name.local, qualifiedName.slice(0, colon));
  }

  private region(start: number, end: number): Buffer {
    if (this.stored.length < end) this.writeUpTo(end);
    return this.stored.bytes.subarray(start, end);
  }

  private markup(start: number, end: number): string {
    return normalizeLineEnds(this.region(start, end)).toString();
  }
}
