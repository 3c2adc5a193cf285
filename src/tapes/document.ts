/*
 * These tapes list the documents of a part.
 *
 *   documents.name          strings: each document's name
 *   documents.root          column: the id of its document node
 *   documents.elements      column: its number of elements
 *   documents.attributes    column: its number of attributes
 *   documents.bytes         column: the size of its XML in UTF-8
 */

import type { Table } from '../storage/columns/table.js';
import { TableWriter } from '../storage/columns/table-writer.js';
import type { PartFiles } from '../storage/commit/part-files.js';
import type { TapeFileWriter } from '../storage/pages/tape-file-writer.js';
import type { Scratch } from '../storage/spill/scratch.js';
import { openIndexTable } from './index-table.js';
import { Strings, writeStrings } from './strings.js';

const DOCUMENT_NAMES = 'documents.name';
const DOCUMENTS = { name: 'documents', fields: ['root', 'elements', 'attributes'] } as const;
/** This column of the same table is opened apart, because format 1 lacks it. */
export const DOCUMENT_SIZES = { name: DOCUMENTS.name, fields: ['bytes'] } as const;

export interface DocumentRecord {
  name: string;
  root: number;
  elements: number;
  attributes: number;
  bytes: number;
}

export function writeDocuments(file: TapeFileWriter, scratch: Scratch, documents: DocumentRecord[]): void {
  const fields = [...DOCUMENTS.fields, ...DOCUMENT_SIZES.fields];
  const table = new TableWriter(scratch, { name: DOCUMENTS.name, fields });
  for (const document of documents) {
    for (const field of fields) table.columns[field].push(document[field]);
  }
  table.writeTo(file);
  writeStrings(
    file,
    scratch,
    DOCUMENT_NAMES,
    documents.map(({ name }) => name),
  );
}

export class Documents {
  readonly length: number;
  readonly names: Strings;
  readonly columns: Table<typeof DOCUMENTS>;

  constructor(files: PartFiles) {
    this.names = new Strings(files, DOCUMENT_NAMES);
    this.columns = openIndexTable(files, DOCUMENTS);
    this.length = this.names.length;
  }

  /** Gives the number of the document that holds a node. */
  holding(id: number): number {
    return this.length === 1 ? 0 : this.columns.root.search(id + 1, 0, this.length) - 1;
  }
}
