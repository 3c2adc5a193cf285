/** The order of the cells in a column: numbers by value, then text by code point, then empty cells. */

import { compareCodePoints } from '../../xsd/datatypes.js';
import { TEXT_NAME } from '../names.js';
import type { Cell, Shape } from '../rows.js';

/** A key is a `bigint` only if a number cannot hold the integer, and `null` for an empty cell. */
export type SortKey = number | bigint | string | null;

const NUMBER = /^\s*[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?\s*$/;
const INTEGER = /^\s*[+-]?\d+\s*$/;

/** Returns the text by which a cell is sorted. That is a list's first item, and an object's text or first member. */
export function sortText(cell: Cell | undefined, shape: Shape): string {
  if (cell === null || cell === undefined) return '';
  if (typeof cell !== 'object') return String(cell);
  if (shape.kind !== 'struct') return sortText(cell[0], shape.kind === 'list' ? shape.item : shape);
  const member = Math.max(
    0,
    shape.members.findIndex(({ name }) => name === TEXT_NAME),
  );
  return sortText(cell[member], shape.members[member]?.shape);
}

export function sortKey(text: string): SortKey {
  if (text === '') return null;
  if (!NUMBER.test(text)) return text;
  const number = Number(text);
  return Math.abs(number) > Number.MAX_SAFE_INTEGER && INTEGER.test(text) ? BigInt(text) : number;
}

function compareAscending(a: NonNullable<SortKey>, b: NonNullable<SortKey>): number {
  if (typeof a === 'string') return typeof b === 'string' ? compareCodePoints(a, b) : 1;
  if (typeof b === 'string') return -1;
  return a < b ? -1 : a > b ? 1 : 0;
}

/** Empty cells come last in both directions. */
export function compareKeys(a: SortKey, b: SortKey, isDescending: boolean): number {
  if (a === null || b === null) return Number(a === null) - Number(b === null);
  return isDescending ? compareAscending(b, a) : compareAscending(a, b);
}
