/*
 * The document tape holds the text of each document of a part in UTF-8, end to end. Region codes are byte
 * offsets into it.
 *
 *   document.text           the text
 *   documents.name          strings: each document's name
 *   documents.root          column: the id of its document node
 *   documents.elements      column: its number of elements
 *   documents.attributes    column: its number of attributes
 */

import type { Table } from '../storage/columns/table.js';
import { TableWriter } from '../storage/columns/table-writer.js';
import type { PartFiles } from '../storage/commit/part-files.js';
import type { TapeFileWriter } from '../storage/pages/tape-file-writer.js';
import type { Scratch } from '../storage/spill/scratch.js';
import { openIndexTable } from './index-table.js';
import { Strings, writeStrings } from './strings.js';

export const DOCUMENT_TEXT = 'document.text';
const DOCUMENT_NAMES = 'documents.name';
const DOCUMENTS = { name: 'documents', fields: ['root', 'elements', 'attributes'] } as const;

export interface DocumentRecord {
  name: string;
  root: number;
  elements: number;
  attributes: number;
}

export function writeDocuments(file: TapeFileWriter, scratch: Scratch, documents: DocumentRecord[]): void {
  const table = new TableWriter(scratch, DOCUMENTS);
  for (const document of documents) {
    for (const field of DOCUMENTS.fields) table.columns[field].push(document[field]);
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

  /** The number of the document that holds a node. */
  holding(id: number): number {
    return this.length === 1 ? 0 : this.columns.root.search(id + 1, 0, this.length) - 1;
  }
}
