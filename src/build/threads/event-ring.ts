/*
 * Carries a scanner's events from one thread to another, a batch at a time, through a ring of slots in shared
 * memory. The events arrive exactly as the scanner made them, but without values or written names, which a
 * builder takes from the stored text.
 */

import { tagKey } from '../../tapes/tags.js';
import type { XmlSink } from '../../xml/events.js';
import type { Repair } from '../../xml/recover/repair.js';
import { checkDepth } from '../limits.js';

const SLOTS = 4;
const SLOT_BYTES = 1 << 19;
const SLOT_NUMBERS = 1 << 17;

// An event is three numbers: its kind with a flag and a tag above it, and the two ends of its region.
const EVENT_NUMBERS = 3;
const KIND_MASK = 7;
const FLAG = 8;
const TAG_SHIFT = 4;
/** The region of this kind is in the slot's bytes. */
const WRITE = 0;
const START = 1;
const END = 2;
const ATTRIBUTE = 3;
const TEXT = 4;
const COMMENT = 5;
const INSTRUCTION = 6;
const NEXT_DOCUMENT = 7;

export interface EventRing {
  readonly numbers: Float64Array;
  readonly bytes: Uint8Array;
  /** Its one word counts the batches that the receiver has finished with. */
  readonly taken: Int32Array;
}

/** The message that announces a full slot. */
export interface EventBatch {
  readonly slot: number;
  readonly length: number;
  /** The names that were first seen in this batch. The sender numbers names in that order. */
  readonly names: Parameters<XmlSink['tagId']>[];
  readonly bytesRead: number;
  readonly repairs: Repair[];
}

export function newEventRing(): EventRing {
  return {
    numbers: new Float64Array(new SharedArrayBuffer(SLOTS * SLOT_NUMBERS * 8)),
    bytes: new Uint8Array(new SharedArrayBuffer(SLOTS * SLOT_BYTES)),
    taken: new Int32Array(new SharedArrayBuffer(4)),
  };
}

/** The sink on the scanner's thread. It blocks that thread while the ring is full. */
export class EventSender implements XmlSink {
  readonly ignoresValues = true;
  /** These go with the next batch. */
  bytesRead = 0;
  repairs: Repair[] = [];
  private names: EventBatch['names'] = [];

  private readonly ring: EventRing;
  private readonly send: (batch: EventBatch) => void;
  private sent = 0;
  /** A scanner with many names forgets them and asks again, so numbering each request would have no bound. */
  private readonly tagIds: Map<string, number> = new Map();
  private depth = 0;
  /** These are indexes in the ring's arrays: where the next event and byte go, and where the slot ends. */
  private nextNumber = 0;
  private numbersEnd: number = SLOT_NUMBERS;
  private nextByte = 0;
  private bytesEnd: number = SLOT_BYTES;

  constructor(ring: EventRing, send: (batch: EventBatch) => void) {
    this.ring = ring;
    this.send = send;
  }

  write(bytes: Uint8Array): void {
    for (let from = 0; from < bytes.length; from += SLOT_BYTES) {
      const piece = bytes.subarray(from, from + SLOT_BYTES);
      if (this.nextByte + piece.length > this.bytesEnd) this.flush();
      const start = this.nextByte;
      this.ring.bytes.set(piece, start);
      this.nextByte += piece.length;
      this.add(WRITE, start, this.nextByte);
    }
  }

  tagId(...name: Parameters<XmlSink['tagId']>): number {
    const key = tagKey(...name);
    const known = this.tagIds.get(key);
    if (known !== undefined) return known;
    this.names.push(name);
    this.tagIds.set(key, this.tagIds.size);
    return this.tagIds.size - 1;
  }

  startElement(tag: number, start: number, declaresNamespaces: boolean): void {
    // The receiver checks this too, but only here does the error get its line and column.
    checkDepth(++this.depth);
    this.add(START | (declaresNamespaces ? FLAG : 0) | (tag << TAG_SHIFT), start, 0);
  }

  attribute(tag: number, start: number, end: number, _value: unknown, isId: boolean): void {
    this.add(ATTRIBUTE | (isId ? FLAG : 0) | (tag << TAG_SHIFT), start, end);
  }

  endElement(end: number): void {
    this.depth--;
    this.add(END, 0, end);
  }

  text(start: number, end: number, verbatim: boolean): void {
    this.add(verbatim ? TEXT | FLAG : TEXT, start, end);
  }

  comment(start: number, end: number): void {
    this.add(COMMENT, start, end);
  }

  instruction(start: number, end: number): void {
    this.add(INSTRUCTION, start, end);
  }

  nextDocument(): void {
    this.add(NEXT_DOCUMENT, 0, 0);
  }

  /** Sends the current slot, and waits until the next is free. */
  flush(): void {
    const { names, bytesRead, repairs } = this;
    const length = this.nextNumber - (this.numbersEnd - SLOT_NUMBERS);
    this.send({ slot: this.sent++ % SLOTS, length, names, bytesRead, repairs });
    this.names = [];
    this.bytesRead = 0;
    this.repairs = [];
    // The notice of an earlier batch can come late, and end a wait while the ring is still full.
    const { taken } = this.ring;
    while (Atomics.load(taken, 0) === this.sent - SLOTS) Atomics.wait(taken, 0, this.sent - SLOTS);
    this.nextNumber = (this.sent % SLOTS) * SLOT_NUMBERS;
    this.numbersEnd = this.nextNumber + SLOT_NUMBERS;
    this.nextByte = (this.sent % SLOTS) * SLOT_BYTES;
    this.bytesEnd = this.nextByte + SLOT_BYTES;
  }

  private add(head: number, from: number, to: number): void {
    const { numbers } = this.ring;
    const at = this.nextNumber;
    numbers[at] = head;
    numbers[at + 1] = from;
    numbers[at + 2] = to;
    this.nextNumber = at + EVENT_NUMBERS;
    if (this.nextNumber + EVENT_NUMBERS > this.numbersEnd) this.flush();
  }
}

/** Gives the batches of one sender to a sink. */
export class EventReceiver {
  private readonly ring: EventRing;
  private readonly sink: XmlSink;
  /** For each of the sender's tags, the sink's. */
  private readonly tags: number[] = [];

  constructor(ring: EventRing, sink: XmlSink) {
    this.ring = ring;
    this.sink = sink;
  }

  take({ slot, length, names }: EventBatch): void {
    const { ring, sink, tags } = this;
    const { numbers } = ring;
    for (const name of names) tags.push(sink.tagId(...name));
    for (let at = slot * SLOT_NUMBERS, end = at + length; at < end; at += EVENT_NUMBERS) {
      const head = numbers[at] | 0;
      const from = numbers[at + 1];
      const to = numbers[at + 2];
      const kind = head & KIND_MASK;
      const isFlagged = (head & FLAG) !== 0;
      if (kind === START || kind === ATTRIBUTE) {
        const tag = tags[head >> TAG_SHIFT];
        if (kind === START) sink.startElement(tag, from, isFlagged);
        else sink.attribute(tag, from, to, undefined, isFlagged);
      } else if (kind === TEXT) sink.text(from, to, isFlagged, undefined);
      else if (kind === END) sink.endElement(to);
      else if (kind === WRITE) sink.write(ring.bytes.subarray(from, to));
      else if (kind === COMMENT) sink.comment(from, to);
      else if (kind === INSTRUCTION) sink.instruction(from, to);
      else sink.nextDocument?.();
    }
    Atomics.add(ring.taken, 0, 1);
    Atomics.notify(ring.taken, 0);
  }
}
