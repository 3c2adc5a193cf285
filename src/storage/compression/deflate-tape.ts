/*
 * A tape with the codec `deflate` is cut into units of 32 KiB of pages (one page, if pages are larger),
 * counting their payloads only. Each unit is a raw DEFLATE stream, so any can be read without the others.
 * In place of the tape `<name>`, the manifest lists:
 *
 *   <name>.deflate         the units, end to end; its count is the tape's length before compression
 *   <name>.deflate.start   column: where each unit starts, and then where the last one ends
 */
import { deflateRawSync } from 'node:zlib';
import { XmlTapeError } from '../../support/errors.js';
import type { Column } from '../columns/column.js';
import { damaged } from '../pages/damage.js';
import { CHECKSUM_BYTES, type TapeFileEntry } from '../pages/page.js';
import type { PageBuffer, PageSource } from '../pages/page-buffer.js';
import type { PageFile } from '../pages/page-file.js';
import { Tape, type TapeRange } from '../pages/tape.js';
import { inflateUnit } from './inflate.js';
import { type InflateHelper, inflateHelper, SLOTS } from './inflate-ahead.js';

const UNIT_BYTES = 1 << 15;
/** Text repays a longer search for matches. Packed columns hardly do, and take far longer to search. */
export const TEXT_LEVEL = 4;
export const COLUMN_LEVEL = 1;
const KEPT_UNITS = 64;
/** DEFLATE shrinks nothing by more than this. */
const GREATEST_RATIO = 1032;
/** A scan gets a helper thread on a tape this long, once it has inflated this many units with only short skips. */
const FEWEST_BYTES_FOR_HELPER = 1 << 24;
const UNITS_BEFORE_HELPER = 16;
const LONGEST_SKIP = 16;
/** Neighbouring units share a page, which is read only once when they are read together. */
const UNITS_PER_READ = 8;

export function deflateLayout(name: string): { name: string; fields: readonly ['start'] } {
  return { name: `${name}.deflate`, fields: ['start'] };
}

/** Gives the length before compression of each compressed tape in a file. */
export function deflatedTapeBytes({ tapes }: TapeFileEntry): number[] {
  return Object.entries(tapes).flatMap(([name, [, , count]]) => (name.endsWith('.deflate') ? [count] : []));
}

export function unitBytes(pageSize: number): number {
  return Math.ceil(UNIT_BYTES / pageSize) * (pageSize - CHECKSUM_BYTES);
}

export function deflateUnit(unit: Uint8Array, level: number): Buffer {
  return deflateRawSync(unit, { level, chunkSize: UNIT_BYTES });
}

/** The latest inflated units of each buffer, by the key of their first page, oldest first. */
const latestUnits: WeakMap<PageBuffer, Map<number, Buffer>> = new WeakMap();

/** Keeping a few units beside the buffer saves inflating one again for each of its pages. */
function keptUnit(buffer: PageBuffer, key: number, inflate: () => Buffer): Buffer {
  const units = latestUnits.get(buffer) ?? new Map<number, Buffer>();
  const bytes = units.get(key) ?? inflate();
  units.delete(key);
  if (units.size === KEPT_UNITS) units.delete(units.keys().next().value as number);
  latestUnits.set(buffer, units.set(key, bytes));
  return bytes;
}

/** Gives the buffer a compressed tape's pages as they were, so that a unit is inflated once while they stay. */
export class InflatedPages implements PageSource {
  readonly firstKey: number;
  readonly range: TapeRange;
  private readonly file: PageFile;
  private readonly stored: TapeRange;
  private readonly starts: Column;
  private readonly unitBytes: number;
  /** The helper thread knows the tape by this name. */
  private readonly name: symbol = Symbol();
  private helper: InflateHelper | undefined = undefined;
  private latestUnit = 0;
  private unitsInSequence = 0;
  private nextOffer = 0;
  private scanSpace: Buffer | undefined = undefined;
  private latest: { start: number; bytes: Buffer } | undefined = undefined;

  constructor(file: PageFile, stored: TapeRange, starts: Column) {
    const { buffer, name, bytes, count } = stored;
    if (count > bytes * GREATEST_RATIO) throw damaged(name, `${bytes} bytes cannot hold ${count}`);
    this.firstKey = buffer.reserveKeys(Math.ceil(count / buffer.payloadSize));
    this.range = { buffer, source: this, name, offset: 0, bytes: count, count };
    this.file = file;
    this.stored = stored;
    this.starts = starts;
    this.unitBytes = unitBytes(buffer.pageSize);
  }

