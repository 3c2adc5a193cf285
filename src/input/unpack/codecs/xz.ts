/**
 * Reads the container of an xz file, because the library that decodes its blocks stops after one stream.
 * A file is one or more streams, each followed by any multiple of four zero bytes.
 *
 *   stream  magic (6), flags (2), CRC32 of the flags; blocks; index; footer
 *   block   header, whose first byte gives its size; LZMA2 chunks; 0; padding to four bytes; check
 *   index   0; number of blocks; the unpadded and the decoded size of each; padding to four bytes; CRC32
 *   footer  CRC32 of the next two fields, size of the index (4), flags (2), "YZ"
 */

import { crc32 } from 'node:zlib';
import type { ByteStream } from '../../byte-stream.js';
import { CutShort, damaged, TRAILING_DATA, unsupported } from './faults.js';
import { PackedWindow } from './packed-window.js';
import { XZ_MAGIC, XzBlockDecoder } from './xz-blocks.js';
import { CHECKS, type Check } from './xz-checks.js';

const MAX_NUMBER_BYTES = 9;

/** Each piece is valid only until the next is asked for. */
export function decodeXz(pieces: ByteStream): ByteStream {
  return new XzReader(pieces).streams();
}

class XzReader {
  private readonly window: PackedWindow;
  private readonly decoder = new XzBlockDecoder();
  private position = 0;
  /** The number of blocks so far in this stream, and a CRC32 of their sizes, to compare with its index. */
  private blocks = { count: 0, sizesCrc: 0 };

  constructor(pieces: ByteStream) {
    this.window = new PackedWindow(pieces);
  }

  async *streams(): ByteStream {
    do {
      const flags = await this.readHeader();
      const newCheck = CHECKS.get(flags.readUInt16BE());
      if (newCheck === undefined) throw unsupported('xz', 'has an unknown kind of check', 'xz -dc');
      this.blocks = { count: 0, sizesCrc: 0 };
      while ((await this.peek(1))[0] !== 0) yield* this.block(newCheck());
      await this.readFooter(flags, await this.readIndex());
      const end = this.position;
      this.position = await this.window.skipZeros(end);
      if ((this.position - end) % 4 !== 0) throw damaged('xz', TRAILING_DATA);
    } while (await this.window.reach(this.position + 1));
  }

  /** Returns the stream's flags. */
  private async readHeader(): Promise<Buffer> {
    const magic = await this.takeUpTo(XZ_MAGIC.length);
    if (!magic.equals(XZ_MAGIC.subarray(0, magic.length))) throw damaged('xz', TRAILING_DATA);
    const flags = await this.take(2);
    if ((await this.take(4)).readUInt32LE() !== crc32(flags)) throw damaged('xz', 'a header is wrong');
    return flags;
  }

  private async *block(check: Check): ByteStream {
    const start = this.position;
    let plainBytes = 0;
    let size = ((await this.peek(1))[0] + 1) * 4;
    for (let isHeader = true; isHeader || size > 0; isHeader = false) {
      // The start of a chunk that is cut short is still decoded, for the sake of `recover`.
      const bytes = await this.takeUpTo(size);
      for (const piece of this.decoder.push(bytes)) {
        check.update(piece);
        plainBytes += piece.length;
        yield piece;
      }
      size = await this.nextChunkBytes();
    }
    const packedBytes = this.position + 1 - start;
    yield* this.decoder.push(await this.take(1 + (-packedBytes & 3)));
    const digest = check.digest();
    if (!digest.equals(await this.take(digest.length))) throw damaged('xz', 'a checksum does not match');
    this.blocks.count++;
    this.blocks.sizesCrc = withSizes(this.blocks.sizesCrc, packedBytes + digest.length, plainBytes);
  }

  /** Returns the size of the LZMA2 chunk that comes next, with its header, or 0 at the end of the block. */
  private async nextChunkBytes(): Promise<number> {
    const [control] = await this.peek(1);
    if (control === 0) return 0;
    if (control < 0x80) return 3 + (await this.peek(3)).readUInt16BE(1) + 1;
    return (control < 0xc0 ? 5 : 6) + (await this.peek(5)).readUInt16BE(3) + 1;
  }

  /** Returns the size of the index. */
  private async readIndex(): Promise<number> {
    const start = this.position;
    const wrong = (): Error => damaged('xz', 'an index does not match its blocks');
    let crc = crc32(await this.take(1));
    const readNumber = async (): Promise<number> => {
      for (let value = 0, i = 0; i < MAX_NUMBER_BYTES; i++) {
        const byte = await this.take(1);
        crc = crc32(byte, crc);
        value += (byte[0] & 0x7f) * 128 ** i;
        if (byte[0] < 0x80) return value;
      }
      throw wrong();
    };
    if ((await readNumber()) !== this.blocks.count) throw wrong();
    let sizesCrc = 0;
    for (let i = 0; i < this.blocks.count; i++)
      sizesCrc = withSizes(sizesCrc, await readNumber(), await readNumber());
    const paddingBytes = (start - this.position) & 3;
    if (paddingBytes > 0) crc = crc32(await this.take(paddingBytes), crc);
    if ((await this.take(4)).readUInt32LE() !== crc || sizesCrc !== this.blocks.sizesCrc) throw wrong();
    return this.position - start;
  }

  private async readFooter(flags: Buffer, indexBytes: number): Promise<void> {
    const footer = Buffer.concat([Buffer.alloc(8), flags, Buffer.from('YZ')]);
    footer.writeUInt32LE(indexBytes / 4 - 1, 4);
    footer.writeUInt32LE(crc32(footer.subarray(4, 10)));
    if (!footer.equals(await this.take(footer.length))) throw damaged('xz', 'a footer is wrong');
  }

  private async peek(count: number): Promise<Buffer> {
    if (!(await this.window.reach(this.position + count))) throw new CutShort();
    return this.window.view(this.position, this.position + count);
  }

  private async take(count: number): Promise<Buffer> {
    const bytes = await this.takeUpTo(count);
    if (bytes.length < count) throw new CutShort();
    return bytes;
  }

  private async takeUpTo(count: number): Promise<Buffer> {
    await this.window.reach(this.position + count);
    const bytes = this.window.view(this.position, this.position + count);
    this.position += bytes.length;
    this.window.dropBefore(this.position);
    return bytes;
  }
}

function withSizes(crc: number, unpaddedBytes: number, plainBytes: number): number {
  return crc32(`${unpaddedBytes} ${plainBytes} `, crc);
}
