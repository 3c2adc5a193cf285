// Drives XZ Embedded, which decodes xz's blocks and verifies their headers and sizes.

import { crc32 } from 'node:zlib';
import { damaged, unsupported } from './faults.js';
import { instantiate, type WasmExports } from './wasm.js';

interface XzEmbedded extends WasmExports {
  create_context(): number;
  supply_input(context: number, bytes: number): void;
  /** Returns an `xz_ret`, which is 0 while all is well. */
  get_next_output(context: number): number;
}

export const XZ_MAGIC = Buffer.from('fd377a585a00', 'hex');

// These are the offsets of the fields of a context.
const BUFFER_SIZE = 0;
const INPUT_ADDRESS = 4;
const INPUT_POSITION = 8;
const OUTPUT_ADDRESS = 16;
const OUTPUT_POSITION = 20;

function failure(code: number): Error {
  if (code === 3) return new Error('there is not enough memory to decode its xz data');
  if (code === 4) return unsupported('xz', 'needs a dictionary of more than 64 MiB', 'xz -dc');
  if (code === 6) return unsupported('xz', 'uses a filter other than LZMA2', 'xz -dc');
  return damaged('xz', 'a block cannot be decoded');
}

/** The library sees the blocks of all streams as one stream that never ends, and has no checks. */
export class XzBlockDecoder {
  private readonly xz = instantiate<XzEmbedded>('xz-decompress');
  private heap = Buffer.from(this.xz.memory.buffer);
  private readonly context = this.xz.create_context();

  constructor() {
    const header = Buffer.concat([XZ_MAGIC, Buffer.alloc(6)]);
    header.writeUInt32LE(crc32(header.subarray(6, 8)), 8);
    this.push(header).next();
  }

  /** Yields what the bytes decode to. Each piece is valid only until the next is asked for. */
  *push(bytes: Buffer): Generator<Buffer> {
    const { xz, context } = this;
    const capacity = this.field(BUFFER_SIZE);
    for (let from = 0; from < bytes.length; from += capacity) {
      const size = bytes.copy(this.heap, this.field(INPUT_ADDRESS), from, from + capacity);
      xz.supply_input(context, size);
      for (let hasMore = true; hasMore; ) {
        const result = xz.get_next_output(context);
        if (result !== 0) throw failure(result);
        const written = this.field(OUTPUT_POSITION);
        const address = this.field(OUTPUT_ADDRESS);
        this.heap.writeUInt32LE(0, context + OUTPUT_POSITION);
        hasMore = this.field(INPUT_POSITION) < size || written === capacity;
        if (written > 0) yield this.heap.subarray(address, address + written);
      }
    }
  }

  private field(offset: number): number {
    if (this.heap.buffer !== this.xz.memory.buffer) this.heap = Buffer.from(this.xz.memory.buffer);
    return this.heap.readUInt32LE(this.context + offset);
  }
}
