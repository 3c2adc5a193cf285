/** Chooses the index that answers the first steps of a path from the root. */

import { DOCUMENT } from '../../tapes/nodes.js';
import { isPositional } from '../../xpath/analysis.js';
import type { Expr, Step } from '../../xpath/ast.js';
import { formatAfterSlash } from '../../xpath/format.js';
import { filterAll, groupPredicates } from '../expr/positions.js';
import { keepIf } from '../ids.js';
import type { Subject } from '../trace.js';
import { planTwig, type TwigAnswer, type TwigPlan } from '../twig/planner.js';
import { coveredPrefix } from '../twig/twig.js';
import { tracePredicates } from './explain.js';
import { semiJoin } from './link.js';
import type { PathScope } from './path-scope.js';
import { applyToChildren, nearPositions } from './step.js';
import { type Lookup, lookUpValues, reversed } from './value-lookup.js';

export interface RootAccess {
  /** How many of the steps it answers. */
  readonly steps: number;
  /** The nodes that it holds at once, and its cost in rough nanoseconds. */
  readonly rows: number;
  readonly cost: number;
  nodes(): Int32Array;
  count(): number;
}

/** Rough nanoseconds to test a node's value, and to bring a candidate of the value index to the root. */
const COST = { testedRow: 100, candidate: 300 };
/** With more children than this to a parent, walking to the first few beats fetching them all. */
const WALKED_FAN_OUT = 8;

/** The index must cover exactly the documents that the path starts from. */
export function planRootAccess(
  scope: PathScope,
  steps: readonly Step[],
  needsIds = true,
): RootAccess | undefined {
  const { twig, leftOut } = coveredPrefix(steps);
  if (twig.length === 0) return undefined;
  const { part } = scope.tree;
  const plan = planTwig(part, twig, scope.run.strategy, needsIds || twig !== steps);
  if (leftOut.length === 0) return twigAccess(scope, steps, twig, plan);

  const last = twig[twig.length - 1];
  const { leading, counting } = groupPredicates(leftOut);
  if (leading.length === 0 && last.predicates.length === 0 && !last.deep && nearPositions(scope, counting)) {
    const parents = planRootAccess(scope, steps.slice(0, twig.length - 1));
    if (plan.rows > (parents?.rows ?? 1) * WALKED_FAN_OUT) return parents;
  }
  let best: { predicate: Expr; lookup: Lookup } | undefined;
  for (const predicate of leading) {
    const limit = best?.lookup.candidates ?? (plan.cost + plan.rows * COST.testedRow) / COST.candidate;
    const lookup = lookUpValues(scope, predicate, last, limit);
    if (lookup) best = { predicate, lookup };
  }
  const start = best
    ? valueAccess(scope, steps, twig, best.predicate, best.lookup)
    : twigAccess(scope, steps, twig, plan);
  const rest = leftOut.filter((predicate) => predicate !== best?.predicate);
  const nodes = (): Int32Array => {
    const found = start.nodes();
    const apply = (input: Int32Array, predicates: readonly Expr[]): Int32Array =>
      applyToChildren(scope, input, predicates);
    return scope.run.trace ? tracePredicates(scope.run.trace, found, rest, apply) : apply(found, rest);
  };
  const cost =
    start.cost +
    (rest.length > 0 ? start.rows * (rest.every(isPositional) ? COST.testedRow / 4 : COST.testedRow) : 0);
  return { steps: twig.length, rows: start.rows, cost, nodes, count: () => nodes().length };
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
    const subject = (length: number, estimatedRows: number): Subject => ({
      key: steps[length - 1],
      text: formatAfterSlash([twig[length - 1]]),
      estimatedRows,
    });
    return trace.record(work, () => {
      for (let length = 1; length < twig.length; length++) {
        const prefix = planTwig(tree.part, twig.slice(0, length), 'auto');
        trace.add(subject(length, prefix.rows), prefix.run().count, [plan.strategy]);
      }
      return subject(twig.length, plan.rows);
    });
  };
  return {
    steps: twig.length,
    rows: plan.rows,
    cost: plan.cost,
    nodes: () => answer((runs) => runs.ids()),
    count: () => answer((runs) => ({ length: runs.count })).length,
  };
}

/** Starts from the nodes with the right value, and keeps those from which the twig leads back to a root. */
function valueAccess(
  scope: PathScope,
  steps: readonly Step[],
  twig: readonly Step[],
  predicate: Expr,
  lookup: Lookup,
): RootAccess {
  const { tree, run } = scope;
  const last = twig[twig.length - 1];
  const find = (): Int32Array => {
    const { passes } = tree.filters.of(last);
    const named = keepIf(lookup.nodes(), (id) => passes[tree.part.nodes.code(id)] === 1);
    // Every node has a root above it, so a first step at any depth needs no check.
    const back = reversed(twig).slice(0, twig[0].deep ? -1 : undefined);
    const isRoot = (id: number): boolean => tree.part.nodes.code(id) === DOCUMENT;
    return semiJoin(
      scope,
      filterAll(scope, named, last.predicates),
      back,
      twig[0].deep ? undefined : isRoot,
    ) as Int32Array;
  };
  const describe = (): Subject => ({
    key: steps[twig.length - 1],
    text: formatAfterSlash([...twig.slice(0, -1), { ...last, predicates: [...last.predicates, predicate] }]),
    estimatedRows: lookup.candidates,
  });
  const nodes = (): Int32Array => (run.trace ? run.trace.record(find, describe) : find());
  return {
    steps: twig.length,
    rows: lookup.candidates,
    cost: lookup.candidates * COST.candidate,
    nodes,
    count: () => nodes().length,
  };
}
