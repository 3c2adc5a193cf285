/**
 * The orders in which a part keeps its statements. Each is a B+ tree whose key starts with the term in one role, so
 * a term's bucket for a role is one range of that tree, and a role that it does not have takes no space.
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

/** Each tree of a family holds the same statements. The first has its fields in ascending order. */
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
/** Those with a valid time: by role as above, and then, for each term, by time. */
export const TIMED: Family = family('spot', 'psot', 'opst', 'stpo', 'ptso', 'otps');
export const NAMED: Family = family('spog', 'psog', 'opsg', 'gspo');
/** The names of the graphs, so that one can be empty. */
export const GRAPH_NAMES: Family = family('g');

export const FAMILIES: readonly Family[] = [TIMELESS, TIMED, NAMED, GRAPH_NAMES];

/** The first trees of a family are those of the subject, the predicate and the object, in that order. */
export function byTime(role: number): TreeLayout {
  return TIMED[3 + role];
}
