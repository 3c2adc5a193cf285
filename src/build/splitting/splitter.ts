import { IntList } from '../../storage/spill/int-list.js';
import { endsName } from '../../tapes/content/content.js';
import { FIELD_SEPARATOR } from '../../tapes/content/markup.js';
import { COMMENT, INSTRUCTION, TEXT } from '../../tapes/nodes.js';
import type { TagKind } from '../../tapes/tags.js';
import { ByteBuffer } from '../../xml/bytes/byte-buffer.js';
import { APOSTROPHE, GREATER_THAN, hasAt, LESS_THAN, QUOTE } from '../../xml/characters.js';
import type { ByteRange, XmlSink } from '../../xml/events.js';
import { isXmlSpace } from '../../xpath/number.js';
import { checkDepth, pastLimit } from '../limits.js';
import type { PartBuilder } from '../part-builder.js';
import { IN_ATTRIBUTE, IN_LITERAL, IN_TEXT, isVerbatim, Unescaper } from './unescaper.js';

// These kinds of event join TEXT, COMMENT and INSTRUCTION, which are node codes.
const ESCAPED_TEXT = 4;
const START = 5;
const END = 6;
const ATTRIBUTE = 7;
/** This is added to the kind of an element that declares a namespace, or of an attribute of type ID. */
const MARKED = 8;

// These are the fields of a waiting event.
const KIND = 0;
const TAG = 1;
const FROM = 2;
const TO = 3;
const EVENT_FIELDS = 4;

/** A text node that has reached this size is stored as it comes, and not held until its end. */
const LONG_TEXT_BYTES = 1 << 20;
const MAX_HELD_BYTES = 2 ** 29;
const CDATA_OPENER: Buffer = Buffer.from('<![CDATA[');
const EMPTY_CDATA: Buffer = Buffer.from('<![CDATA[]]>');

const NO_RECORD = -1;
const USUAL_ATTRIBUTES = 256;
const USUAL_START_BYTES = 128;
const MISSES_BEFORE_LEARNING = 32;

/** How an attribute is usually written, so that one comparison finds its record. */
interface UsualAttribute {
  /** The lead and the open, such as ` id="`. The close is the same quote. */
  start: Buffer;
  leadBytes: number;
  record: number;
  missesLeft: number;
}

/**
 * Splits each node of a document into its markup (see tapes/content/markup.ts) and its decoded value, and gives
 * both to a builder. Events may come before the bytes that they describe, so they wait for `write`.
 */
export class Splitter implements XmlSink {
  readonly ignoresValues: boolean = true;
  private readonly builder: PartBuilder;
  private readonly unescaper: Unescaper = new Unescaper();
  /** The bytes that have been written and not yet split. Those before the index `taken` have been. */
  private readonly held: ByteBuffer = new ByteBuffer();
  private taken = 0;
  /** The offset in the document of the first held byte. */
  private heldOffset = 0;
  private events: Float64Array = new Float64Array(EVENT_FIELDS * 256);
  private eventsEnd = 0;
  private depth = 0;
  /** Whether the latest event is inside a start tag. */
  private isInStartTag = false;
  /** A stack of markup records: those of the open elements as far as their close, and then the current one. */
  private readonly records: ByteBuffer = new ByteBuffer();
  private readonly recordStarts: IntList = new IntList();
  /** Whether the start of a long text node has been stored, and its record begun. */
  private isInLongText = false;
  private readonly value: ByteRange = { bytes: this.held.bytes, from: 0, to: 0 };
  /** The records of verbatim text, by the length of its lead, and of verbatim attributes, by their tag. */
  private readonly usualTexts: Int32Array = new Int32Array(2).fill(NO_RECORD);
  private readonly usualAttributes: UsualAttribute[] = Array.from({ length: USUAL_ATTRIBUTES }, () => ({
    start: EMPTY_CDATA,
    leadBytes: -1,
    record: NO_RECORD,
    missesLeft: 0,
  }));

  constructor(builder: PartBuilder) {
    this.builder = builder;
  }

  startDocument(name: string): void {
    this.heldOffset = 0;
    this.builder.startDocument(name);
    this.startRecord(0, 0);
  }

  endDocument(): void {
    this.takeEvents();
    const { length } = this.held;
    this.records.append(this.held.bytes, this.taken, length);
    this.builder.endDocument(this.endRecord(), this.heldOffset + length);
    this.held.length = 0;
    this.taken = 0;
  }

  write(bytes: Uint8Array): void {
    if (this.held.length + bytes.length > MAX_HELD_BYTES)
      throw pastLimit(MAX_HELD_BYTES, 'bytes between two nodes');
    this.held.append(bytes, 0, bytes.length);
    this.takeEvents();
    if (this.eventsEnd === 0 && this.depth > 0 && this.held.length - this.taken > LONG_TEXT_BYTES)
      this.takeStartOfText();
    this.dropTaken();
  }

