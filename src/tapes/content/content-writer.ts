import {
  type ByteTapeWriter,
  type ByteTapeWriters,
  TableWriter,
  type WriterOf,
} from '../../storage/columns/table-writer.js';
import type { TapeFileWriter } from '../../storage/pages/tape-file-writer.js';
import type { Scratch } from '../../storage/spill/scratch.js';
import { Spool } from '../../storage/spill/spool.js';
import { REGIONS } from './document-text.js';
import { MARKUP, MARKUP_STARTS, MARKUP_TEXT } from './markup.js';

/** Writes the document tape (see document-text.ts) and the markup tape (see markup.ts), node by node. */
export class ContentWriter {
  private readonly text: ByteTapeWriter;
  private readonly regions: WriterOf<typeof REGIONS>;
  private readonly markup: WriterOf<typeof MARKUP>;
  private readonly recordStarts: WriterOf<typeof MARKUP_STARTS>;
  private readonly recordText: Spool;
  /** Where the text of the next node starts. */
  private textStart = 0;

  /** `text` writes the tape `DOCUMENT_TEXT`. */
  constructor(text: ByteTapeWriter, scratch: Scratch) {
    this.text = text;
    this.regions = new TableWriter(scratch, REGIONS);
    this.markup = new TableWriter(scratch, MARKUP);
    this.recordStarts = new TableWriter(scratch, MARKUP_STARTS);
    this.recordText = new Spool(scratch);
  }

  /** Stores a markup record, and returns its number. */
  addRecord(bytes: Uint8Array, from: number, to: number): number {
    const { start } = this.recordStarts.columns;
    start.push(this.recordText.length);
    this.recordText.append(bytes, from, to);
    return start.length - 1;
  }

  /** Puts text on the document tape for the node that is added next. */
  appendText(bytes: Uint8Array, from: number, to: number): void {
    this.text.append(bytes, from, to);
  }

  add(record: number): void {
    this.markup.columns.record.push(record);
    this.addRegion();
  }

  /** Adds a node whose record is known only at its `close`. */
  open(): void {
    this.markup.columns.record.reserve();
    this.addRegion();
  }

  close(id: number, record: number): void {
    this.markup.columns.record.fill(id, record);
  }

  finishText(): void {
    this.addRegion();
    this.text.finish();
  }

  /** Writes all but the text, which `finishText` has ended. */
  writeTo(file: TapeFileWriter, byteTapes: ByteTapeWriters): void {
    this.regions.writeTo(file, byteTapes);
    this.markup.writeTo(file, byteTapes);
    this.recordStarts.columns.start.push(this.recordText.length);
    this.recordStarts.writeTo(file);
    const records = byteTapes(file, MARKUP_TEXT);
    this.recordText.drainTo(records);
    records.finish();
  }

  private addRegion(): void {
    this.regions.columns.start.push(this.textStart);
    this.textStart = this.text.length;
  }
}
