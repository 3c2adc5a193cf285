/** Predicates that do not count positions, applied to a whole set of nodes at once. */

import { clusterOfCode, DOCUMENT } from '../../tapes/nodes.js';
import { isConstant, isValueComparison } from '../../xpath/analysis.js';
import type { Expr, Step } from '../../xpath/ast.js';
import { splitUnion } from '../../xpath/rewrite.js';
import { ExprCompiler } from '../expr/compiler.js';
import { filterAll } from '../expr/positions.js';
import { valueTest } from '../expr/value-test.js';
import { difference, type Ids, intersection, keepIf, NO_IDS, unionAll } from '../ids.js';
import { filterOnRows } from '../rows/from-ids.js';
import { planTwig } from '../twig/planner.js';
import { isTwigPredicate } from '../twig/twig.js';
import { filterContaining } from './contains.js';
import { semiJoin } from './link.js';
import type { PathScope } from './path-scope.js';
import { sweepJoin } from './sweep-join.js';

/** For fewer nodes, no index repays the planning. */
const FEWEST_FOR_AN_INDEX = 64;
/** Rough nanoseconds to test one node by a structural predicate on the nodes tape. */
const COST_PER_NODE = 60;

/** Takes the quickest way: the F&B index for a twig, then rows, and otherwise the nodes one step at a time. */
export function filterNodes(scope: PathScope, nodes: Ids, predicate: Expr): Ids {
  if (nodes.length === 0 || nodes instanceof Float64Array || isConstant(predicate))
    return filterByIds(scope, nodes, predicate);
  const { rows } = scope.tree;
  return (
    (nodes.length >= FEWEST_FOR_AN_INDEX && isTwigPredicate(predicate) && byTwig(scope, nodes, predicate)) ||
    (rows && filterOnRows(rows, scope, nodes, predicate)) ||
    filterByIds(scope, nodes, predicate)
  );
}

/** Applies a predicate on the nodes tape. Its operands may still go to an index or to rows. */
export function filterByIds(scope: PathScope, nodes: Ids, predicate: Expr): Ids {
  if (nodes.length === 0) return nodes;
  if (isConstant(predicate)) return new ExprCompiler(scope).boolean(predicate)(scope.focus) ? nodes : NO_IDS;
  const split = splitUnion(predicate);
  if (split) return filterNodes(scope, nodes, split);
  if (predicate.kind === 'and') return filterAll(scope, nodes, predicate.operands);
  if (predicate.kind === 'or') {
    let undecided = nodes;
    const passed = predicate.operands.map((operand) => {
      const passing = filterNodes(scope, undecided, operand);
      undecided = difference(undecided, passing);
      scope.run.tick(undecided.length);
      return passing;
    });
    return unionAll(passed);
  }
  if (predicate.kind === 'call' && predicate.name === 'not')
    return difference(nodes, filterNodes(scope, nodes, predicate.args[0]));
  if (predicate.kind === 'path' && predicate.from === 'context')
    return semiJoin(scope, nodes, predicate.steps);
  if (isValueComparison(predicate)) {
    const { operator, left, right } = predicate;
    scope.run.use('values');
    return semiJoin(scope, nodes, left.steps, valueTest(scope, operator, scope.operand(right, operator)));
  }
  return (
    filterContaining(scope, nodes, predicate) ||
    (predicate.kind === 'compare' && nodes instanceof Int32Array && sweepJoin(scope, nodes, predicate)) ||
    oneByOne(scope, nodes, predicate)
  );
}

function oneByOne(scope: PathScope, nodes: Ids, predicate: Expr): Ids {
  const { run } = scope;
  run.use('values');
  const holds = new ExprCompiler(scope, nodes).boolean(predicate);
  const focus = { ...scope.focus };
  return keepIf(nodes, (id) => {
    run.tick();
    focus.node = id;
    return holds(focus);
  });
}

/** Gives the result from the F&B index or the levels tape, if that is the cheaper way. */
function byTwig(scope: PathScope, nodes: Int32Array, predicate: Expr): Int32Array | undefined {
  const owner = commonStep(scope, nodes);
  const { part } = scope.tree;
  const budget = nodes.length * COST_PER_NODE;
  if (!owner) return undefined;
  const plan = planTwig(
    { part, twig: [{ ...owner, predicates: [predicate] }], needsIds: true },
    'auto',
    scope.run.costModel,
  );
  if (plan.cost > budget) return undefined;
  scope.run.use(plan.strategy);
  return intersection(nodes, plan.run().ids());
}

/** Gives the step `//name` or `//@name`, if all the nodes have one name. */
function commonStep({ tree: { part, filters } }: PathScope, nodes: Int32Array): Step | undefined {
  const code = part.nodes.code(nodes[0]);
  if (code <= DOCUMENT) return undefined;
  const { kind, uri, local } = part.tags.get(part.levels.tag(clusterOfCode(code)));
  const test = { kind: 'name', uri, local, start: 0, end: 0 } as const;
  const step: Step = { axis: kind === 'attribute' ? 'attribute' : 'child', test, predicates: [], deep: true };
  const { passes } = filters.of(step);
  const codes = part.nodes.columns.code.gather(nodes);
  for (let i = 0; i < codes.length; i++) if (passes[codes[i]] === 0) return undefined;
  return step;
}
