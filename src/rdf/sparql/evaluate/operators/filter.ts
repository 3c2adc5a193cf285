/** Tests one condition on each row. */

import { type Batch, keepRows, mapping, type Operator, UNBOUND } from '../../../match/batch.js';
import type { Expression } from '../../algebra.js';
import { compileCondition } from '../../values/compile.js';
import type { Builder } from '../builder.js';
import { describeCondition, traced } from '../explain.js';
import { oncePerId, prepareExpression } from '../expressions.js';
import { columnMaker } from './bind.js';
import { existsTest } from './exists.js';

const CACHED_ANSWERS = 1 << 14;

export function conditionOperator(builder: Builder, condition: Expression): Operator {
  const { run } = builder;
  return traced(run, mapping(rowKeeper(builder, condition)), () => describeCondition(run, condition));
}

function isAtom({ kind }: Expression): boolean {
  return kind === 'variable' || kind === 'term';
}

/** EXISTS and sameTerm work on ids. Any other condition decodes the terms that it reads. */
function rowKeeper(builder: Builder, condition: Expression): (input: Batch) => Batch {
  const isNegated = condition.kind === 'call' && condition.name === '!';
  const tested = isNegated ? condition.args[0] : condition;
  if (tested.kind === 'exists') {
    const test = existsTest(builder, tested.pattern);
    const wanted = isNegated ? 0 : 1;
    return (input) => {
      const answers = test(input);
      return keepRows(input, (row) => answers[row] === wanted);
    };
  }
  if (tested.kind === 'call' && tested.name === 'sameterm' && tested.args.every(isAtom)) {
    const sides = tested.args.map((side) => columnMaker(builder, side, false));
    return (input) => {
      const [a, b] = sides.map((idsFor) => builder.run.lastingIds(idsFor(input)));
      return keepRows(
        input,
        (row) => a[row] !== UNBOUND && b[row] !== UNBOUND && (a[row] === b[row]) !== isNegated,
      );
    };
  }
  const { expression, viewOf } = prepareExpression(builder, condition);
  const holds = oncePerId(expression, CACHED_ANSWERS, compileCondition(expression, builder.run));
  return (input) => {
    const view = viewOf(input);
    return keepRows(input, (row) => holds(view.at(row)));
  };
}
