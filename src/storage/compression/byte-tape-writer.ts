import { type ByteTapeWriter, type ByteTapeWriters, TableWriter } from '../columns/table-writer.js';
import type { Scratch } from '../spill/scratch.js';
import { DeflateQueue } from './deflate-queue.js';
import { COLUMN_LEVEL, deflateLayout, deflateUnit, TEXT_LEVEL, unitBytes } from './deflate-tape.js';

/** Copying fewer bytes than this is quicker in a loop than through a view. */
const SHORT_COPY = 64;

/** A shorter tape is compressed sooner than a thread starts. */
const UNITS_BEFORE_THREADS = 64;
/** No writer makes text faster than this many threads compress it. */
const MOST_THREADS = 4;

/**
 * Gives the writers for the tapes of a store that is compressed (see deflate-tape.ts), or is not. Each may use
 * `spareThreads` beside the caller's, which does not change what it writes.
 */
export function byteTapeWriters(
  pageSize: number,
  compress: boolean,
  scratch: Scratch,
  spareThreads = 0,
): ByteTapeWriters {
  return (file, name, isColumns = false) => {
    if (!compress) {
      return new UnitWriter(
        unitBytes(pageSize),
        (unit) => file.append(unit),
        () => file.endTape(name),
      );
    }
    const layout = deflateLayout(name);
    const starts = new TableWriter(scratch, layout);
    const writeCompressed = (compressed: Uint8Array): void => {
      starts.columns.start.push(file.tapeBytes);
      file.append(compressed);
    };
    const level = isColumns ? COLUMN_LEVEL : TEXT_LEVEL;
    let queue: DeflateQueue | undefined;
    const writeUnit = (unit: Uint8Array): void => {
      if (!queue && spareThreads > 0 && starts.columns.start.length === UNITS_BEFORE_THREADS) {
        queue = new DeflateQueue(
          unitBytes(pageSize),
          level,
          Math.min(spareThreads, MOST_THREADS),
          writeCompressed,
        );
        scratch.onClose(() => queue?.stop());
      }
      if (queue) queue.add(unit);
      else writeCompressed(deflateUnit(unit, level));
    };
    return new UnitWriter(unitBytes(pageSize), writeUnit, (length) => {
      queue?.finish();
      queue = undefined;
      starts.columns.start.push(file.tapeBytes);
      file.endTape(layout.name, length);
      starts.writeTo(file);
    });
  };
}

/** Gathers small appends into units of one size. */
class UnitWriter implements ByteTapeWriter {
  length = 0;
  private readonly unit: Uint8Array;
  private used = 0;
  private readonly writeUnit: (unit: Uint8Array) => void;
  private readonly endTape: (length: number) => void;

  constructor(size: number, writeUnit: (unit: Uint8Array) => void, endTape: (length: number) => void) {
    this.unit = new Uint8Array(size);
    this.writeUnit = writeUnit;
    this.endTape = endTape;
  }

  append(bytes: Uint8Array, from = 0, to: number = bytes.length): void {
    const { unit } = this;
    this.length += to - from;
    for (let at = from; at < to; ) {
      const { used } = this;
      const count = Math.min(to - at, unit.length - used);
      if (count > SHORT_COPY) unit.set(new Uint8Array(bytes.buffer, bytes.byteOffset + at, count), used);
      else for (let i = 0; i < count; i++) unit[used + i] = bytes[at + i];
      at += count;
      this.used = used + count === unit.length ? 0 : used + count;
      if (this.used === 0) this.writeUnit(unit);
    }
  }

  finish(): void {
    if (this.used > 0) this.writeUnit(this.unit.subarray(0, this.used));
    this.endTape(this.length);
  }
}
