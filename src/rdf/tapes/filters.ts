/*
 * The first level of the neighbourhood index. A part has the whole filter of each node whose edges it changed, so the
 * newest part that has a node is right about it. Filters are written from the first statement with a valid time on.
 *
 *   filters.node    ascending
 *   filters.start   where its filter (count-filter.ts) starts in filters.words
 */

import { openTable, type Table } from '../../storage/columns/table.js';
import type { PartFiles } from '../../storage/commit/part-files.js';
import type { Tape } from '../../storage/pages/tape.js';

export const FILTERS = { name: 'filters', fields: ['node', 'start'] } as const;
export const FILTER_WORDS = 'filters.words';
export const NO_FILTER = -1;

export class Filters {
  readonly words: Tape;
  readonly columns: Table<typeof FILTERS>;
  /**
   * The node and row of the last search. The next search starts there, since nodes mostly come in ascending
   * order.
   */
  private lastNode = 0;
  private lastRow = 0;

  constructor(files: PartFiles) {
    this.words = files.tape(FILTER_WORDS);
    this.columns = openTable(files, FILTERS);
  }

  startOf(node: number): number {
    const { node: nodes, start } = this.columns;
    const row = nodes.search(node, node >= this.lastNode ? this.lastRow : 0, nodes.length);
    this.lastNode = node;
    this.lastRow = row;
    return row < nodes.length && nodes.get(row) === node ? start.get(row) : NO_FILTER;
  }
}
