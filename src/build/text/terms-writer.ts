/** Writes the terms of a text index and their lists. The layouts are in tapes/text/layout.ts and postings.ts. */

import { type ByteTapeWriter, TableWriter, type WriterOf } from '../../storage/columns/table-writer.js';
import type { TapeFileWriter } from '../../storage/pages/tape-file-writer.js';
import type { Scratch } from '../../storage/spill/scratch.js';
import { Spool } from '../../storage/spill/spool.js';
import { BitWriter, bitLength } from '../../tapes/text/bit-codes.js';
import { POSTINGS, SKIPS, TERMS, TERMS_PER_GROUP, TRIGRAMS } from '../../tapes/text/layout.js';
import { MAX_RUN_BYTES, ORDER_BITS, RUN_LENGTH, SKIP_ROW_ORDER } from '../../tapes/text/postings.js';
import { TrigramWriter } from '../../tapes/text/trigrams.js';
import { ByteBuffer } from '../../xml/bytes/byte-buffer.js';
import type { TermSink } from './inverter.js';

const FLUSH_BYTES = 1 << 14;
const MAX_ORDER = (1 << ORDER_BITS) - 1;

export class TermsWriter implements TermSink {
  private readonly positionBits: number;
  private readonly text: ByteTapeWriter;
  private readonly terms: WriterOf<typeof TERMS>;
  private readonly skips: WriterOf<typeof SKIPS>;
  private readonly lists: Spool;
  private readonly trigramBands: Spool;
  private readonly trigrams: TrigramWriter;
  private readonly group: ByteBuffer = new ByteBuffer();
  private readonly bits: BitWriter = new BitWriter(FLUSH_BYTES + 2 * MAX_RUN_BYTES);
  /** The positions of the current term that are not yet written, and the number that are still to come. */
  private readonly run: Float64Array = new Float64Array(RUN_LENGTH);
  private runLength = 0;
  private positionsLeft = 0;
  private hasSkips = false;
  /** How many of a run's gaps have each length in bits. */
  private readonly gapLengths: Int32Array = new Int32Array(64);

  /** `text` takes the tape of spellings. */
  constructor(text: ByteTapeWriter, wordCount: number, scratch: Scratch) {
    this.positionBits = bitLength(wordCount);
    this.text = text;
    this.terms = new TableWriter(scratch, TERMS);
    this.skips = new TableWriter(scratch, SKIPS);
    this.lists = new Spool(scratch);
    this.trigramBands = new Spool(scratch);
    this.trigrams = new TrigramWriter(this.trigramBands);
  }

  startTerm(spelling: Uint8Array, from: number, to: number, count: number): void {
    const { bits, group } = this;
    const { list } = this.terms.columns;
    group.push(0);
    group.append(spelling, from, to);
    list.push(this.lists.length + bits.length);
    if (list.length % TERMS_PER_GROUP === 0) this.endGroup();
    this.positionsLeft = count;
    this.hasSkips = count > RUN_LENGTH;
    bits.writeGolomb(count - 1, 0);
    if (!this.hasSkips) return;
    bits.writeGolomb(this.skips.columns.position.length, SKIP_ROW_ORDER);
    bits.align();
  }

  addPositions(base: number, offsets: Int32Array, from: number, to: number): void {
    const { run } = this;
    for (let at = from; at < to; ) {
      const { runLength } = this;
      const count = Math.min(to - at, RUN_LENGTH - runLength);
      for (let i = 0; i < count; i++) run[runLength + i] = base + offsets[at + i];
      at += count;
      this.runLength += count;
      this.positionsLeft -= count;
      if (this.runLength === RUN_LENGTH || this.positionsLeft === 0) this.writeRun();
    }
  }

  finish(file: TapeFileWriter): void {
    const { lists, terms, text } = this;
    if (this.group.length > 0) this.endGroup();
    this.flush();
    terms.columns.start.push(text.length);
    terms.columns.list.push(lists.length);
    text.finish();
    terms.writeTo(file);
    this.trigrams.endBand();
    this.trigramBands.drainTo(file);
    file.endTape(TRIGRAMS);
    lists.drainTo(file);
    file.endTape(POSTINGS);
    this.skips.writeTo(file);
  }

  private endGroup(): void {
    const { group, text } = this;
    group.push(0);
    this.terms.columns.start.push(text.length);
    text.append(group.bytes, 0, group.length);
    this.trigrams.addGroup(group.bytes, group.length);
    group.length = 0;
  }

  private writeRun(): void {
    const { bits, run, runLength } = this;
    if (this.hasSkips) {
      this.skips.columns.position.push(run[0]);
      this.skips.columns.offset.push(this.lists.length + bits.length);
    } else {
      bits.write(run[0], this.positionBits);
    }
    if (runLength > 1) {
      const order = this.bestOrder();
      bits.write(order, ORDER_BITS);
      for (let i = 1; i < runLength; i++) bits.writeGolomb(run[i] - run[i - 1] - 1, order);
    }
    bits.align();
    this.runLength = 0;
    if (bits.length >= FLUSH_BYTES) this.flush();
  }

  /** One more order costs a bit for each gap that already fits, and saves one for each other, so the median is best. */
  private bestOrder(): number {
    const { gapLengths, run, runLength } = this;
    for (let length = 0; length <= this.positionBits; length++) gapLengths[length] = 0;
    for (let i = 1; i < runLength; i++) gapLengths[bitLength(run[i] - run[i - 1] - 1)]++;
    let median = 0;
    for (let fitting = gapLengths[0]; fitting * 2 < runLength - 1; ) fitting += gapLengths[++median];
    return Math.min(Math.max(median - 1, 0), MAX_ORDER);
  }

  private flush(): void {
    this.lists.append(this.bits.bytes, 0, this.bits.length);
    this.bits.length = 0;
  }
}