  tagId(kind: TagKind, uri: string, localName: string): number {
    return this.builder.tagId(kind, uri, localName);
  }

  startElement(tag: number, start: number, declaresNamespaces: boolean): void {
    checkDepth(++this.depth);
    this.addEvent(declaresNamespaces ? START + MARKED : START, tag, start, start);
  }

  attribute(tag: number, start: number, end: number, _value: unknown, isId: boolean): void {
    this.addEvent(isId ? ATTRIBUTE + MARKED : ATTRIBUTE, tag, start, end);
  }

  endElement(end: number): void {
    this.depth--;
    this.addEvent(END, 0, end, end);
  }

  text(start: number, end: number, verbatim: boolean): void {
    this.addEvent(verbatim ? TEXT : ESCAPED_TEXT, 0, start, end);
  }

  comment(start: number, end: number): void {
    this.addEvent(COMMENT, 0, start, end);
  }

  instruction(start: number, end: number): void {
    this.addEvent(INSTRUCTION, 0, start, end);
  }

  private addEvent(kind: number, tag: number, from: number, to: number): void {
    const at = this.eventsEnd;
    if (at === this.events.length) {
      const larger = new Float64Array(at * 2);
      larger.set(this.events);
      this.events = larger;
    }
    const { events } = this;
    events[at + KIND] = kind;
    events[at + TAG] = tag;
    events[at + FROM] = from;
    events[at + TO] = to;
    this.eventsEnd = at + EVENT_FIELDS;
  }

  /** Takes the waiting events whose bytes have been written. */
  private takeEvents(): void {
    const { events, eventsEnd, heldOffset } = this;
    const written = heldOffset + this.held.length;
    let at = 0;
    for (; at < eventsEnd && events[at + TO] <= written; at += EVENT_FIELDS) {
      const kind = events[at + KIND] | 0;
      const from = Math.max(events[at + FROM] - heldOffset, -1) | 0;
      const to = (events[at + TO] - heldOffset) | 0;
      if (!this.takeEvent(kind & ~MARKED, events[at + TAG] | 0, kind >= MARKED, from, to)) break;
    }
    events.copyWithin(0, at, eventsEnd);
    this.eventsEnd -= at;
  }

  /** Returns false, and does nothing, for a start tag whose name has not all been written. */
  private takeEvent(kind: number, tag: number, isMarked: boolean, from: number, to: number): boolean {
    const { builder, held } = this;
    if (kind === START) {
      let nameEnd = from + 1;
      while (nameEnd < held.length && !endsName(held.bytes[nameEnd])) nameEnd++;
      if (nameEnd >= held.length) return false;
      this.startRecord(from, nameEnd);
      builder.startElement(tag, isMarked);
    } else if (kind === END) {
      this.records.append(held.bytes, this.taken, to);
      this.taken = to;
      builder.endElement(this.endRecord());
    } else if (kind === ATTRIBUTE) {
      builder.attribute(tag, isMarked, this.takeAttribute(tag, from, to), this.value);
    } else if (kind === TEXT && !this.isInLongText) {
      builder.leaf(TEXT, this.takeVerbatimText(from, to), this.value);
    } else if (kind === COMMENT || kind === INSTRUCTION) {
      const valueEnd = to - (kind === COMMENT ? '-->' : '?>').length;
      this.startRecord(from, kind === COMMENT ? from + '<!--'.length : this.instructionData(from, valueEnd));
      builder.leaf(kind, this.takeValue(IN_LITERAL, valueEnd, to), this.value);
    } else {
      if (!this.isInLongText) this.startRecord(from, from);
      builder.leaf(TEXT, this.takeValue(IN_TEXT, to, to), this.value);
    }
    this.isInStartTag = kind === START || kind === ATTRIBUTE;
    return true;
  }

  /** Sets `value`, and returns the number of the attribute's record. */
  private takeAttribute(tag: number, from: number, to: number): number {
    const { bytes } = this.held;
    const { taken } = this;
    const usual = this.usualAttributes[tag & (USUAL_ATTRIBUTES - 1)];
    const isUsual = usual.leadBytes === from - taken && hasAt(bytes, taken, usual.start);
    if (isUsual && isVerbatim(bytes, taken + usual.start.length, to - 1, IN_ATTRIBUTE)) {
      this.setValue(taken + usual.start.length, to - 1, to);
      return usual.record;
    }
    let quote = from;
    while (quote < to - 1 && bytes[quote] !== bytes[to - 1]) quote++;
    this.startRecord(from, quote + 1);
    const record = this.takeValue(IN_ATTRIBUTE, to - 1, to);
    // An attribute that is written in several ways, or shares its place with another, is not learnt every time.
    if (
      !isUsual &&
      --usual.missesLeft <= 0 &&
      this.value.bytes === bytes &&
      quote - taken < USUAL_START_BYTES
    ) {
      usual.start = Buffer.from(bytes.subarray(taken, quote + 1));
      usual.leadBytes = from - taken;
      usual.record = record;
      usual.missesLeft = MISSES_BEFORE_LEARNING;
    }
    return record;
  }

