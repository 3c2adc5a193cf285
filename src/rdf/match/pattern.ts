import type { TimeTest } from './time-test.js';

/** A term's id, or for a variable, `~slot`. */
export type Position = number;

/** No variable has this slot. It stands where nothing is asked and nothing is bound. */
export const ANY: Position = -(2 ** 30);

export interface TriplePattern {
  /** The subject, the predicate, the object, and the context: the graph of a named pattern, and otherwise the valid time. */
  readonly positions: readonly [Position, Position, Position, Position];
  readonly isNamed: boolean;
  readonly test?: TimeTest;
  /** The named graphs that it is confined to. If it is not a named pattern, their union is its default graph. */
  readonly graphs?: ReadonlySet<number>;
}

export function slotsOf({ positions }: TriplePattern): number[] {
  return positions.filter((position) => position < 0 && position !== ANY).map((position) => ~position);
}
