// Drives libzstd's streaming decoder, which reads frame after frame, passes over skippable ones, and verifies checksums.

import type { ByteStream } from '../../byte-stream.js';
import { CutShort, damaged, TRAILING_DATA, unsupported } from './faults.js';
import { instantiate, type WasmExports } from './wasm.js';

interface Libzstd extends WasmExports {
  malloc(bytes: number): number;
  ZSTD_createDCtx(): number;
  /** Returns 0 at the end of a frame, more inside one, and an error's code negated. */
  ZSTD_decompressStream(context: number, output: number, input: number): number;
}

const BUFFER_BYTES = 2 ** 17;
// ZSTD_inBuffer and ZSTD_outBuffer both have these three fields.
const ADDRESS = 0;
const SIZE = 4;
const POSITION = 8;
const STRUCT_BYTES = 12;

/** The codes are those of zstd_errors.h. */
function failure(code: number): Error {
  if (code === 10) return damaged('zstd', TRAILING_DATA);
  if (code === 16) return unsupported('zstd', 'needs a window of more than 128 MiB', 'zstd -dc --long=31');
  if (code === 22) return damaged('zstd', 'a checksum does not match');
  if (code === 32) return unsupported('zstd', 'needs a dictionary', 'zstd -dc -D DICTIONARY');
  if (code === 64) return new Error('there is not enough memory to decode its zstd data');
  return damaged('zstd', 'a frame cannot be decoded');
}

/** Each piece is valid only until the next is asked for. */
export async function* decodeZstd(pieces: ByteStream): ByteStream {
  const zstd = instantiate<Libzstd>('zstddec/stream', { env: { emscripten_notify_memory_growth() {} } });
  const context = zstd.ZSTD_createDCtx();
  const input = zstd.malloc(STRUCT_BYTES + BUFFER_BYTES);
  const output = zstd.malloc(STRUCT_BYTES + BUFFER_BYTES);
  let heap = Buffer.from(zstd.memory.buffer);
  const reset = (struct: number, size: number): void => {
    heap.writeUInt32LE(struct + STRUCT_BYTES, struct + ADDRESS);
    heap.writeUInt32LE(size, struct + SIZE);
    heap.writeUInt32LE(0, struct + POSITION);
  };
  let isInsideFrame = false;
  for await (const piece of pieces) {
    for (let from = 0; from < piece.length; from += BUFFER_BYTES) {
      const size = piece.copy(heap, input + STRUCT_BYTES, from, from + BUFFER_BYTES);
      reset(input, size);
      for (let hasMore = true; hasMore; ) {
        reset(output, BUFFER_BYTES);
        const result = zstd.ZSTD_decompressStream(context, output, input);
        if (result < 0) throw failure(-result);
        if (heap.buffer !== zstd.memory.buffer) heap = Buffer.from(zstd.memory.buffer);
        isInsideFrame = result > 0;
        const written = heap.readUInt32LE(output + POSITION);
        hasMore = heap.readUInt32LE(input + POSITION) < size || (isInsideFrame && written === BUFFER_BYTES);
        if (written > 0) yield heap.subarray(output + STRUCT_BYTES, output + STRUCT_BYTES + written);
      }
    }
  }
  if (isInsideFrame) throw new CutShort();
}
