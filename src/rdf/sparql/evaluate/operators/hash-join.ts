/**
 * Joins a pattern that cannot look up the input's values in the index: one that computes a shared variable, or
 * one that a condition such as `?a = ?b` connects to the input. A pattern with RAND() or the like is joined in
 * this way too, so that each of its solutions has one value for all the input rows.
 */

import {
  type Batch,
  chain,
  keepRows,
  mapping,
  type Operator,
  UNBOUND,
  UNIT,
  withColumn,
} from '../../../match/batch.js';
import { hashOfKey } from '../../../tapes/dictionary.js';
import { type Expression, isDeterministic, type Pattern } from '../../algebra.js';
import { compileValue } from '../../values/compile.js';
import { readValue } from '../../values/datatypes.js';
import { equalityKey } from '../../values/equality-key.js';
import { possibleSlots, slotsIn, unionOf } from '../../variables.js';
import type { Builder } from '../builder.js';
import { estimateRows } from '../estimate.js';
import { describeOn, traced } from '../explain.js';
import { oncePerId, prepareExpression } from '../expressions.js';
import { collect, relationOperator } from '../tables/relation.js';

const CACHED_HASHES = 1 << 14;

/**
 * Feeds the input to `operator` until that has cost as much as reading the whole pattern would, and then reads
 * it into a hash table. Rows that pass may still fail the `equalities`, so the caller tests them again.
 */
export function hashJoinOperator(
  builder: Builder,
  pattern: Pattern,
  operator: Operator,
  bound: readonly number[],
  equalities: readonly (readonly [Expression, Expression])[],
): Operator {
  const { run } = builder;
  const costPerRow = Math.max(1, estimateRows(run, pattern, bound));
  let budget = isDeterministic(pattern) ? Math.max(1, estimateRows(run, pattern, [])) : 0;
  let join: Operator | undefined;
  return (input) => {
    budget -= input.length * costPerRow;
    if (budget >= 0 || input === UNIT) return operator(input);
    const slots = possibleSlots(pattern);
    join ??= traced(run, tableJoin(builder, collect(run, operator(UNIT), slots), slots, equalities), () =>
      describeOn(
        run,
        'JOIN',
        equalities.length > 0 ? unionOf(equalities.flat().map(slotsIn)) : slots,
        'hash join',
      ),
    );
    return join(input);
  };
}

/** Each equality becomes one more shared variable, whose value on each side is the hash of that side's value. */
function tableJoin(
  builder: Builder,
  rows: Batch,
  slots: readonly number[],
  equalities: readonly (readonly [Expression, Expression])[],
): Operator {
  const { run } = builder;
  const hashSlots = equalities.map(() => run.spareSlot());
  let hasFloats = false;
  const hashing = (side: number, isCoarse: boolean): ((batch: Batch) => Batch) => {
    const hashers = equalities.map((sides) => {
      const { expression, viewOf } = prepareExpression(builder, sides[side]);
      const termAt = compileValue(expression, run);
      const hashAt = oncePerId(expression, CACHED_HASHES, (view) => {
        const term = termAt(view);
        const value = term && readValue(term);
        hasFloats ||= value?.kind === 'float';
        return value ? hashOfKey(equalityKey(value, isCoarse)) : UNBOUND;
      });
      return (batch: Batch): Int32Array => {
        const view = viewOf(batch);
        return new Int32Array(batch.length).map((_, row) => hashAt(view.at(row)));
      };
    });
    // An error equals nothing, so its row is dropped.
    return (batch) =>
      hashers.reduce((hashed, hashesFor, i) => {
        const hashes = hashesFor(hashed);
        return keepRows(withColumn(hashed, hashSlots[i], hashes), (row) => hashes[row] !== UNBOUND);
      }, batch);
  };
  const tableWith = (isCoarse: boolean) => ({
    isCoarse,
    hash: hashing(0, isCoarse),
    join: relationOperator(run, hashing(1, isCoarse)(rows), [...slots, ...hashSlots]),
  });
  let table = tableWith(false);
  const probe: Operator = (input) => {
    const hashed = table.hash(input);
    if (!hasFloats || table.isCoarse) return hashed.length > 0 ? table.join(hashed) : [];
    table = tableWith(true);
    return probe(input);
  };
  const dropHashes = (output: Batch): Batch =>
    hashSlots.reduce((batch, slot) => withColumn(batch, slot, undefined), output);
  return chain([probe, mapping(dropHashes)]);
}
