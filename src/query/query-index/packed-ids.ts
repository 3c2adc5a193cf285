/*
 * A node-set in about two bytes an id: a series of runs, each of ids that share all but their low 16 bits.
 *
 *   u16  only in a wide run, whose ids are 2^31 or more: 0x8000 plus bits 32 to 46
 *   u16  bits 16 to 31
 *   u16  the number of ids, less one
 *   u16  the low bits of each id
 *
 * A denser code would take longer to unpack than a path takes to evaluate.
 */
import { lowerBound } from '../../support/lower-bound.js';
import { type Ids, MAX_NARROW_ID } from '../ids.js';

export type PackedIds = Uint16Array;

const RUN_HEADER = 2;
const RUN_SPAN = 2 ** 16;
const WIDE = 0x8000;
/** For at least this many ids, it is faster to allocate memory without zeroing it. */
const MANY_IDS = 4096;

function arrayToFill(count: number): Int32Array {
  return count < MANY_IDS ? new Int32Array(count) : new Int32Array(Buffer.allocUnsafeSlow(count * 4).buffer);
}

export function copyIds(ids: Int32Array, count: number = ids.length): Int32Array {
  if (count < MANY_IDS) return ids.slice(0, count);
  const copy = arrayToFill(count);
  copy.set(ids.subarray(0, count));
  return copy;
}

/** The ids must be integers. */
export function packIds(ids: Ids): PackedIds {
  const ends: number[] = [];
  let wideRuns = 0;
  for (let from = 0; from < ids.length; from = ends[ends.length - 1]) {
    ends.push(lowerBound(ids, (Math.floor(ids[from] / RUN_SPAN) + 1) * RUN_SPAN, from));
    if (ids[from] > MAX_NARROW_ID) wideRuns++;
  }
  const packed = new Uint16Array(ids.length + ends.length * RUN_HEADER + wideRuns);
  let from = 0;
  let at = 0;
  for (const end of ends) {
    // Storing a number in the array keeps only its low 16 bits.
    if (ids[from] > MAX_NARROW_ID) packed[at++] = WIDE + Math.floor(ids[from] / 2 ** 32);
    packed[at++] = Math.floor(ids[from] / RUN_SPAN);
    packed[at++] = end - from - 1;
    if (end - from > 64) packed.set(ids.subarray(from, end), at);
    else for (let i = from; i < end; i++) packed[at + i - from] = ids[i];
    at += end - from;
    from = end;
  }
  return packed;
}

/** Concatenates packed node-sets, which must follow one another in document order. */
export function joinPacked(pieces: readonly PackedIds[]): PackedIds {
  if (pieces.length === 1) return pieces[0];
  const joined = new Uint16Array(pieces.reduce((total, piece) => total + piece.length, 0));
  let at = 0;
  for (const piece of pieces) {
    joined.set(piece, at);
    at += piece.length;
  }
  return joined;
}

/** Unpacks the first `count` ids. `packed` must hold at least that many. */
export function unpackIds(packed: PackedIds, count: number): Ids {
  const ids = arrayToFill(count);
  for (let at = 0, out = 0; out < count; ) {
    if (packed[at] >= WIDE) return unpackWide(packed.subarray(at), ids.subarray(0, out), count);
    const high = packed[at] << 16;
    const end = Math.min(count, out + packed[at + 1] + 1);
    for (at += RUN_HEADER; out < end; ) ids[out++] = high | packed[at++];
  }
  return ids;
}

/** Returns the ids `before`, followed by those of some wide runs, up to `count` in all. */
function unpackWide(packed: PackedIds, before: Int32Array, count: number): Float64Array {
  const ids = new Float64Array(count);
  ids.set(before);
  for (let at = 0, out = before.length; out < count; ) {
    const high = (packed[at] - WIDE) * 2 ** 32 + packed[at + 1] * RUN_SPAN;
    const end = Math.min(count, out + packed[at + 2] + 1);
    for (at += 1 + RUN_HEADER; out < end; ) ids[out++] = high + packed[at++];
  }
  return ids;
}

export function* unpackRuns(packed: PackedIds): Generator<Ids> {
  for (let at = 0; at < packed.length; ) {
    const header = packed[at] >= WIDE ? 1 + RUN_HEADER : RUN_HEADER;
    const count = packed[at + header - 1] + 1;
    yield unpackIds(packed.subarray(at), count);
    at += header + count;
  }
}
