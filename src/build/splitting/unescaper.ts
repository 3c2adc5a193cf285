/** Decodes a value as it was written, and notes the escapes (see tapes/content/escapes.ts) that undo that. */

import { characterAt, characterBytes, formatEscape, INSERTION } from '../../tapes/content/escapes.js';
import { FIELD_SEPARATOR } from '../../tapes/content/markup.js';
import { ByteBuffer } from '../../xml/bytes/byte-buffer.js';
import {
  AMPERSAND,
  CARRIAGE_RETURN,
  CLOSE_BRACKET,
  GREATER_THAN,
  LESS_THAN,
  LINE_FEED,
  SEMICOLON,
  SPACE,
  TAB,
} from '../../xml/characters.js';
import { decodeAttributeValueInto } from '../../xml/decode.js';

// These are the places where a value can be written. Each is a bit in the table of the bytes that need a look.
export const IN_TEXT = 1;
export const IN_ATTRIBUTE = 2;
/** This is a comment or a processing instruction, where only line ends are decoded. */
export const IN_LITERAL = 4;
const IN_CDATA = 8;
/** This bit marks the first byte of a character that the value has so far written in another way. */
const ESCAPED = 16;

const SPECIAL_BYTES: Uint8Array = new Uint8Array(256);
SPECIAL_BYTES[AMPERSAND] = IN_TEXT | IN_ATTRIBUTE;
SPECIAL_BYTES[LESS_THAN] = IN_TEXT;
SPECIAL_BYTES[CARRIAGE_RETURN] = IN_TEXT | IN_ATTRIBUTE | IN_LITERAL | IN_CDATA;
SPECIAL_BYTES[LINE_FEED] = IN_ATTRIBUTE;
SPECIAL_BYTES[TAB] = IN_ATTRIBUTE;
SPECIAL_BYTES[CLOSE_BRACKET] = IN_CDATA;

const CDATA_OPENER_BYTES = '<![CDATA['.length;
const CDATA_CLOSER_BYTES = ']]>'.length;
/** Apart from a reference, nothing that is decoded as one is longer than this. */
const LONGEST_TOKEN = CDATA_OPENER_BYTES;
/** Only this much of a value is searched to see whether an escape can hold from its start. */
const MOST_SEARCHED_BYTES = 4096;

/** Tells whether `bytes[from..to)` is its own value in that place. */
export function isVerbatim(bytes: Uint8Array, from: number, to: number, place: number): boolean {
  let found = 0;
  for (let at = from; at < to; at++) found |= SPECIAL_BYTES[bytes[at]];
  return (found & place) === 0;
}

export class Unescaper {
  /** The value so far, less what `dropValue` has dropped. */
  readonly value: ByteBuffer = new ByteBuffer();
  private droppedBytes = 0;
  private place: number = IN_TEXT;
  private readonly stops: Uint8Array = SPECIAL_BYTES.slice();
  /** How each character that has been escaped was written last. */
  private readonly spellings: Map<number, Buffer> = new Map();
  /** The escapes that hold from the start have no position, so that values of any length can share them. */
  private readonly initialEscapes: ByteBuffer = new ByteBuffer();
  private readonly laterEscapes: ByteBuffer = new ByteBuffer();
  private latestPosition = 0;
  /** The delimiters of CDATA sections since the value's last byte. */
  private readonly delimiters: ByteBuffer = new ByteBuffer();

  start(place: number): void {
    if (this.spellings.size > 0) this.stops.set(SPECIAL_BYTES);
    this.spellings.clear();
    this.place = place;
    this.value.length = 0;
    this.droppedBytes = 0;
    this.initialEscapes.length = 0;
    this.laterEscapes.length = 0;
    this.latestPosition = 0;
    this.delimiters.length = 0;
  }

  /** Forgets the value so far, which the caller has stored. */
  dropValue(): void {
    this.droppedBytes += this.value.length;
    this.value.length = 0;
  }

  /** Decodes more of the value, and returns how far it got. With `isEnd` that is `to`. */
  decode(bytes: Buffer, from: number, to: number, isEnd: boolean): number {
    const limit = isEnd ? to : to - LONGEST_TOKEN;
    this.value.reserve(to - from + LONGEST_TOKEN);
    let at = from;
    while (at < limit) {
      const next =
        (this.stops[bytes[at]] & (this.place | ESCAPED)) === 0
          ? this.copyPlain(bytes, at, limit)
          : this.takeToken(bytes, at, to);
      if (next === at) break;
      at = next;
    }
    return at;
  }

