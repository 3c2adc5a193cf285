/** Builds long sequences without passing the limits of the heap or of an array. */

import { failure } from '../model/errors.js';
import { EMPTY, type Item, type Sequence } from '../model/items.js';
import type { Guard } from './context.js';

/** The engine ends the process if an array grows past about twice this length. */
const LONGEST_SEQUENCE = 2 ** 26;
const BYTES_PER_SLOT = 8;
/** A growing array is checked each time its length passes a multiple of 2 to this power. */
const CHECK_BITS = 14;

export const TRUE: readonly boolean[] = [true];
export const FALSE: readonly boolean[] = [false];

/** Call this before making an array of `length` items. `bytesEach` is the size of an item that is new too. */
export function reserveItems(guard: Guard, length: number, bytesEach = 0): void {
  if (length > LONGEST_SEQUENCE)
    throw failure(
      'XPDY0130',
      `a sequence of more than ${LONGEST_SEQUENCE} items cannot be held in memory`,
      'Filter or aggregate it where it is made, and do not bind it to a variable.',
    );
  guard.reserve(length * (BYTES_PER_SLOT + bytesEach));
}

/** Adds `items` to the end of `target`. */
export function append<Each extends Item>(target: Each[], items: readonly Each[], guard: Guard): void {
  const length = target.length + items.length;
  // An array grows by half its length, and is copied when it does.
  if (length >> CHECK_BITS !== target.length >> CHECK_BITS) reserveItems(guard, length, BYTES_PER_SLOT / 2);
  for (let i = 0; i < items.length; i++) target.push(items[i]);
  guard.tick(1 + (items.length >> 3));
}

/** Joins the pieces of a stream. A single piece is not copied. */
export function collect(pieces: Iterable<Sequence>, guard: Guard): Sequence {
  let first: Sequence = EMPTY;
  let all: Item[] | undefined;
  for (const piece of pieces) {
    if (first.length === 0) {
      first = piece;
    } else if (piece.length > 0) {
      if (!all) {
        all = [];
        append(all, first, guard);
      }
      append(all, piece, guard);
    }
  }
  return all ?? first;
}
