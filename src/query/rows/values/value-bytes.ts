/** Reads many values as UTF-8, for callers that would only turn strings back into bytes. */

import { Slice } from '../../../storage/pages/tape.js';
import { IntList } from '../../../storage/spill/int-list.js';
import { isOutside, type Stripe } from '../../../tapes/values/stripes.js';
import { type ClusterValues, EntryList } from '../../../tapes/values/values.js';
import { ByteBuffer } from '../../../xml/bytes/byte-buffer.js';
import { shifted } from '../../ids.js';
import type { Rows } from '../rows.js';
import { Workspace } from '../workspace.js';
import { type Slots, slotBytes, writeDecimals } from './decimal-slots.js';

/** A value may be copied a word at a time, so the text has this many spare bytes at its end. */
const WORD_BYTES = 4;

const entryList: EntryList = new EntryList();
const numberCodes: Float64Array = new Float64Array(1024);
const narrowCodes: Workspace = new Workspace();

/**
 * The values of some rows of one cluster. Value `i` is `bytes[from[i]..to[i])`, and equal ones may share bytes.
 * A value that the values tape does not have is given as empty, so an empty one must be read in another way.
 */
export class ValueBytes implements Slots {
  from: Int32Array = new Int32Array(0);
  to: Int32Array = new Int32Array(0);
  view: DataView = new DataView(new ArrayBuffer(0));
  /** Whether every value is a plain decimal number. */
  isNumeric = true;
  private readonly text: ByteBuffer = new ByteBuffer();

  get bytes(): Buffer {
    return this.text.bytes;
  }

  /** Replaces the values. Their memory is used again, because fresh memory costs more than a pass over it. */
  read(column: ClusterValues, rows: Rows): this {
    if (rows.count > this.from.length) {
      this.from = new Int32Array(rows.count);
      this.to = new Int32Array(rows.count);
    }
    this.text.length = 0;
    this.isNumeric = true;
    for (let rest = rows; rest.count > 0; ) {
      const stripe = column.stripeAt(rest.from);
      const inStripe = rest.between(stripe.from, stripe.to);
      const first = rows.count - rest.count;
      if (stripe.encoding === 'numbers') this.readNumbers(column, stripe, inStripe, first);
      else if (stripe.encoding === 'plain') this.readPlain(column, stripe, inStripe, first);
      else this.readDictionary(column, stripe, inStripe, first);
      if (stripe.entries > 0) this.isNumeric = false;
      if (stripe.outside > 0) this.emptyOutside(first, first + inStripe.count);
      rest = rest.between(stripe.to, rest.to);
    }
    this.reserve(WORD_BYTES);
    return this;
  }

  private reserve(count: number): void {
    this.text.reserve(count);
    const { buffer, byteOffset, length } = this.text.bytes;
    this.view = new DataView(buffer, byteOffset, length);
  }

  private readNumbers(column: ClusterValues, stripe: Stripe, rows: Rows, first: number): void {
    const { text, from, to } = this;
    const value = new Slice();
    for (let done = 0; done < rows.count; done += numberCodes.length) {
      const some = rows.slice(done, done + numberCodes.length);
      const codes = readCodes(column, stripe, some);
      const others = new IntList();
      for (let i = 0; stripe.entries > 0 && i < codes.length; i++) {
        if (codes[i] < stripe.span) continue;
        others.push(i);
        codes[i] = 0;
      }
      this.reserve(codes.length * slotBytes(stripe));
      writeDecimals(stripe, codes, this, first + done, text.length);
      text.length += codes.length * slotBytes(stripe);
      for (const index of others.view()) {
        column.read(some.at(index), value);
        from[first + done + index] = text.length;
        text.append(value.bytes, value.from, value.to);
        to[first + done + index] = text.length;
      }
    }
  }

  private readPlain(column: ClusterValues, stripe: Stripe, rows: Rows, first: number): void {
    if (rows.list) column.gatherEntries(stripe, shifted(rows.list, -stripe.from) as Int32Array, entryList);
    else column.loadEntries(stripe, rows.from - stripe.from, rows.to - stripe.from, entryList);
    const { from, to } = this;
    const { offsets } = entryList;
    const origin = this.keepEntries(rows.count);
    for (let i = 0; i < rows.count; i++) {
      from[first + i] = origin + offsets[i];
      to[first + i] = origin + offsets[i + 1];
    }
  }

  private readDictionary(column: ClusterValues, stripe: Stripe, rows: Rows, first: number): void {
    const codes = rows.read(column.codes, narrowCodes);
    // An entry that is in use has 1 more than its index in `used` here.
    const places = new Int32Array(stripe.entries);
    const used = new IntList();
    for (let i = 0; i < codes.length; i++) {
      if (codes[i] >>> 0 >= places.length)
        throw column.damaged(`the code of row ${rows.at(i)} is out of range`);
      if (places[codes[i]] !== 0) continue;
      used.push(codes[i]);
      places[codes[i]] = used.length;
    }
    column.gatherEntries(stripe, used.view(), entryList);
    const { from, to } = this;
    const { offsets } = entryList;
    const origin = this.keepEntries(used.length);
    for (let i = 0; i < codes.length; i++) {
      from[first + i] = origin + offsets[places[codes[i]] - 1];
      to[first + i] = origin + offsets[places[codes[i]]];
    }
  }

  /** Appends the first `count` entries that were just loaded, and returns where they start. */
  private keepEntries(count: number): number {
    const origin = this.text.length;
    this.text.append(entryList.bytes, 0, entryList.offsets[count]);
    return origin;
  }

  private emptyOutside(start: number, end: number): void {
    const { text, from, to } = this;
    for (let i = start; i < end; i++) if (isOutside(text.bytes, from[i], to[i])) to[i] = from[i];
  }
}

/** Codes that fit in 31 bits are unpacked a group at a time, which is quicker than one by one. */
function readCodes(column: ClusterValues, stripe: Stripe, rows: Rows): Float64Array {
  const codes = numberCodes.subarray(0, rows.count);
  if (stripe.span + stripe.entries < 2 ** 31) codes.set(rows.read(column.codes, narrowCodes));
  else column.codes.gatherExact(rows.toArray(), codes);
  return codes;
}
