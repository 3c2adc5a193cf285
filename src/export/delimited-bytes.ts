/**
 * Writes CSV or TSV straight from the bytes of stored values, which is several times quicker than making a string of
 * each. A cell that needs escaping, a guard or joining is handed to the writer of strings, so the rules exist once.
 */

import { ValueBytes } from '../query/rows/values/value-bytes.js';
import { ByteBuffer } from '../xml/bytes/byte-buffer.js';
import type { DelimitedWriter } from './formats.js';
import type { ColumnBatch, Lines } from './rows.js';

const PIECE_BYTES = 1 << 16;
const WORD_BYTES = 4;
/** A longer string is encoded sooner by Node than by a loop. */
const LONGEST_LOOPED_STRING = 32;
const MOST_BYTES_PER_UNIT = 3;
/** A cell is followed by at most this many bytes: the quotes of an empty line, and a line end. */
const BYTES_AFTER_CELL = 4;

function byteSet(characters: string): Uint8Array {
  const set = new Uint8Array(256);
  for (const byte of Buffer.from(characters)) set[byte] = 1;
  return set;
}

/** Either format may have to escape these. */
const SPECIAL: Uint8Array = byteSet('",\\\t\r\n');
const MAY_START_FORMULA: Uint8Array = byteSet('=+-@');

export class DelimitedBytes {
  private readonly writer: DelimitedWriter;
  private readonly out: ByteBuffer = new ByteBuffer();
  private readonly values: ValueBytes[] = [];
  private view: DataView = new DataView(new ArrayBuffer(0));

  constructor(writer: DelimitedWriter) {
    this.writer = writer;
    this.grow(PIECE_BYTES * 2);
  }

  /** Each buffer is valid until the next is asked for. */
  *lines(batch: ColumnBatch): Generator<Lines> {
    for (const [column, lists] of batch.stored.entries()) {
      this.values[column] ??= new ValueBytes();
      lists?.readBytes(this.values[column]);
    }
    for (let first = 0; first < batch.count; ) {
      const end = this.writeRows(batch, first);
      yield { text: this.out.view(), rows: end - first };
      this.out.length = 0;
      first = end;
    }
  }

  /** Writes rows from `first` on until a piece is full, and returns the index of the next row. */
  private writeRows({ count, stored, computed }: ColumnBatch, first: number): number {
    const { out, writer, values } = this;
    const delimiter = writer.delimiter.charCodeAt(0);
    const [emptyText, lineEnd] = [Buffer.from(writer.emptyText), Buffer.from(writer.lineEnd)];
    let row = first;
    for (; row < count && out.length < PIECE_BYTES; row++) {
      const lineStart = out.length;
      for (let column = 0; column < stored.length; column++) {
        const cells = stored[column];
        this.reserve(0);
        if (column > 0) out.bytes[out.length++] = delimiter;
        if (!cells) this.writeCell(computed(column, row), column);
        else if (!this.copyCell(cells.starts, values[column], row))
          this.writeCell(cells.textsOf(row, values[column]), column);
      }
      if (out.length === lineStart)
        for (let i = 0; i < emptyText.length; i++) out.bytes[out.length++] = emptyText[i];
      for (let i = 0; i < lineEnd.length; i++) out.bytes[out.length++] = lineEnd[i];
    }
    return row;
  }

  /** Returns false, and writes nothing, unless the cell is written as it is stored. */
  private copyCell(starts: Int32Array, values: ValueBytes, row: number): boolean {
    const index = starts[row];
    if (starts[row + 1] !== index + 1) return starts[row + 1] === index;
    const from = values.from[index];
    const length = values.to[index] - from;
    if (!values.isNumeric && !isPlain(values.bytes, from, from + length)) return false;
    this.reserve(length);
    const { out, view } = this;
    const source = values.view;
    const at = out.length;
    for (let done = 0; done < length; done += WORD_BYTES)
      view.setInt32(at + done, source.getInt32(from + done, true), true);
    out.length = at + length;
    return true;
  }

  private writeCell(values: readonly string[], column: number): void {
    if (values.length === 0) return;
    const text = this.writer.cell(values, column);
    const isShort = text.length <= LONGEST_LOOPED_STRING;
    this.reserve(isShort ? text.length * MOST_BYTES_PER_UNIT : Buffer.byteLength(text));
    const { out } = this;
    let done = 0;
    for (; isShort && done < text.length && text.charCodeAt(done) < 0x80; done++)
      out.bytes[out.length + done] = text.charCodeAt(done);
    out.length += done === text.length ? done : out.bytes.write(text, out.length);
  }

  /** Makes room for a delimiter, a cell of `count` bytes, and whatever may follow it. */
  private reserve(count: number): void {
    const needed = 1 + count + WORD_BYTES + BYTES_AFTER_CELL;
    if (this.out.length + needed > this.out.bytes.length) this.grow(needed);
  }

  private grow(count: number): void {
    this.out.reserve(count);
    const { buffer, byteOffset, length } = this.out.bytes;
    this.view = new DataView(buffer, byteOffset, length);
  }
}

/** An empty value does not count as plain, because it may stand for one that is on another tape. */
function isPlain(bytes: Uint8Array, from: number, to: number): boolean {
  if (from === to) return false;
  let found = MAY_START_FORMULA[bytes[from]];
  for (let at = from; at < to; at++) found |= SPECIAL[bytes[at]];
  return found === 0;
}
