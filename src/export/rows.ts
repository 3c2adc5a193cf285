/** What passes between the sources of rows and the formats that write them. Neither side knows the other. */

import type { ValueLists } from '../query/rows/values/value-lists.js';
import type { Shard } from '../support/shard.js';

/**
 * The form of a column's cells. A cell of any shape but `values` may also be `null`.
 *
 *   text      a string
 *   integer   a whole number, such as a generated key
 *   string    a string that is text in every format, even if it looks like a number
 *   literal   an integer, a decimal or a boolean, as the string that JSON has for it
 *   double    a double, as the string that JavaScript has for it
 *   json      the JSON of a value whose type differs from row to row
 *   values    an array of the strings that a field matched. How many there can be is not known in advance.
 *   list      an array of cells of the shape `item`. With `isJoined`, CSV and TSV join them like `values`.
 *   struct    an array with one cell for each of `members`, in their order
 */
export type Shape =
  | { readonly kind: 'text' | 'integer' | 'string' | 'literal' | 'double' | 'json' | 'values' }
  | { readonly kind: 'list'; readonly item: Shape; readonly isJoined?: boolean }
  | { readonly kind: 'struct'; readonly members: readonly Column[] };

export interface Column {
  readonly name: string;
  readonly shape: Shape;
  /** The XPath that gives the column, if it is a field. */
  readonly xpath?: string;
}

export type Field = readonly [name: string, xpath: string];

export type Cell = null | string | number | readonly Cell[];

/** A row has one cell for each column. */
export type Row = readonly Cell[];

/** Some rows whose cells all have the shape `values`, held by column. */
export interface ColumnBatch {
  readonly count: number;
  /** The values of each column that can be read straight from the store. */
  readonly stored: readonly (ValueLists | undefined)[];
  /** Gives a cell of any other column. Rows must be asked for in order. */
  computed(column: number, row: number): readonly string[];
}

/** Whole lines of text, and their number. */
export interface Lines {
  readonly text: string | Buffer;
  readonly rows: number;
}

/** A source of rows, which can be read any number of times. */
export interface Rows {
  readonly columns: readonly Column[];
  /** Sentences for the user about how the columns were chosen. */
  readonly notes: readonly string[];
  /** Yields all the rows, or one share of them. A batch is never empty, and the caller may keep it. */
  batches(shard?: Shard): Iterable<readonly Row[]>;
  /** Passes the same rows by column through `encode`, and yields what that makes. Only some sources can. */
  encoded?(shard: Shard | undefined, encode: (batch: ColumnBatch) => Iterable<Lines>): Iterable<Lines>;
}

export const TEXT: Shape = { kind: 'text' };
export const INTEGER: Shape = { kind: 'integer' };
export const VALUES: Shape = { kind: 'values' };

/** JSON has no number for NaN or an infinity, so each of those becomes a string. */
export function doubleAsJson(cell: string): string {
  return cell === 'NaN' || cell.endsWith('Infinity') ? `"${cell}"` : cell;
}

/** Gives a cell of the shape `json` as a format without types shows it, in which a string has no quotes. */
export function jsonAsText(cell: string): string {
  return cell[0] === '"' ? JSON.parse(cell) : cell;
}

/** A source ends a batch once its cells hold about this many characters, so that memory stays bounded. */
export const BATCH_CHARACTERS: number = 1 << 15;

/** Returns the number of rows before a share, and the number in it. Shares differ by at most one row. */
export function rangeOfShard({ index, count }: Shard, total: number): { offset: number; limit: number } {
  const least = Math.floor(total / count);
  const longerShares = total % count;
  return {
    offset: (index - 1) * least + Math.min(index - 1, longerShares),
    limit: index <= longerShares ? least + 1 : least,
  };
}