  /** Appends what follows the value's last byte, which belongs to the close of its markup. */
  writeTrailer(record: ByteBuffer): void {
    record.append(this.delimiters.bytes, 0, this.delimiters.length);
  }

  writeEscapes(record: ByteBuffer): void {
    record.append(this.initialEscapes.bytes, 0, this.initialEscapes.length);
    record.append(this.laterEscapes.bytes, 0, this.laterEscapes.length);
  }

  private copyPlain(bytes: Buffer, from: number, to: number): number {
    if (this.delimiters.length > 0) this.insertDelimiters();
    const { stops, value } = this;
    const mask = this.place | ESCAPED;
    const out = value.bytes;
    let { length } = value;
    let at = from;
    for (; at < to && (stops[bytes[at]] & mask) === 0; at++) out[length++] = bytes[at];
    value.length = length;
    return at;
  }

  /** Takes one reference, line end, delimiter or character. Returns `at` if it does not end before `to`. */
  private takeToken(bytes: Buffer, at: number, to: number): number {
    const byte = bytes[at];
    const isSpecial = (SPECIAL_BYTES[byte] & this.place) !== 0;
    if (isSpecial && byte === LESS_THAN) return this.takeDelimiter(bytes, at, CDATA_OPENER_BYTES, IN_CDATA);
    if (
      isSpecial &&
      byte === CLOSE_BRACKET &&
      bytes[at + 1] === CLOSE_BRACKET &&
      bytes[at + 2] === GREATER_THAN
    )
      return this.takeDelimiter(bytes, at, CDATA_CLOSER_BYTES, IN_TEXT);
    if (this.delimiters.length > 0) this.insertDelimiters();
    const { value } = this;
    const start = value.length;
    let end = at + 1;
    if (isSpecial && byte === AMPERSAND) {
      while (end <= to && bytes[end - 1] !== SEMICOLON) end++;
      if (end > to) return at;
      value.append(referenced, 0, decodeAttributeValueInto(bytes, at, end, referenced));
    } else if (isSpecial && byte !== CLOSE_BRACKET) {
      if (byte === CARRIAGE_RETURN && end < to && bytes[end] === LINE_FEED) end++;
      value.push(this.place === IN_ATTRIBUTE ? SPACE : LINE_FEED);
    } else {
      end = Math.min(to, at + characterBytes(byte));
      value.append(bytes, at, end);
      if (!this.spellings.has(characterAt(value.bytes, start))) return end;
    }
    this.noteSpelling(start, bytes, at, end);
    return end;
  }

  private takeDelimiter(bytes: Buffer, at: number, length: number, place: number): number {
    this.delimiters.append(bytes, at, at + length);
    this.place = place;
    return at + length;
  }

  private insertDelimiters(): void {
    this.addEscape(this.droppedBytes + this.value.length, INSERTION, this.delimiters.view());
    this.delimiters.length = 0;
  }

  /** The value's last character, which is at `start`, was written as `bytes[from..to)`. */
  private noteSpelling(start: number, bytes: Buffer, from: number, to: number): void {
    const { value } = this;
    const character = characterAt(value.bytes, start);
    const known = this.spellings.get(character);
    if (known && isSame(known, bytes, from, to)) return;
    const spelling = Buffer.from(bytes.subarray(from, to));
    this.spellings.set(character, spelling);
    this.stops[value.bytes[start]] |= ESCAPED;
    const isFirst =
      !known &&
      this.droppedBytes === 0 &&
      start <= MOST_SEARCHED_BYTES &&
      value.view().indexOf(value.bytes.subarray(start, value.length)) === start;
    this.addEscape(isFirst ? 0 : this.droppedBytes + start, character, spelling);
  }

  private addEscape(position: number, character: number, spelling: Buffer): void {
    const escapes = position === 0 ? this.initialEscapes : this.laterEscapes;
    const text = Buffer.from(formatEscape(position && position - this.latestPosition, character, spelling));
    escapes.push(FIELD_SEPARATOR);
    escapes.append(text, 0, text.length);
    if (position > 0) this.latestPosition = position;
  }
}

const referenced: Buffer = Buffer.alloc(8);

function isSame(known: Buffer, bytes: Buffer, from: number, to: number): boolean {
  if (known.length !== to - from) return false;
  for (let i = 0; i < known.length; i++) if (known[i] !== bytes[from + i]) return false;
  return true;
}
