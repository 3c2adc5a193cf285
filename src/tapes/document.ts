/*
 * These tapes list the documents of a part.
 *
 *   documents.name          strings: the name of the first document of each series
 *   documents.root          column: the id of its document node
 *   documents.elements      column: its number of elements
 *   documents.attributes    column: its number of attributes
 *   documents.bytes         column: the size of its XML in UTF-8
 *   documents.series.first  column: the first document of each series
 *
 * A series is a document, and those after it whose names count on from its own, as in `a.xml#7`, `a.xml#8`. The
 * last tape is left out if every series has one document.
 */

import type { Column } from '../storage/columns/column.js';
import { openTable, type Table } from '../storage/columns/table.js';
import { TableWriter } from '../storage/columns/table-writer.js';
import type { PartFiles } from '../storage/commit/part-files.js';
import type { TapeFileWriter } from '../storage/pages/tape-file-writer.js';
import type { Scratch } from '../storage/spill/scratch.js';
import { openIndexTable } from './index-table.js';
import { Strings, writeStrings } from './strings.js';

const DOCUMENT_NAMES = 'documents.name';
const DOCUMENTS = { name: 'documents', fields: ['root', 'elements', 'attributes'] } as const;
const SERIES = { name: 'documents.series', fields: ['first'] } as const;
const NUMBER_SUFFIX = /#([1-9]\d{0,14})$/;
/** This column of the same table is opened apart, because format 1 lacks it. */
export const DOCUMENT_SIZES = { name: DOCUMENTS.name, fields: ['bytes'] } as const;

export interface DocumentRecord {
  name: string;
  root: number;
  elements: number;
  attributes: number;
  bytes: number;
}

/** Splits a name such as `log.xml#7` into `log.xml#` and 7. */
function numbered(name: string): { stem: string; number: number } | undefined {
  const digits = NUMBER_SUFFIX.exec(name)?.[1];
  return digits === undefined ? undefined : { stem: name.slice(0, -digits.length), number: Number(digits) };
}

/** Lists the documents of a new part. It keeps one name in memory for each series. */
export class DocumentsWriter {
  length = 0;
  private readonly scratch: Scratch;
  private readonly table: TableWriter<Exclude<keyof DocumentRecord, 'name'>>;
  private readonly names: string[] = [];
  private readonly firsts: number[] = [];
  private last: { stem: string; number: number } | undefined = undefined;

  constructor(scratch: Scratch) {
    this.scratch = scratch;
    const fields = [...DOCUMENTS.fields, ...DOCUMENT_SIZES.fields];
    this.table = new TableWriter(scratch, { name: DOCUMENTS.name, fields });
  }

  add({ name, root, elements, attributes, bytes }: DocumentRecord): void {
    const { columns } = this.table;
    columns.root.push(root);
    columns.elements.push(elements);
    columns.attributes.push(attributes);
    columns.bytes.push(bytes);
    const { last } = this;
    if (last === undefined || name !== last.stem + ++last.number) {
      this.names.push(name);
      this.firsts.push(this.length);
      this.last = numbered(name);
    }
    this.length++;
  }

  writeTo(file: TapeFileWriter): void {
    this.table.writeTo(file);
    writeStrings(file, this.scratch, DOCUMENT_NAMES, this.names);
    if (this.names.length === this.length) return;
    const series = new TableWriter(this.scratch, SERIES);
    for (const first of this.firsts) series.columns.first.push(first);
    series.writeTo(file);
  }
}

class DocumentNames {
  private readonly strings: Strings;
  private readonly firsts: Column | undefined;
  /** The series that was read last. It holds the documents from `first` up to `end`. */
  private series = { first: 0, end: 0, stem: '', number: 0 };
  readonly length: number;

  constructor(files: PartFiles, count: number) {
    this.length = count;
    this.strings = new Strings(files, DOCUMENT_NAMES);
    this.firsts = this.strings.length < count ? openTable(files, SERIES).first : undefined;
  }

  get(document: number): string {
    const { firsts } = this;
    if (firsts === undefined) return this.strings.get(document);
    if (document < this.series.first || document >= this.series.end) {
      const index = firsts.search(document + 1, 0, firsts.length) - 1;
      const name = this.strings.get(index);
      const start = numbered(name);
      if (start === undefined) return name;
      const end = index + 1 < firsts.length ? firsts.get(index + 1) : this.length;
      this.series = { first: firsts.get(index), end, ...start };
    }
    const { first, stem, number } = this.series;
    return stem + (number + document - first);
  }
}

export class Documents {
  readonly length: number;
  readonly names: DocumentNames;
  readonly columns: Table<typeof DOCUMENTS>;

  constructor(files: PartFiles) {
    this.columns = openIndexTable(files, DOCUMENTS);
    this.length = this.columns.root.length;
    this.names = new DocumentNames(files, this.length);
  }

  /** Gives the number of the document that holds a node. */
  holding(id: number): number {
    return this.length === 1 ? 0 : this.columns.root.search(id + 1, 0, this.length) - 1;
  }
}
