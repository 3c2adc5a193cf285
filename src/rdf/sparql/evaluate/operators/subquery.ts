import { type Batch, chain, type Operator, UNIT } from '../../../match/batch.js';
import type { Subquery } from '../../algebra.js';
import { slotsAmong } from '../../variables.js';
import { batchOf, columnsOf } from '../bound-slots.js';
import type { Builder } from '../builder.js';
import { estimateRows } from '../estimate.js';
import { describeOn, traced } from '../explain.js';
import { selectionOperator } from '../modifiers.js';
import { evaluatedOnce } from '../tables/relation.js';
import { graphsOperator } from './graph.js';

/**
 * Evaluates a subquery once, or once for each graph inside `GRAPH ?name`. Inside EXISTS, a projected variable
 * of the tested row stands for its value, so `EXISTS { SELECT ?s { ?s ?p ?o } LIMIT 1 }` holds for every subject.
 */
export function subqueryOperator(builder: Builder, subquery: Subquery): Operator {
  const { run, fixed } = builder;
  const { projection, graph } = subquery;
  const [inner, outer] = [projection.map(({ from }) => from), projection.map(({ to }) => to)];
  const isSliced = subquery.offset > 0 || Number.isFinite(subquery.limit);
  const given = [
    ...slotsAmong([graph]).map((slot) => ({ from: slot, to: slot })),
    ...projection.filter(({ to }) => isSliced && fixed.includes(to)),
  ];
  const [givenInner, givenOuter] = [given.map(({ from }) => from), given.map(({ to }) => to)];
  const select = selectionOperator(builder.fixing(givenInner), subquery, inner, subquery.isDistinct);
  function* solve(parameters: Batch): Generator<Batch> {
    const input = given.length > 0 ? batchOf(1, givenInner, columnsOf(parameters, givenOuter)) : UNIT;
    for (const batch of select(input))
      yield batchOf(
        batch.length,
        outer,
        columnsOf(batch, inner).map((column) => run.lastingIds(column)),
      );
  }
  const join = evaluatedOnce(run, givenOuter, outer, solve);
  const operator = traced(
    run,
    (input) => (input === UNIT ? solve : join)(input),
    () => ({
      ...describeOn(run, 'SELECT', outer, 'subquery'),
      estimatedRows: estimateRows(run, subquery, []),
    }),
  );
  return graph === undefined ? operator : chain([graphsOperator(run, graph), operator]);
}
