/*
 * The terms that a part was the first to use. Their ids follow those of the parts before it.
 *
 *   terms.text     their keys (terms.ts) in UTF-8, by id
 *   terms.start    where each starts, and where the last ends
 *   terms.hash     their hashes, ascending,
 *   terms.byHash   and the place of the term that has each
 */

import { openTable, type Table } from '../../storage/columns/table.js';
import type { PartFiles } from '../../storage/commit/part-files.js';
import { Slice, type Tape } from '../../storage/pages/tape.js';

export const TERMS = { name: 'terms', fields: ['start', 'hash', 'byHash'] } as const;
export const TERM_TEXT = 'terms.text';
export const NO_TERM = -1;

/** 31 bits of FNV-1a over UTF-16 code units, with a last shift that spreads the high bits. */
export function hashOfKey(key: string): number {
  let hash = 0x811c9dc5 | 0;
  for (let i = 0; i < key.length; i++) hash = Math.imul(hash ^ key.charCodeAt(i), 0x01000193);
  return (hash ^ (hash >>> 15)) >>> 1;
}

export class Dictionary {
  readonly firstId: number;
  readonly length: number;
  private readonly columns: Table<typeof TERMS>;
  private readonly text: Tape;
  private readonly slice: Slice = new Slice();

  constructor(files: PartFiles, firstId: number) {
    this.firstId = firstId;
    this.columns = openTable(files, TERMS);
    this.text = files.tape(TERM_TEXT);
    this.length = this.columns.hash.length;
  }

  keyOf(id: number): string {
    const { start } = this.columns;
    const place = id - this.firstId;
    return this.text.slice(start.get(place), start.get(place + 1), this.slice).toString();
  }

  idOf(key: string, hash: number): number {
    const { hash: hashes, byHash } = this.columns;
    for (
      let row = hashes.search(hash, 0, this.length);
      row < this.length && hashes.get(row) === hash;
      row++
    ) {
      const id = this.firstId + byHash.get(row);
      if (this.keyOf(id) === key) return id | 0;
    }
    return NO_TERM;
  }
}
