// This module normalises attribute values (XML 1.0 §3.3.3). The result is still XML text, but needs no DTD.

import type { ByteBuffer } from '../bytes/byte-buffer.js';
import {
  AMPERSAND,
  APOSTROPHE,
  CARRIAGE_RETURN,
  LESS_THAN,
  LINE_FEED,
  QUOTE,
  SPACE,
  TAB,
} from '../characters.js';
import { decodeAttributeValue } from '../decode.js';
import type { AttributeSpan } from '../start-tag.js';
import { isEntityReference, skipReference } from '../syntax/references.js';
import { checkHeld } from './budget.js';
import type { Entity, EntityResolver } from './entities.js';
import { checkForAttribute } from './replacement-text.js';

const ESCAPED_QUOTE = Buffer.from('&quot;');
const ESCAPED_APOSTROPHE = Buffer.from('&apos;');
const ESCAPES = new Map([
  [QUOTE, ESCAPED_QUOTE],
  [APOSTROPHE, ESCAPED_APOSTROPHE],
  [AMPERSAND, Buffer.from('&amp;')],
  [LESS_THAN, Buffer.from('&lt;')],
  [TAB, Buffer.from('&#9;')],
  [LINE_FEED, Buffer.from('&#10;')],
  [CARRIAGE_RETURN, Buffer.from('&#13;')],
]);

/** Appends the well-formed value at `bytes[from..to)` with its entities replaced. `quote` delimits it. */
export function appendValue(
  out: ByteBuffer,
  bytes: Buffer,
  from: number,
  to: number,
  quote: number,
  resolver: EntityResolver,
): void {
  let done = from;
  for (let at = from; at < to; at++) {
    if (bytes[at] !== AMPERSAND || !isEntityReference(bytes, at)) continue;
    out.append(bytes, done, at);
    // Were the entity empty, a carriage return could pair with a line feed that follows it.
    if (at > done && bytes[at - 1] === CARRIAGE_RETURN) out.bytes[out.length - 1] = SPACE;
    done = skipReference(bytes, at, to);
    const entity = resolver.resolve(bytes, at, done);
    checkHeld(out.length + entity.cost, 'this tag', at);
    appendEntity(out, entity, quote, at);
  }
  out.append(bytes, done, to);
}

/** Appends an entity's text, with nested entities expanded. A fault is reported at `origin`. */
function appendEntity(out: ByteBuffer, entity: Entity, quote: number, origin: number): void {
  checkForAttribute(entity, origin);
  const { bytes, references } = entity;
  let nextReference = 0;
  for (let at = 0; at < bytes.length; ) {
    const byte = bytes[at];
    if (byte === AMPERSAND && isEntityReference(bytes, at)) {
      appendEntity(out, references[nextReference++], quote, origin);
      at = skipReference(bytes, at, bytes.length);
      continue;
    }
    if (byte === quote) {
      const escaped = quote === QUOTE ? ESCAPED_QUOTE : ESCAPED_APOSTROPHE;
      out.append(escaped, 0, escaped.length);
      checkHeld(out.length, 'this tag', origin);
    } else {
      out.push(byte === TAB || byte === LINE_FEED || byte === CARRIAGE_RETURN ? SPACE : byte);
    }
    at++;
  }
}

/** Returns false if `collapseSpaces` is sure to leave the value unchanged. */
export function mayNeedCollapsing(bytes: Buffer, { valueStart, valueEnd, verbatim }: AttributeSpan): boolean {
  if (!verbatim) return true;
  for (let at = valueStart; at < valueEnd; at++) {
    if (bytes[at] !== SPACE) continue;
    if (at === valueStart || at === valueEnd - 1 || bytes[at + 1] === SPACE) return true;
  }
  return false;
}

/** Trims the value that runs from `start` to the end of `out`, and leaves one space between its tokens. */
export function collapseSpaces(out: ByteBuffer, start: number, quote: number): void {
  const value = decodeAttributeValue(out.bytes, start, out.length);
  let length = 0;
  for (const byte of value) {
    if (byte !== SPACE || (length > 0 && value[length - 1] !== SPACE)) value[length++] = byte;
  }
  if (length > 0 && value[length - 1] === SPACE) length--;
  if (length === value.length) return;

  out.length = start;
  for (const byte of value.subarray(0, length)) {
    const escaped = ESCAPES.get(byte);
    const isOtherQuote = (byte === QUOTE || byte === APOSTROPHE) && byte !== quote;
    if (escaped === undefined || isOtherQuote) out.push(byte);
    else out.append(escaped, 0, escaped.length);
  }
}
