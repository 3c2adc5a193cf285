/*
 * Inflates one unit after another into memory that the caller has. `inflateRawSync` makes a stream and a buffer for
 * each call, which adds about a third to the time for a unit. So this keeps one stream, and drives it as that function
 * does. Node does not document that way, so it is checked, and `inflateRawSync` decides whenever it does not succeed.
 */
import { constants, createInflateRaw, type InflateRaw, inflateRawSync } from 'node:zlib';

interface DrivenStream extends InflateRaw {
  _handle?: {
    writeSync?(
      flush: number,
      input: Uint8Array,
      inputStart: number,
      inputLength: number,
      output: Uint8Array,
      outputStart: number,
      outputLength: number,
    ): void;
  };
  /** After a write, this has the number of bytes that are left of the output, and then of the input. */
  _writeState?: Uint32Array;
}

const SPARE_BYTES = 512;

let stream: DrivenStream | undefined;
let output: Uint8Array = new Uint8Array(0);

function inflateOnKeptStream(stored: Uint8Array, target: Uint8Array): boolean {
  stream ??= createInflateRaw().on('error', () => {});
  const { _handle: handle, _writeState: left } = stream;
  if (!handle?.writeSync || !left) return false;
  // The output has room to spare, so that a unit which is too long shows.
  if (output.length <= target.length) output = new Uint8Array(target.length + SPARE_BYTES);
  stream.reset();
  handle.writeSync(constants.Z_FINISH, stored, 0, stored.length, output, 0, output.length);
  if (stream.destroyed) stream = undefined;
  if (!stream || output.length - left[0] !== target.length) return false;
  target.set(output.subarray(0, target.length));
  return true;
}

/** Returns false unless the unit is sound and exactly fills `target`. */
export function inflateUnit(stored: Uint8Array, target: Uint8Array): boolean {
  if (inflateOnKeptStream(stored, target)) return true;
  try {
    const bytes = inflateRawSync(stored, { maxOutputLength: target.length });
    target.set(bytes);
    return bytes.length === target.length;
  } catch {
    return false;
  }
}
