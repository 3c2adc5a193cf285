import { keepRows, mapping, type Operator } from '../../match/batch.js';
import type { Expression } from '../algebra.js';
import { compileCondition } from '../values/compile.js';
import { describeCondition, traced } from './explain.js';
import { RowView, type SparqlRun } from './run.js';

export function conditionOperator(run: SparqlRun, condition: Expression): Operator {
  const holds = compileCondition(condition, run);
  const keep = mapping((input) => {
    const view = new RowView(run, input);
    return keepRows(input, (row) => holds(view.at(row)));
  });
  return traced(run, keep, () => describeCondition(run, condition));
}
