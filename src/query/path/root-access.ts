/** Answers the first steps of a path from the root as a twig, on the F&B index or the levels tape. */

import { isPositional } from '../../xpath/analysis.js';
import type { Expr, Step } from '../../xpath/ast.js';
import { formatAfterSlash } from '../../xpath/format.js';
import { groupPredicates } from '../expr/positions.js';
import type { TraceSubject } from '../trace.js';
import { planTwig, type TwigAnswer, type TwigPlan } from '../twig/planner.js';
import { coveredPrefix } from '../twig/twig.js';
import { tracePredicates } from './explain.js';
import type { PathScope } from './path-scope.js';
import { applyToChildren, nearPositions } from './step.js';

export interface RootAccess {
  /** How many of the steps it answers. */
  readonly steps: number;
  /** The number of nodes that it holds at once, and its cost in rough nanoseconds. */
  readonly rows: number;
  readonly cost: number;
  nodes(): Int32Array;
  count(): number;
}

/** Rough nanoseconds to test a node's value. */
const TESTED_ROW_COST = 100;
/** With more children than this to a parent, walking to the first few beats fetching them all. */
const WALKED_FAN_OUT = 8;

/** Plans a path that starts from all the part's documents. */
export function planRootAccess(
  scope: PathScope,
  steps: readonly Step[],
  needsIds = true,
): RootAccess | undefined {
  const { twig, leftOut, isWhole } = coveredPrefix(steps);
  if (twig.length === 0) return undefined;
  const { tree, run } = scope;
  const task = { part: tree.part, twig, needsIds: needsIds || !isWhole };
  const makePlan = (): TwigPlan => planTwig(task, run.strategy, run.costModel);
  const plan =
    run.strategy === 'auto' ? tree.twigPlans.get(steps, Number(task.needsIds), makePlan) : makePlan();
  if (leftOut.length === 0) return twigAccess(scope, steps, twig, plan);

  const last = twig[twig.length - 1];
  const { leading, counting } = groupPredicates(leftOut);
  if (leading.length === 0 && last.predicates.length === 0 && !last.deep && nearPositions(scope, counting)) {
    const parents = planRootAccess(scope, steps.slice(0, twig.length - 1));
    if (plan.rows > (parents?.rows ?? 1) * WALKED_FAN_OUT) return parents;
  }
  return withPredicates(scope, twigAccess(scope, steps, twig, plan), leftOut);
}

function withPredicates(scope: PathScope, start: RootAccess, rest: readonly Expr[]): RootAccess {
  const nodes = (): Int32Array => {
    const found = start.nodes();
    const apply = (input: Int32Array, predicates: readonly Expr[]): Int32Array =>
      applyToChildren(scope, input, predicates);
    return scope.run.trace ? tracePredicates(scope.run.trace, found, rest, apply) : apply(found, rest);
  };
  const cost = start.cost + start.rows * (rest.every(isPositional) ? TESTED_ROW_COST / 4 : TESTED_ROW_COST);
  return { steps: start.steps, rows: start.rows, cost, nodes, count: () => nodes().length };
}

function twigAccess(
  scope: PathScope,
  steps: readonly Step[],
  twig: readonly Step[],
  plan: TwigPlan,
): RootAccess {
  const { run, tree } = scope;
  const answer = <Result extends { length: number }>(read: (runs: TwigAnswer) => Result): Result => {
    const work = (): Result => {
      run.use(plan.strategy);
      return read(plan.run());
    };
    const { trace } = run;
    if (!trace) return work();
    const subject = (length: number, estimatedRows: number): TraceSubject => ({
      key: steps[length - 1],
      text: formatAfterSlash([twig[length - 1]]),
      estimatedRows,
    });
    return trace.record(work, () => {
      for (let length = 1; length < twig.length; length++) {
        const prefix = planTwig({ part: tree.part, twig: twig.slice(0, length), needsIds: true }, 'auto');
        trace.add(subject(length, prefix.rows), prefix.run().count, [plan.strategy]);
      }
      return subject(twig.length, plan.rows);
    });
  };
  return {
    steps: twig.length,
    rows: plan.rows,
    cost: plan.cost,
    nodes: () => answer((runs) => tree.withoutRemoved(runs.ids())),
    count: () =>
      answer((runs) => (tree.hasRemoved ? tree.withoutRemoved(runs.ids()) : { length: runs.count })).length,
  };
}
