import { GRAPH, TIMED } from '../tapes/trees.js';
import type { TripleIndex } from '../tapes/triple-index.js';
import { ALWAYS, type Period } from '../valid-time.js';
import { type Access, byBucket, byNodeTime, byPredicateTime, fieldsOf, openAccess } from './access.js';
import type { TriplePattern } from './pattern.js';
import { PatternCounts } from './pattern-counts.js';

/** One match of a pattern. `scan` reuses the same object for every match. */
export interface Match {
  /** The subject, the predicate, the object, and for a named pattern the graph. */
  readonly ids: Int32Array;
  /** The valid time, which is set only if the pattern has a variable for it. */
  time: Period;
}

function cheapestAccess(counts: PatternCounts): Access {
  const bucket = byBucket(
    counts,
    counts.pattern.positions.map((position) => position >= 0),
  );
  const total = ({ cost, setUpCost }: Access): number => cost + setUpCost;
  return [byPredicateTime(counts, bucket), byNodeTime(counts, bucket)].reduce<Access>(
    (best, access) => (access && total(access) < total(best) ? access : best),
    bucket,
  );
}

/** Yields the matches of one pattern. The pattern must not repeat a variable. */
export function* scan(index: TripleIndex, pattern: TriplePattern): Generator<Match> {
  const { positions } = pattern;
  const access = cheapestAccess(new PatternCounts(index, pattern));
  const fields = fieldsOf(access).slice(0, pattern.isNamed ? 4 : 3);
  const match: Match = { ids: new Int32Array(GRAPH + 1), time: ALWAYS };
  const cursor = openAccess(index, pattern, access, (time) => {
    match.time = time;
    return 0;
  });
  const prefix = new Int32Array(fields.map((field) => positions[field]));
  for (let has = cursor.open(prefix, access.prefixLength); has; has = cursor.next()) {
    let field = 0;
    for (; field < fields.length && (prefix[field] < 0 || prefix[field] === cursor.key[field]); field++)
      match.ids[fields[field]] = cursor.key[field];
    if (field === fields.length) yield match;
  }
}

/** Counts a pattern's matches. If they are exactly one range of a tree, no scan is needed. */
export function countMatches(index: TripleIndex, pattern: TriplePattern): number {
  const counts = new PatternCounts(index, pattern);
  const { role, prefixLength } = cheapestAccess(counts);
  const isOneRange = prefixLength === pattern.positions.filter((position) => position >= 0).length;
  if (isOneRange && !pattern.test && (pattern.isNamed || counts.ofPredicate(TIMED) === 0))
    return counts.inBucket(role, prefixLength);
  let count = 0;
  for (const _ of scan(index, pattern)) count++;
  return count;
}