  load(page: number): void {
    const { buffer } = this.range;
    const { payloadSize } = buffer;
    const unit = Math.floor((page * payloadSize) / this.unitBytes);
    const firstPage = (unit * this.unitBytes) / payloadSize;
    const bytes = keptUnit(buffer, this.firstKey + firstPage, () =>
      this.inflate(unit, Buffer.allocUnsafe(this.lengthOf(unit))),
    );
    // A query reads many tapes at once, so in a small buffer each takes only a few frames.
    const end = Math.min(firstPage + bytes.length / payloadSize, page + 1 + (buffer.capacity >> 7));
    for (let next = page; next < end; next++) {
      const at = (next - firstPage) * payloadSize;
      if (!buffer.holds(this.firstKey + next))
        buffer.install(this.firstKey + next, bytes.subarray(at, at + payloadSize));
    }
  }

  unitAt(offset: number): { start: number; bytes: Buffer } {
    const unit = Math.floor(offset / this.unitBytes);
    const start = unit * this.unitBytes;
    if (this.latest?.start !== start) {
      this.latest = undefined;
      this.scanSpace ??= Buffer.allocUnsafeSlow(this.unitBytes);
      this.latest = { start, bytes: this.inflate(unit, this.scanSpace.subarray(0, this.lengthOf(unit))) };
    }
    return this.latest;
  }

  private inflate(unit: number, target: Buffer): Buffer {
    const isOnward =
      this.range.buffer.isScanning && unit > this.latestUnit && unit <= this.latestUnit + LONGEST_SKIP;
    this.unitsInSequence = isOnward ? this.unitsInSequence + 1 : 0;
    this.latestUnit = unit;
    if (this.unitsInSequence >= UNITS_BEFORE_HELPER && this.range.bytes >= FEWEST_BYTES_FOR_HELPER)
      this.offerAfter(unit);
    else this.nextOffer = 0;
    if (this.helper?.collect(this.name, unit, target) || inflateUnit(this.readStored(unit, unit + 1), target))
      return target;
    throw damaged(this.range.name, `unit ${unit} does not inflate to ${target.length} bytes`);
  }

  /** Gives the helper thread the next units that the buffer lacks. The longer the scan has run, the more it gets. */
  private offerAfter(unit: number): void {
    const { buffer, bytes } = this.range;
    const end = Math.min(unit + Math.min(this.unitsInSequence, SLOTS), Math.ceil(bytes / this.unitBytes));
    const isHeld = (next: number): boolean =>
      buffer.holds(this.firstKey + (next * this.unitBytes) / buffer.payloadSize);
    this.nextOffer = Math.max(this.nextOffer, unit + 1);
    while (this.nextOffer + UNITS_PER_READ <= end) {
      const first = this.nextOffer;
      const isSkipped = isHeld(first);
      this.nextOffer += isSkipped ? 1 : UNITS_PER_READ;
      try {
        if (!isSkipped) this.offer(first, this.nextOffer);
      } catch (error) {
        // Damage is reported only if the scan goes on to need the unit that has it.
        if (!(error instanceof XmlTapeError && error.code === 'STORE_DAMAGED')) throw error;
      }
    }
  }

  private offer(from: number, to: number): void {
    const { starts } = this;
    const stored = this.readStored(from, to);
    this.helper ??= inflateHelper();
    for (let unit = from, origin = starts.get(from); unit < to; unit++) {
      const bytes = stored.subarray(starts.get(unit) - origin, starts.get(unit + 1) - origin);
      this.helper.offer(this.name, unit, bytes, this.lengthOf(unit));
    }
  }

  private lengthOf(unit: number): number {
    return Math.min(this.unitBytes, this.range.bytes - unit * this.unitBytes);
  }

  private readStored(from: number, to: number): Buffer {
    const [start, end] = [this.starts.get(from), this.starts.get(to)];
    new Tape(this.stored).checkInside(start, end);
    // The compressed bytes are needed only now, so they take no frames from the pages that they give.
    return this.file.readPastBuffer(this.stored.offset + start, this.stored.offset + end);
  }
}
