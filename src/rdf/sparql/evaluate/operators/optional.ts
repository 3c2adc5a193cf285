/** Evaluates OPTIONAL: yields the rows that its right side extends, and then the rows that it did not. */

import {
  type Batch,
  chain,
  coalesced,
  keepRows,
  type Operator,
  rowNumbers,
  withColumn,
} from '../../../match/batch.js';
import type { PatternOf } from '../../algebra.js';
import { certainSlots, mentionedSlots, slotsIn, unionOf, without } from '../../variables.js';
import { withHiddenSlots } from '../bound-slots.js';
import type { Builder } from '../builder.js';
import { joinOperator } from './join.js';

export function optionalOperator(
  builder: Builder,
  { left, right, conditions }: PatternOf<'optional'>,
): Operator {
  const { run, fixed } = builder;
  const extend = joinOperator(builder, right, conditions);
  const originSlot = run.spareSlot();
  function* rowsFor(input: Batch): Generator<Batch> {
    const isExtended = new Uint8Array(input.length);
    for (const output of extend(withColumn(input, originSlot, rowNumbers(input.length)))) {
      for (const origin of output.columns[originSlot] as Int32Array) isExtended[origin] = 1;
      yield withColumn(output, originSlot, undefined);
    }
    const rest = keepRows(input, (row) => isExtended[row] === 0);
    if (rest.length > 0) yield rest;
  }
  const seen = unionOf([mentionedSlots(right), ...conditions.map(slotsIn)]);
  const both = chain([builder.operatorOf(left), (input) => coalesced(rowsFor(input))]);
  return withHiddenSlots(run, without(seen, [...certainSlots(left), ...fixed]), both);
}
