import { ByteBuffer } from '../../../xml/bytes/byte-buffer.js';
import { decodeAttribute, decodeText } from '../../../xml/decode.js';
import type { ByteRange, XmlSink } from '../../../xml/events.js';
import { MAX_ATTRIBUTES } from '../../../xml/limits.js';
import { MAX_REMEMBERED_NAMES } from '../../../xml/scan/vocabulary.js';
import type { Parsing } from '../parsing.js';

/**
 * Tag numbers are reused after this many, since the scanner has forgotten the older ones. A file can have any
 * number of names, such as rdf:_1, rdf:_2 and so on.
 */
const MAX_LIVE_TAGS = MAX_REMEMBERED_NAMES + MAX_ATTRIBUTES + 1;

export interface XmlName {
  readonly uri: string;
  readonly local: string;
  /** The name as written, with any prefix. */
  readonly name: string;
}

export interface XmlAttribute extends XmlName {
  readonly value: string;
}

export interface XmlElement extends XmlName {
  /** The attributes, not including namespace declarations. */
  readonly attributes: XmlAttribute[];
}

export interface ElementHandler {
  /** Comments and processing instructions are skipped while this is false. */
  readonly wantsMarkup: boolean;
  useLines?(currentLine: () => number): void;
  open(element: XmlElement): void;
  text(text: string): void;
  /** Receives a comment or a processing instruction, as written. */
  markup(text: string): void;
  close(): void;
}

/**
 * Turns the scanner's events into elements and strings. A value too long for an event is read from the stored
 * text.
 */
export class ElementReader implements XmlSink {
  private readonly handler: ElementHandler;
  private readonly declare: Parsing['declare'];
  private readonly tags: { uri: string; local: string }[] = [];
  private tagsGiven = 0;
  private element!: XmlElement;
  private writeUpTo!: (offset: number) => void;
  /** The stored text from the offset `keptFrom` on. Nothing before `neededFrom` will be asked for. */
  private readonly kept = new ByteBuffer();
  private keptFrom = 0;
  private neededFrom = 0;

  constructor(handler: ElementHandler, declare: Parsing['declare']) {
    this.handler = handler;
    this.declare = declare;
  }

  /** A declaration inside an XML literal is part of that value, and not a prefix of the file. */
  namespace(prefix: string, uri: string): void {
    if (!this.handler.wantsMarkup) this.declare(prefix, uri);
  }

  useStoredText(writeUpTo: (offset: number) => void): void {
    this.writeUpTo = writeUpTo;
  }

  useLines(currentLine: () => number): void {
    this.handler.useLines?.(currentLine);
  }

  write(bytes: Uint8Array): void {
    const { kept } = this;
    const unneeded = Math.min(this.neededFrom - this.keptFrom, kept.length);
    if (unneeded > 0) kept.bytes.copyWithin(0, unneeded, kept.length);
    kept.length -= unneeded;
    this.keptFrom += unneeded;
    kept.append(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), 0, bytes.length);
  }

  tagId(_kind: 'element' | 'attribute', uri: string, local: string): number {
    const tag = this.tagsGiven++ % MAX_LIVE_TAGS;
    this.tags[tag] = { uri, local };
    return tag;
  }

  startElement(tag: number, _start: number, _declaresNamespaces: boolean, name: string): void {
    const { uri, local } = this.tags[tag];
    this.element = { uri, local, name, attributes: [] };
  }

  attribute(
    tag: number,
    start: number,
    end: number,
    range: ByteRange | undefined,
    _isId: boolean,
    name: string,
  ): void {
    const { uri, local } = this.tags[tag];
    const value =
      range === undefined
        ? decodeAttribute(this.stored(start, end), 0, end - start).toString()
        : stringOf(range);
    this.element.attributes.push({ uri, local, name, value });
  }

  endAttributes(end: number): void {
    this.neededFrom = end;
    this.handler.open(this.element);
  }

  endElement(end: number): void {
    this.neededFrom = end;
    this.handler.close();
  }

  text(start: number, end: number, _verbatim: boolean, range: ByteRange | undefined): void {
    this.handler.text(
      range === undefined ? decodeText(this.stored(start, end), 0, end - start).toString() : stringOf(range),
    );
    this.neededFrom = end;
  }

  comment(start: number, end: number): void {
    if (this.handler.wantsMarkup) this.handler.markup(this.stored(start, end).toString());
    this.neededFrom = end;
  }

  instruction(start: number, end: number): void {
    this.comment(start, end);
  }

  private stored(start: number, end: number): Buffer {
    this.writeUpTo(end);
    return this.kept.bytes.subarray(start - this.keptFrom, end - this.keptFrom);
  }
}

function stringOf({ bytes, from, to }: ByteRange): string {
  return bytes.toString('utf8', from, to);
}
