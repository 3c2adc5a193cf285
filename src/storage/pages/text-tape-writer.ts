import { TableWriter } from '../columns/table-writer.js';
import type { Scratch } from '../spill/scratch.js';
import { deflateLayout, deflateUnit, unitBytes } from './deflate-tape.js';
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
  const unit = new Uint8Array(unitBytes(pageSize));
  let length = 0;
  const writeUnit = (bytes: Uint8Array): void => {
    starts.columns.start.push(file.tapeBytes);
    file.append(deflateUnit(bytes));
  };
  return {
    get length(): number {
      return length;
    },
    append(bytes): void {
      for (let done = 0; done < bytes.length; ) {
        const piece = bytes.subarray(done, done + unit.length - (length % unit.length));
        unit.set(piece, length % unit.length);
        done += piece.length;
        length += piece.length;
        if (length % unit.length === 0) writeUnit(unit);
      }
    },
    finish(): void {
      if (length % unit.length > 0) writeUnit(unit.subarray(0, length % unit.length));
      starts.columns.start.push(file.tapeBytes);
      file.endTape(layout.name, length);
      starts.writeTo(file);
    },
  };
}
