import { TableWriter } from '../columns/table-writer.js';
import type { Scratch } from '../spill/scratch.js';
import { blockBytes, deflateBlock, deflateLayout } from './deflate-tape.js';
import type { TapeFileWriter } from './tape-file-writer.js';

/** Writes one tape of bytes straight to a file, which must take no other tape until `finish`. */
export interface TextTapeWriter {
  /** The bytes appended so far. */
  readonly length: number;
  append(bytes: Uint8Array): void;
  finish(): void;
}

export function plainTapeWriter(file: TapeFileWriter, name: string): TextTapeWriter {
  return {
    get length(): number {
      return file.tapeBytes;
    },
    append: (bytes) => file.append(bytes),
    finish: () => file.endTape(name),
  };
}

/** See deflate-tape.ts for the layout. */
export function deflateTapeWriter(
  file: TapeFileWriter,
  name: string,
  pageSize: number,
  scratch: Scratch,
): TextTapeWriter {
  const layout = deflateLayout(name);
  const starts = new TableWriter(scratch, layout);
  const block = new Uint8Array(blockBytes(pageSize));
  let length = 0;
  const writeBlock = (bytes: Uint8Array): void => {
    starts.columns.start.push(file.tapeBytes);
    file.append(deflateBlock(bytes));
  };
  return {
    get length(): number {
      return length;
    },
    append(bytes): void {
      for (let done = 0; done < bytes.length; ) {
        const piece = bytes.subarray(done, done + block.length - (length % block.length));
        block.set(piece, length % block.length);
        done += piece.length;
        length += piece.length;
        if (length % block.length === 0) writeBlock(block);
      }
    },
    finish(): void {
      if (length % block.length > 0) writeBlock(block.subarray(0, length % block.length));
      starts.columns.start.push(file.tapeBytes);
      file.endTape(layout.name, length);
      starts.writeTo(file);
    },
  };
}
