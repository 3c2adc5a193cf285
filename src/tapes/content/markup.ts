/*
 * The markup tape records how each node was written, so that a subtree comes back byte for byte although its
 * values are stored apart. Nodes that were written alike share one record, and most documents need few.
 *
 *   markup.record     per node: the number of its record
 *   markups.text      the records, end to end
 *   markups.start     per record, and once more at the end: its offset in markups.text
 *
 * A record is three or more fields, with a zero byte between each two:
 *
 *   lead      what comes between the previous node and this one, such as the `>` that ends a start tag, the
 *             space and namespace declarations before an attribute, or a DOCTYPE
 *   open      what comes before the node's value or its attributes: `<p:a`, `id="`, `<!--`
 *   close     what comes after the value, or after the last node below it: `</p:a>`, `/>`, `"`, `-->`
 *   escapes   any number of fields that say how the value's characters were written (see escapes.ts)
 *
 * A node's XML is its open, then its value or the lead and XML of each node just below it, and then its close.
 */
import type { Column } from '../../storage/columns/column.js';
import { openTable } from '../../storage/columns/table.js';
import type { PartFiles } from '../../storage/commit/part-files.js';
import { damaged } from '../../storage/pages/damage.js';
import type { Tape } from '../../storage/pages/tape.js';
import { type Escape, parseEscapes } from './escapes.js';

export const MARKUP = { name: 'markup', fields: ['record'], isRepetitive: true } as const;
export const MARKUP_STARTS = { name: 'markups', fields: ['start'] } as const;
export const MARKUP_TEXT = 'markups.text';
export const FIELD_SEPARATOR = 0;

const MAX_KEPT_BYTES = 1 << 21;
/** A parsed record takes about this much memory beside its bytes. */
const RECORD_OVERHEAD = 320;
/** The records with the lowest numbers, which are all that most documents have, are kept in an array. */
const LISTED_RECORDS = 1024;
const WORD_BYTES = 4;

export interface Markup {
  /** The whole record. Its lead is the bytes before `openStart - 1`, and its open and close follow. */
  readonly bytes: Buffer;
  /** The same bytes, with room to read a whole word at the last of them. */
  readonly view: DataView;
  readonly openStart: number;
  readonly closeStart: number;
  readonly closeEnd: number;
  readonly escapes: readonly Escape[];
}

export class Markups {
  readonly records: Column;
  private readonly starts: Column;
  private readonly text: Tape;
  private readonly parsed: Map<number, Markup> = new Map();
  private readonly listed: (Markup | undefined)[] = new Array(LISTED_RECORDS).fill(undefined);
  private keptBytes = 0;

  constructor(files: PartFiles) {
    this.records = openTable(files, MARKUP).record;
    this.starts = openTable(files, MARKUP_STARTS).start;
    this.text = files.tape(MARKUP_TEXT);
  }

  ofNode(id: number): Markup {
    return this.ofRecord(this.records.get(id) | 0);
  }

  ofRecord(record: number): Markup {
    return (record < LISTED_RECORDS ? this.listed[record] : this.parsed.get(record)) ?? this.read(record);
  }

  private read(record: number): Markup {
    const [start, end] = [this.starts.get(record), this.starts.get(record + 1)];
    this.text.checkInside(start, end);
    const padded = Buffer.allocUnsafe(end - start + WORD_BYTES);
    this.text.copy(start, end, padded);
    const bytes = padded.subarray(0, end - start);
    const view = new DataView(padded.buffer, padded.byteOffset, padded.length);
    const openStart = bytes.indexOf(FIELD_SEPARATOR) + 1;
    const closeStart = bytes.indexOf(FIELD_SEPARATOR, openStart) + 1;
    const escapesStart = bytes.indexOf(FIELD_SEPARATOR, closeStart) + 1;
    const escapes = escapesStart === 0 ? [] : parseEscapes(bytes.toString('utf8', escapesStart).split('\0'));
    if (openStart === 0 || closeStart === 0 || !escapes)
      throw damaged(this.text.range.name, `record ${record} is malformed`);
    const closeEnd = escapesStart === 0 ? bytes.length : escapesStart - 1;
    const markup = { bytes, view, openStart, closeStart, closeEnd, escapes };
    if (this.keptBytes > MAX_KEPT_BYTES) {
      this.parsed.clear();
      this.listed.fill(undefined);
      this.keptBytes = 0;
    }
    this.keptBytes += bytes.length + RECORD_OVERHEAD * (1 + escapes.length);
    if (record < LISTED_RECORDS) this.listed[record] = markup;
    else this.parsed.set(record, markup);
    return markup;
  }
}
