/*
 * A node-set in about two bytes an id: a series of runs, each of ids that share their high 16 bits.
 *
 *   u16  the high bits
 *   u16  the number of ids, less one
 *   u16  the low bits of each id
 *
 * A denser code would take longer to unpack than a path takes to evaluate.
 */
import { lowerBound } from '../ids.js';

export type PackedIds = Uint16Array;

const RUN_HEADER = 2;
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

export function packIds(ids: Int32Array): PackedIds {
  const ends: number[] = [];
  for (let from = 0; from < ids.length; from = ends[ends.length - 1]) {
    ends.push(lowerBound(ids, ((ids[from] >> 16) + 1) * 2 ** 16, from));
  }
  const packed = new Uint16Array(ids.length + ends.length * RUN_HEADER);
  let from = 0;
  let at = 0;
  for (const end of ends) {
    packed[at++] = ids[from] >> 16;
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
export function unpackIds(packed: PackedIds, count: number): Int32Array {
  const ids = arrayToFill(count);
  for (let at = 0, out = 0; out < count; ) {
    const high = packed[at] << 16;
    const end = Math.min(count, out + packed[at + 1] + 1);
    for (at += RUN_HEADER; out < end; ) ids[out++] = high | packed[at++];
  }
  return ids;
}

export function* unpackRuns(packed: PackedIds): Generator<Int32Array> {
  for (let at = 0; at < packed.length; at += RUN_HEADER + packed[at + 1] + 1) {
    yield unpackIds(packed.subarray(at), packed[at + 1] + 1);
  }
}