  /** Sets `value`, and returns the number of the text's record. Its lead is nearly always nothing or `>`. */
  private takeVerbatimText(from: number, to: number): number {
    const leadBytes = from - this.taken;
    const isUsual = leadBytes === 0 || (leadBytes === 1 && this.held.bytes[this.taken] === GREATER_THAN);
    let record = isUsual ? this.usualTexts[leadBytes] : NO_RECORD;
    if (record === NO_RECORD) {
      this.startRecord(from, from);
      record = this.endRecord();
      if (isUsual) this.usualTexts[leadBytes] = record;
    }
    this.setValue(from, to, to);
    return record;
  }

  /** Takes the bytes up to `to`, of which some are the value as they stand. */
  private setValue(valueStart: number, valueEnd: number, to: number): void {
    const { value } = this;
    if (value.bytes !== this.held.bytes) value.bytes = this.held.bytes;
    value.from = valueStart;
    value.to = valueEnd;
    this.taken = to;
  }

  /** Begins a record with its lead, which ends at `from`, and its open, which ends at `openEnd`. */
  private startRecord(from: number, openEnd: number): void {
    const { records } = this;
    const { bytes } = this.held;
    this.recordStarts.push(records.length);
    records.append(bytes, this.taken, from);
    records.push(FIELD_SEPARATOR);
    records.append(bytes, from, openEnd);
    records.push(FIELD_SEPARATOR);
    this.taken = openEnd;
  }

  /** Takes the top record off the stack, and returns its number. */
  private endRecord(): number {
    const { records } = this;
    const start = this.recordStarts.pop();
    const number = this.builder.markupRecord(records.bytes, start, records.length);
    records.length = start;
    return number;
  }

  /** Sets `value` from the bytes up to `valueEnd`, ends the record with those up to `to`, and returns its number. */
  private takeValue(place: number, valueEnd: number, to: number): number {
    const { records, unescaper, value, taken } = this;
    const { bytes } = this.held;
    this.taken = to;
    if (!this.isInLongText && isVerbatim(bytes, taken, valueEnd, place)) {
      this.setValue(taken, valueEnd, to);
      records.append(bytes, valueEnd, to);
      return this.endRecord();
    }
    if (!this.isInLongText) unescaper.start(place);
    this.isInLongText = false;
    unescaper.decode(bytes, taken, valueEnd, true);
    value.bytes = unescaper.value.bytes;
    value.from = 0;
    value.to = unescaper.value.length;
    unescaper.writeTrailer(records);
    records.append(bytes, valueEnd, to);
    unescaper.writeEscapes(records);
    return this.endRecord();
  }

  /** Finds where the data of the processing instruction at `from` starts. */
  private instructionData(from: number, dataEnd: number): number {
    const { bytes } = this.held;
    let at = from + '<?'.length;
    while (at < dataEnd && !isXmlSpace(bytes[at])) at++;
    while (at < dataEnd && isXmlSpace(bytes[at])) at++;
    return at;
  }

  /** No event waits, so the held bytes are the start of one unfinished node. If it is text, they are stored. */
  private takeStartOfText(): void {
    const { unescaper } = this;
    const bytes = this.held.view();
    if (!this.isInLongText) {
      const from = this.isInStartTag ? startTagEnd(bytes, this.taken) : this.taken;
      // Empty CDATA sections alone make no text node, so they may still turn out to be the lead of another node.
      let first = from;
      while (hasAt(bytes, first, EMPTY_CDATA)) first += EMPTY_CDATA.length;
      if (first >= bytes.length || (bytes[first] === LESS_THAN && !hasAt(bytes, first, CDATA_OPENER))) return;
      unescaper.start(IN_TEXT);
      const end = unescaper.decode(bytes, from, bytes.length, false);
      if (unescaper.value.length === 0) return;
      this.startRecord(from, from);
      this.isInLongText = true;
      this.taken = end;
    } else {
      this.taken = unescaper.decode(bytes, this.taken, bytes.length, false);
    }
    this.builder.startOfValue(unescaper.value.bytes, 0, unescaper.value.length);
    unescaper.dropValue();
  }

  private dropTaken(): void {
    const { held, taken } = this;
    if (taken === 0) return;
    held.bytes.copyWithin(0, taken, held.length);
    held.length -= taken;
    this.heldOffset += taken;
    this.taken = 0;
  }
}

/** Finds the index past the `>` of a start tag. Only namespace declarations can still come between. */
function startTagEnd(bytes: Buffer, from: number): number {
  let at = from;
  while (at < bytes.length && bytes[at] !== GREATER_THAN) {
    const isQuote = bytes[at] === QUOTE || bytes[at] === APOSTROPHE;
    at = isQuote ? bytes.indexOf(bytes[at], at + 1) + 1 || bytes.length : at + 1;
  }
  return at + 1;
}
