/** Chooses the index that answers the first steps of a path from the root. */

import { DOCUMENT } from '../../tapes/nodes.js';
import { isPositional } from '../../xpath/analysis.js';
import type { Expr, Step } from '../../xpath/ast.js';
import { formatAfterSlash } from '../../xpath/format.js';
import { filterAll, groupPredicates } from '../expr/positions.js';
import { keepIf } from '../ids.js';
import type { Tree } from '../nodes/tree.js';
import type { TraceSubject } from '../trace.js';
import { planTwig, type TwigAnswer, type TwigPlan } from '../twig/planner.js';
import { coveredPrefix } from '../twig/twig.js';
import { tracePredicates } from './explain.js';
import { semiJoin } from './link.js';
import type { PathScope } from './path-scope.js';
import { applyToChildren, nearPositions } from './step.js';
import { areReversible, type Lookup, lookUpValues, reversed } from './value-lookup.js';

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
/** So few candidates are taken without planning the twig, which would cost more than they do. */
const FEW_CANDIDATES = 48;
/** With more children than this to a parent, walking to the first few beats fetching them all. */
const WALKED_FAN_OUT = 8;

/** For a path that starts from all the part's documents. */
export function planRootAccess(
  scope: PathScope,
  steps: readonly Step[],
  needsIds = true,
): RootAccess | undefined {
  const { twig, leftOut, isWhole } = coveredPrefix(steps);
  if (twig.length === 0) return undefined;
  const { part } = scope.tree;
  const makePlan = (): TwigPlan =>
    planTwig({ part, twig, needsIds: needsIds || !isWhole }, scope.run.strategy, scope.run.costModel);
  if (leftOut.length === 0) return twigAccess(scope, steps, twig, makePlan());

  const last = twig[twig.length - 1];
  const { leading, counting } = groupPredicates(leftOut);
  let best = bestLookup(scope, leading, twig, FEW_CANDIDATES);
  let start = best && valueAccess(scope, steps, twig, best);
  if (!start) {
    const plan = makePlan();
    if (
      leading.length === 0 &&
      last.predicates.length === 0 &&
      !last.deep &&
      nearPositions(scope, counting)
    ) {
      const parents = planRootAccess(scope, steps.slice(0, twig.length - 1));
      if (plan.rows > (parents?.rows ?? 1) * WALKED_FAN_OUT) return parents;
    }
    best = bestLookup(scope, leading, twig, (plan.cost + plan.rows * COST.testedRow) / COST.candidate);
    start = best ? valueAccess(scope, steps, twig, best) : twigAccess(scope, steps, twig, plan);
  }
  return withPredicates(
    scope,
    start,
    leftOut.filter((predicate) => predicate !== best?.predicate),
  );
}

interface ChosenLookup extends Lookup {
  readonly predicate: Expr;
}

function bestLookup(
  scope: PathScope,
  predicates: readonly Expr[],
  twig: readonly Step[],
  limit: number,
): ChosenLookup | undefined {
  let best: ChosenLookup | undefined;
  for (const predicate of areReversible(twig) ? predicates : []) {
    const lookup = lookUpValues(scope, predicate, twig[twig.length - 1], best?.candidates ?? limit);
    if (lookup) best = { candidates: lookup.candidates, nodes: lookup.nodes, predicate };
  }
  return best;
}

function withPredicates(scope: PathScope, start: RootAccess, rest: readonly Expr[]): RootAccess {
  if (rest.length === 0) return start;
  const nodes = (): Int32Array => {
    const found = start.nodes();
    const apply = (input: Int32Array, predicates: readonly Expr[]): Int32Array =>
      applyToChildren(scope, input, predicates);
    return scope.run.trace ? tracePredicates(scope.run.trace, found, rest, apply) : apply(found, rest);
  };
  const cost = start.cost + start.rows * (rest.every(isPositional) ? COST.testedRow / 4 : COST.testedRow);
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

/** The nodes whose own and ancestors' names are those of the steps, of which only the first may be deep. */
function withPath({ part: { nodes }, filters }: Tree, ids: Int32Array, steps: readonly Step[]): Int32Array {
  const tests = steps.map((step) => filters.of(step).passes);
  return keepIf(ids, (id) => {
    let node = id;
    for (let index = tests.length - 1; index >= 0; index--) {
      if (tests[index][nodes.code(node)] !== 1) return false;
      node = nodes.parent(node);
    }
    return steps[0].deep === true || nodes.code(node) === DOCUMENT;
  });
}

/** Starts from the nodes with the right value, and keeps those from which the twig leads back to a root. */
function valueAccess(
  scope: PathScope,
  steps: readonly Step[],
  twig: readonly Step[],
  lookup: ChosenLookup,
): RootAccess {
  const { tree, run } = scope;
  const last = twig[twig.length - 1];
  const find = (): Int32Array => {
    const found = tree.withoutRemoved(lookup.nodes());
    const isPlain = twig.every(
      (step, index) => (!step.deep || index === 0) && (step === last || step.predicates.length === 0),
    );
    if (isPlain) return filterAll(scope, withPath(tree, found, twig), last.predicates);
    // Every node has a root above it, so a first step at any depth needs no check.
    const back = reversed(twig).slice(0, twig[0].deep ? -1 : undefined);
    const isRoot = (id: number): boolean => tree.part.nodes.code(id) === DOCUMENT;
    const named = filterAll(scope, withPath(tree, found, [{ ...last, deep: true }]), last.predicates);
    return semiJoin(scope, named, back, twig[0].deep ? undefined : isRoot) as Int32Array;
  };
  const describe = (): TraceSubject => ({
    key: steps[twig.length - 1],
    text: formatAfterSlash([
      ...twig.slice(0, -1),
      { ...last, predicates: [...last.predicates, lookup.predicate] },
    ]),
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
