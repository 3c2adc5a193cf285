import { XmlTapeError } from '../../support/errors.js';
import { operandsOf } from '../../xpath/analysis.js';
import type { Expr, Step } from '../../xpath/ast.js';
import { formatExpr, formatSteps } from '../../xpath/format.js';
import { isNamedDownward, isTwigPredicate } from './twig.js';

export type TwigStrategy = 'dfs' | 'bfs' | 'range' | 'segsj' | 'level';
export type Strategy = 'auto' | TwigStrategy;

export const STRATEGIES: readonly Strategy[] = ['auto', 'dfs', 'bfs', 'range', 'segsj', 'level'];

/** Throws unless the strategy alone can select every node-set in the query. */
export function checkStrategy(expr: Expr, strategy: Strategy): void {
  const obstacle = strategy === 'auto' ? undefined : findObstacle(expr, strategy);
  if (obstacle === undefined) return;
  const scope =
    strategy === 'range'
      ? 'paths of names joined by / and //, without predicates'
      : 'twigs: names joined by / and //, with predicates that only test whether such paths exist';
  throw new XmlTapeError(
    'STRATEGY_NOT_APPLICABLE',
    `the strategy ${strategy} cannot answer this query, because of ${obstacle}\n` +
      `It answers ${scope}. Leave the strategy at auto for anything else.`,
  );
}

/** Describes the first construct that the strategy cannot answer, for the error message. */
function findObstacle(expr: Expr, strategy: TwigStrategy): string | undefined {
  if (expr.kind === 'filter') return `the predicate [${formatExpr(expr.predicates[0])}]`;
  if (expr.kind === 'call' && expr.name === 'id') return 'id()';
  if (expr.kind === 'path' && typeof expr.from !== 'string')
    return `the steps after ${formatExpr(expr.from)}`;
  const obstacles =
    expr.kind === 'path'
      ? expr.steps.map((step) => obstacleIn(step, strategy))
      : operandsOf(expr).map((operand) => findObstacle(operand, strategy));
  return obstacles.find((obstacle) => obstacle !== undefined);
}

function obstacleIn(step: Step, strategy: TwigStrategy): string | undefined {
  if (!isNamedDownward(step)) return `the step ${formatSteps([{ ...step, deep: false }])}`;
  const predicate = step.predicates.find((each) => strategy === 'range' || !isTwigPredicate(each));
  return predicate && `the predicate [${formatExpr(predicate)}]`;
}
