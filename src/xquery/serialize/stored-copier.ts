/*
 * Copies stored elements to the output without building them. A small one is written at once. A large one is
 * written in steps as the output is taken, and the events that follow it wait their turn.
 */

import { StringDecoder } from 'node:string_decoder';
import { GREATER_THAN } from '../../xml/characters.js';
import type { XNode } from '../model/items.js';
import type { Namespaces, QName } from '../model/names.js';
import { storedOriginal } from '../nodes/built-nodes.js';
import type { StartTag } from '../nodes/scopes.js';
import { NODES_PER_STEP, TreeWalk } from '../nodes/tree-walk.js';
import type { Writer } from './writer.js';

const MAX_NODES_AT_ONCE = 4096;
const KEEP_ALL = { preservesNamespaces: true, inheritsNamespaces: true, preservesTypes: false };

/** An event that waits. One that takes several steps gives them as an iterable. */
type Waiting = (() => void) | Iterable<void>;

export class StoredCopier implements Writer {
  private readonly writer: Writer;
  private readonly usesWrittenXml: boolean;
  private waiting: Waiting[] | undefined = undefined;

  /** Without `usesWrittenXml`, the quotes, references and CDATA sections of a document are not kept. */
  constructor(writer: Writer, usesWrittenXml: boolean) {
    this.writer = writer;
    this.usesWrittenXml = usesWrittenXml;
  }

  get isBehind(): boolean {
    return this.waiting !== undefined;
  }

  /** Writes the events that wait, and pauses after each step of a large element. */
  *catchUp(): Generator<void> {
    for (const event of this.waiting ?? []) {
      if (typeof event === 'function') event();
      else yield* event;
    }
    this.waiting = undefined;
  }

  takeWhole(element: XNode, scope: Namespaces): boolean {
    const stored = storedOriginal(element);
    if (!stored) return !this.waiting && this.writer.takeWhole(element, scope);
    if (this.waiting || stored.lastPosition() - stored.position > MAX_NODES_AT_ONCE) {
      this.waiting ??= [];
      this.waiting.push(this.copyInSteps(stored, scope));
      return true;
    }
    const pieces = this.writtenXml(stored, scope);
    if (!pieces) return this.writer.takeWhole(element, scope);
    let decoder: StringDecoder | undefined;
    for (const piece of pieces) {
      // A piece that ends a tag ends a character, and so needs no decoder.
      if (piece[piece.length - 1] !== GREATER_THAN) decoder ??= new StringDecoder();
      this.writer.raw(decoder ? decoder.write(piece) : asBuffer(piece).toString());
    }
    return true;
  }

  startElement(tag: StartTag): void {
    if (this.waiting) this.waiting.push(this.writer.startElement.bind(this.writer, tag.clone()));
    else this.writer.startElement(tag);
  }

  endElement(): void {
    if (this.waiting) this.waiting.push(this.writer.endElement.bind(this.writer));
    else this.writer.endElement();
  }

  text(text: string): void {
    if (this.waiting) this.waiting.push(this.writer.text.bind(this.writer, text));
    else this.writer.text(text);
  }

  comment(text: string): void {
    if (this.waiting) this.waiting.push(this.writer.comment.bind(this.writer, text));
    else this.writer.comment(text);
  }

  instruction(target: QName, text: string): void {
    if (this.waiting) this.waiting.push(this.writer.instruction.bind(this.writer, target, text));
    else this.writer.instruction(target, text);
  }

  raw(text: string): void {
    if (this.waiting) this.waiting.push(this.writer.raw.bind(this.writer, text));
    else this.writer.raw(text);
  }

  flush(): void {
    if (this.waiting) this.waiting.push(this.writer.flush.bind(this.writer));
    else this.writer.flush();
  }

  acceptsWrittenXml(): boolean {
    return false;
  }

  private writtenXml(stored: XNode, scope: Namespaces): Iterable<Uint8Array> | undefined {
    return this.usesWrittenXml && this.writer.acceptsWrittenXml(stored, scope)
      ? stored.writtenXml()
      : undefined;
  }

  private *copyInSteps(stored: XNode, scope: Namespaces): Generator<void> {
    const pieces = this.writtenXml(stored, scope);
    if (pieces) {
      const decoder = new StringDecoder();
      for (const piece of pieces) {
        this.writer.raw(decoder.write(piece));
        yield;
      }
    } else {
      const walk = new TreeWalk(this.writer, KEEP_ALL).begin(stored, scope);
      while (walk.advance(NODES_PER_STEP)) yield;
    }
  }
}

function asBuffer(bytes: Uint8Array): Buffer {
  return bytes instanceof Buffer ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}
