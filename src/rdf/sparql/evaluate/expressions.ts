/** Prepares expressions for evaluation on the rows of batches. */

import { type Batch, UNBOUND, withColumn } from '../../match/batch.js';
import { factory, XSD_NS } from '../../terms.js';
import { type Expression, isDeterministic } from '../algebra.js';
import { slotsIn } from '../variables.js';
import type { Builder } from './builder.js';
import { existsTest } from './operators/exists.js';
import { isTemporary, keepIdentities, RowView } from './run.js';

/** A cache is set up only after this many rows, because a small query would not repay it. */
const UNCACHED_ROWS = 32;

export interface RowExpression {
  /** The expression, in which each EXISTS has become a variable. */
  readonly expression: Expression;
  /** Evaluates each EXISTS for a whole batch, and returns a view of the rows in which its variable is bound. */
  viewOf(batch: Batch): RowView;
}

export function prepareExpression(builder: Builder, original: Expression): RowExpression {
  const { run } = builder;
  const steps: ((batch: Batch) => Batch)[] = [];
  const replace = (part: Expression): Expression => {
    if (part.kind === 'call') return { ...part, args: part.args.map(replace) };
    if (part.kind !== 'exists') return part;
    const [slot, test] = [run.spareSlot(), existsTest(builder, part.pattern)];
    const ids = ['false', 'true'].map((text) =>
      run.idOf(factory.literal(text, factory.namedNode(`${XSD_NS}boolean`))),
    );
    steps.push((batch) =>
      withColumn(
        batch,
        slot,
        test(batch).map((answer) => ids[answer]),
      ),
    );
    return { kind: 'variable', slot };
  };
  const expression = replace(original);
  return {
    expression,
    viewOf(batch) {
      const extended = steps.reduce((rows, step) => step(rows), batch);
      if (extended !== batch) keepIdentities(batch, extended);
      return new RowView(run, extended);
    },
  };
}

/** Caches the results of `compute` by id, if the expression depends on one variable alone. */
export function oncePerId<Result>(
  expression: Expression,
  size: number,
  compute: (view: RowView) => Result,
): (view: RowView) => Result {
  const slots = slotsIn(expression);
  if (slots.length !== 1 || !isDeterministic(expression)) return compute;
  const cached = cachedById(size, compute);
  return (view) => cached(view.id(slots[0]), view);
}

/**
 * Caches the results of `compute` under an id that determines them. `size` is a power of two, and is small where
 * a result may hold a long text.
 */
export function cachedById<Source, Result>(
  size: number,
  compute: (source: Source) => Result,
): (id: number, source: Source) => Result {
  let calls = 0;
  let ids: Int32Array | undefined;
  let results: Result[] = [];
  return (id, source) => {
    if (isTemporary(id) || calls++ < UNCACHED_ROWS) return compute(source);
    if (!ids) [ids, results] = [new Int32Array(size).fill(UNBOUND - 1), new Array(size)];
    const place = id & (size - 1);
    if (ids[place] !== id) {
      results[place] = compute(source);
      ids[place] = id;
    }
    return results[place];
  };
}
