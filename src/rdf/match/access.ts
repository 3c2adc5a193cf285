/** The ways to find a pattern's statements, given which of its positions are known. Costs are rough nanoseconds. */

import { type Cursor, MergedCursor } from '../tapes/cursor.js';
import { GRAPH, NAMED, OBJECT, PREDICATE, SUBJECT, TIMED, TIMELESS } from '../tapes/trees.js';
import type { TripleIndex } from '../tapes/triple-index.js';
import type { Period } from '../valid-time.js';
import { ByTimeCursor } from './by-time-cursor.js';
import { GraphsCursor } from './graphs-cursor.js';
import { HoldingCursor } from './holding-cursor.js';
import { ANY, type TriplePattern } from './pattern.js';
import type { PatternCounts } from './pattern-counts.js';

export const COST = { seek: 600, entry: 40, sortedEntry: 130, search: 100 } as const;
/** The assumed ratio of all of a node's statements to those with one given predicate. */
const LABELS_PER_NODE = 4;
/** The most statements that a plan may sort in memory. */
const MOST_SORTED = 1 << 21;
const ROLE_NAMES = ['subject', 'predicate', 'object', 'graph'];

export interface Access {
  /**
   * `role` selects the tree whose keys start with that role. The first `prefixLength` fields of the key are
   * known.
   */
  readonly role: number;
  readonly prefixLength: number;
  /** If this is set, timed statements come from the tree that is ordered by this role and then by time. */
  readonly timeRole?: number;
  /** `entries` and `cost` are estimates for each opening of the cursor. `setUpCost` is paid once. */
  readonly entries: number;
  readonly cost: number;
  readonly setUpCost: number;
}

/** The position in the pattern of each field of a cursor's key. */
export function fieldsOf({ role }: Access): readonly number[] {
  return NAMED[role].fields;
}

export function describeAccess({ role, timeRole }: Access): string {
  return timeRole === undefined ? `${ROLE_NAMES[role]} bucket` : `${ROLE_NAMES[timeRole]} by time`;
}

/** Chooses the cheapest bucket to read, which is usually that of the rarest known term. */
export function byBucket(counts: PatternCounts, isKnown: readonly boolean[]): Access {
  const { positions, isNamed, graphs } = counts.pattern;
  let best: Access | undefined;
  for (let role = SUBJECT; role <= (isNamed ? GRAPH : OBJECT); role++) {
    const { fields } = NAMED[role];
    let [constants, prefixLength] = [0, 0];
    while (prefixLength < (isNamed ? 4 : 3) && isKnown[fields[prefixLength]]) prefixLength++;
    while (constants < prefixLength && positions[fields[constants]] >= 0) constants++;
    const skipsGraphs = role === GRAPH && prefixLength === 0 && graphs !== undefined;
    if (prefixLength === 0 && best && !skipsGraphs) continue;
    const range = skipsGraphs ? counts.inItsGraphs : counts.inBucket(role, constants);
    const entries = entriesOf(counts, fields.slice(0, prefixLength), constants, range);
    // Seeks that stay inside a small range mostly find their leaf already open.
    const cost = COST.seek * (1 + Math.log2(range + 2) / 32) + entries * COST.entry;
    if (!best || cost < best.cost) best = { role, prefixLength, entries, cost, setUpCost: 0 };
  }
  return best as Access;
}

/** Estimates the statements under one key prefix. `range` is the number under its leading constants. */
function entriesOf(
  counts: PatternCounts,
  prefix: readonly number[],
  constants: number,
  range: number,
): number {
  const hasPredicate = counts.pattern.positions[PREDICATE] >= 0 && prefix.includes(PREDICATE);
  const rest = prefix.slice(constants).filter((field) => !(hasPredicate && field === PREDICATE));
  const start =
    hasPredicate && prefix.indexOf(PREDICATE) >= constants ? Math.min(range, counts.ofPredicate()) : range;
  return rest.reduce((entries, field) => entries / counts.distinct(field), start);
}

/**
 * Returns the access for cross filtering: a predicate's statements in the period are read once, sorted and
 * merged with the rows.
 */
export function byPredicateTime(counts: PatternCounts, bucket: Access): Access | undefined {
  const hasPredicate = fieldsOf(bucket).indexOf(PREDICATE) < bucket.prefixLength;
  if (!counts.isTimed || counts.pattern.positions[PREDICATE] < 0 || !hasPredicate) return undefined;
  const near = counts.nearItsTime(PREDICATE);
  if (near > MOST_SORTED) return undefined;
  const cost = COST.search + timelessCost(counts, bucket) + bucket.entries * counts.passingShare * COST.entry;
  return { ...bucket, timeRole: PREDICATE, cost, setUpCost: COST.seek * 8 + near * COST.sortedEntry };
}

/**
 * Returns the access for the second level of two-level filtering, which reads a known node's statements by
 * time.
 */
export function byNodeTime(counts: PatternCounts, bucket: Access): Access | undefined {
  const prefix = fieldsOf(bucket).slice(0, bucket.prefixLength);
  const timeRole = [SUBJECT, OBJECT].find((role) => prefix.includes(role));
  if (!counts.isTimed || timeRole === undefined) return undefined;
  const degree = (counts.ofPredicate() / counts.distinct(timeRole)) * LABELS_PER_NODE;
  const isOnce = counts.pattern.positions[timeRole] >= 0;
  const near = isOnce ? counts.nearItsTime(timeRole) : degree * counts.passingShare;
  const walk = COST.seek * 2 + Math.min(degree * COST.entry, COST.seek * 8) + near * COST.sortedEntry;
  const cost = COST.search + timelessCost(counts, bucket) + (isOnce ? 0 : walk);
  return { ...bucket, timeRole, cost, setUpCost: isOnce ? walk : 0 };
}

function timelessCost(counts: PatternCounts, { entries }: Access): number {
  const share = counts.ofPredicate(TIMELESS) / counts.ofPredicate();
  return share > 0 ? COST.seek / 2 + entries * share * COST.entry : 0;
}

/**
 * Makes the cursor for an access. `numberTime` returns the id to bind to the pattern's valid-time variable.
 */
export function openAccess(
  index: TripleIndex,
  { positions, isNamed, test, graphs, isUnion }: TriplePattern,
  { role, timeRole }: Access,
  numberTime: (time: Period) => number,
): Cursor {
  if (isNamed) {
    const cursor = index.cursor(NAMED[role]);
    return graphs ? new GraphsCursor(cursor, NAMED[role].fields.indexOf(GRAPH), graphs, 4) : cursor;
  }
  const bindsTime = positions[GRAPH] !== ANY;
  let source = index.cursor((graphs ? NAMED : TIMELESS)[role]);
  if (isUnion) source = new MergedCursor([source, index.cursor(NAMED[role])], 3);
  const timeless = graphs || isUnion ? new GraphsCursor(source, GRAPH, graphs, 3) : source;
  let timed: Cursor | undefined;
  if (test && timeRole !== undefined)
    timed = new ByTimeCursor(index, timeRole, TIMED[role], positions[PREDICATE], test.period);
  else if (!graphs && index.has(TIMED[role])) timed = index.cursor(TIMED[role]);
  if (!timed && !test && !bindsTime) return timeless;
  return new HoldingCursor(
    graphs || isUnion || index.has(TIMELESS[role]) ? timeless : undefined,
    timed,
    test,
    bindsTime ? numberTime : undefined,
  );
}
