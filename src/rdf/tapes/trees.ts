/**
 * The orders in which a part keeps its statements. Each order is a B+ tree whose key starts with one role
 * (subject, predicate, object or graph). A term's bucket for a role is the range of that tree that starts
 * with the term, so an empty bucket takes no space.
 */

/** The fields of a statement, as term ids, and the two words of its time code. */
export const SUBJECT = 0;
export const PREDICATE = 1;
export const OBJECT = 2;
export const GRAPH = 3;
export const TIME_HIGH = 4;
export const TIME_LOW = 5;
export const FIELDS = 6;

export interface TreeLayout {
  readonly name: string;
  readonly fields: readonly number[];
}

/**
 * A family is a set of trees that hold the same statements in different orders. The first tree has its fields
 * in ascending order.
 */
export type Family = readonly TreeLayout[];

const FIELDS_OF_LETTER: Readonly<Record<string, readonly number[]>> = {
  s: [SUBJECT],
  p: [PREDICATE],
  o: [OBJECT],
  g: [GRAPH],
  t: [TIME_HIGH, TIME_LOW],
};

function family(...orders: string[]): Family {
  return orders.map((name) => ({ name, fields: [...name].flatMap((letter) => FIELDS_OF_LETTER[letter]) }));
}

/** The default graph's statements that always hold. */
export const TIMELESS: Family = family('spo', 'pso', 'ops');
/**
 * The statements with a valid time. Three trees are ordered as in TIMELESS, and three by one term and then by
 * time.
 */
export const TIMED: Family = family('spot', 'psot', 'opst', 'stpo', 'ptso', 'otps');
export const NAMED: Family = family('spog', 'psog', 'opsg', 'gspo');
/** The names of the graphs are stored separately, so that a graph can be empty. */
export const GRAPH_NAMES: Family = family('g');

export const FAMILIES: readonly Family[] = [TIMELESS, TIMED, NAMED, GRAPH_NAMES];

/** Returns the tree that is ordered by the term in `role` and then by time. */
export function byTime(role: number): TreeLayout {
  return TIMED[3 + role];
}
