/** Evaluates BIND, and the expressions of SELECT and GROUP BY. An error leaves the variable unbound. */

import { type Batch, chain, type Operator, UNBOUND, withColumn } from '../../../match/batch.js';
import type { Expression, PatternOf } from '../../algebra.js';
import { compileValue } from '../../values/compile.js';
import { certainSlots, slotsIn, without } from '../../variables.js';
import { columnsOf, mergeColumns, withHiddenSlots } from '../bound-slots.js';
import type { Builder } from '../builder.js';
import { describeOn, traced } from '../explain.js';
import { oncePerId, prepareExpression } from '../expressions.js';
import { keepIdentities, type RowView } from '../run.js';

const CACHED_IDS = 1 << 14;
const CACHED_TERMS = 1 << 8;

export function bindOperator(
  builder: Builder,
  { operand, slot, expression }: PatternOf<'extend'>,
  allowsTemporary: boolean,
): Operator {
  const { run, fixed } = builder;
  const idsFor = columnMaker(builder, expression, allowsTemporary);
  const spare = run.spareSlot();
  function* bind(given: Batch): Generator<Batch> {
    // A batch may also feed another branch or another run, whose solutions BNODE must tell from these.
    const input = operand.kind === 'extend' ? given : { ...given };
    const mark = run.markTemporaries();
    const ids = idsFor(input);
    const output = input.columns[slot]
      ? mergeColumns(withColumn(input, spare, run.lastingIds(ids)), spare, slot)
      : withColumn(input, slot, ids);
    keepIdentities(input, output);
    if (output.length > 0) yield output;
    run.releaseTemporaries(mark);
  }
  const describe = () => describeOn(run, 'BIND', [slot], 'terms');
  const both = chain([builder.operatorOf(operand, allowsTemporary), traced(run, bind, describe, 1)]);
  return withHiddenSlots(run, without(slotsIn(expression), [...certainSlots(operand), ...fixed]), both);
}

/** Returns a function that computes the id of the expression's value in each row. */
export function columnMaker(
  builder: Builder,
  original: Expression,
  allowsTemporary: boolean,
): (input: Batch) => Int32Array {
  const { run } = builder;
  if (original.kind === 'variable') return (input) => columnsOf(input, [original.slot])[0];
  if (original.kind === 'term') return ({ length }) => new Int32Array(length).fill(run.idOf(original.term));
  const { expression, viewOf } = prepareExpression(builder, original);
  const value = compileValue(expression, run);
  const termAt = oncePerId(expression, CACHED_TERMS, value);
  const idAt = allowsTemporary
    ? (view: RowView) => run.temporaryId(termAt(view))
    : oncePerId(expression, CACHED_IDS, (view) => {
        const term = value(view);
        return term ? run.idOf(term) : UNBOUND;
      });
  return (input) => {
    const view = viewOf(input);
    const ids = new Int32Array(input.length);
    for (let row = 0; row < input.length; row++) ids[row] = idAt(view.at(row));
    return ids;
  };
}
