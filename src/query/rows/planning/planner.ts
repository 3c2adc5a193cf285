/** Compiles steps and predicates into filters over the clusters that they can reach. */

import {
  isChildOrAttribute,
  isConstant,
  isPositional,
  isRelativePath,
  isValueComparison,
  operandsOf,
  typeOf,
  type ValueComparison,
} from '../../../xpath/analysis.js';
import type { CompareExpr, Expr, Step } from '../../../xpath/ast.js';
import { call, splitUnion } from '../../../xpath/rewrite.js';
import { mirrored } from '../../../xpath/values.js';
import { groupPredicates, PositionFilter } from '../../expr/positions.js';
import { containsOperands } from '../../expr/text-search.js';
import { type Cluster, canBeAbove, type RowSpace } from '../clusters.js';
import { computedFilter, type Input } from '../filters/computed.js';
import {
  allOf,
  anyOf,
  constantFilter,
  either,
  fallbackFilter,
  inSequence,
  KEEP_ALL,
  KEEP_NONE,
  negated,
} from '../filters/logic.js';
import { positionFilter } from '../filters/positions.js';
import { hasAbove, hasBelow, hasBeside } from '../filters/related.js';
import { ValueFilter, type ValueTest } from '../filters/value-filter.js';
import type { RowFilter, RowScope } from '../row-scope.js';
import type { RowStep, Target } from '../steps.js';
import { passesEmpty } from '../values/conditions.js';
import {
  comparisonTest,
  convertsOperands,
  firstValueTest,
  hasTextTest,
  isPureOperation,
  relativePath,
  splitAtText,
  withOperands,
} from './value-tests.js';

/** Gives the filter for the cluster in which a path ends. */
type LeafFilter = (cluster: Cluster) => RowFilter;

/** On irregular data a query can reach so many clusters that it is evaluated sooner on ids than planned. */
const MOST_TARGETS = 1000;
const FIRST_POSITION: Expr = { kind: 'literal', value: 1 };

export class RowPlanner {
  private readonly space: RowSpace;
  /** This only helps to classify positional predicates. No plan keeps it. */
  private readonly scope: RowScope;
  private targetsLeft: number = MOST_TARGETS;

  constructor(space: RowSpace, scope: RowScope) {
    this.space = space;
    this.scope = scope;
  }

  /** Compiles as many of the first steps as can be taken on rows. */
  leadingSteps(contexts: readonly Cluster[], steps: readonly Step[]): RowStep[] {
    const planned: RowStep[] = [];
    let clusters = contexts;
    for (const step of steps) {
      const targets = isChildOrAttribute(step) ? this.targets(clusters, step, () => KEEP_ALL) : undefined;
      if (!targets) break;
      planned.push({ step, targets, countsPositions: step.predicates.some(isPositional) });
      clusters = targets.map(({ cluster }) => cluster);
    }
    return planned;
  }

  /** Compiles a path whose nodes are all in one cluster, so that their rows are in document order. */
  pathToOneCluster(context: Cluster, steps: readonly Step[]): RowStep[] | undefined {
    const planned = this.leadingSteps([context], steps);
    return planned.length === steps.length && (planned.at(-1)?.targets.length ?? 0) <= 1
      ? planned
      : undefined;
  }

  /** Compiles a predicate that does not count positions, or gives undefined if it has no form over rows. */
  predicate(cluster: Cluster, predicate: Expr): RowFilter | undefined {
    if (isConstant(predicate)) return constantFilter(predicate);
    const split = splitUnion(predicate);
    if (split) return this.predicate(cluster, split);
    if (predicate.kind === 'and') return allOf(this.predicates(cluster, predicate.operands));
    if (predicate.kind === 'or') return anyOf(this.predicates(cluster, predicate.operands));
    if (predicate.kind === 'call' && predicate.name === 'not') {
      const operand = this.predicate(cluster, predicate.args[0]);
      return operand && negated(operand);
    }
    if (isRelativePath(predicate)) {
      const { toLeaf, fromLeaf } = splitAtText(predicate.steps);
      return this.exists(
        cluster,
        toLeaf,
        fromLeaf.steps.length > 0 ? this.valueFilter(hasTextTest(fromLeaf)) : () => KEEP_ALL,
      );
    }
    if (isValueComparison(predicate)) return this.comparison(cluster, predicate);
    const onFirstValue = this.firstValue(cluster, predicate);
    // A computed filter would make a string of each value, whereas `contains` on ids searches the stored bytes.
    return onFirstValue || containsOperands(predicate) ? onFirstValue : this.computed(cluster, predicate);
  }

  private predicates(cluster: Cluster, predicates: readonly Expr[]): RowFilter[] {
    return predicates.map((each) => this.predicate(cluster, each) ?? fallbackFilter(this.space, each));
  }

  /** An attribute has a value but no text node, so its column says nothing about `text()`. */
  private valueFilter(test: ValueTest): LeafFilter {
    return (cluster) =>
      cluster.isAttribute && test.readsTextNode
        ? fallbackFilter(this.space, test.predicate)
        : new ValueFilter(this.space, cluster, test);
  }

  private comparison(cluster: Cluster, { operator, left, right }: ValueComparison): RowFilter | undefined {
    const { toLeaf, fromLeaf } = splitAtText(left.steps);
    // A node has exactly one value, so it differs from a string or a number unless it equals it.
    const isNegated = operator === '!=' && fromLeaf.steps.length === 0 && typeOf(right) !== 'nodes';
    const filterOf = this.valueFilter(comparisonTest(fromLeaf, isNegated ? '=' : operator, right));
    return this.exists(cluster, toLeaf, isNegated ? (leaf) => negated(filterOf(leaf)) : filterOf);
  }

  /** A path that selects nothing counts as the empty string, so then the predicate is as true as it is of that. */
  private firstValue(cluster: Cluster, predicate: Expr): RowFilter | undefined {
    const found = firstValueTest(predicate);
    const first = found && this.toFirstNode(cluster, found.steps);
    if (!first) return undefined;
    const { test } = found;
    const filterOf = this.valueFilter(test);
    if (first.length === 0) return filterOf(cluster);
    const passing = this.exists(cluster, first, filterOf);
    const failing = this.exists(cluster, first, (leaf) => negated(filterOf(leaf)));
    const holdsForNothing = (scope: RowScope): boolean =>
      passesEmpty(scope.remember(test, () => test.condition(scope)));
    return passing && failing && either(holdsForNothing, negated(failing), passing);
  }

  /** Rewrites a path of child steps to select only its first node: `a/b` becomes `a[b][1]/b[1]`. */
  private toFirstNode(context: Cluster, steps: readonly Step[]): Step[] | undefined {
    const rewritten: Step[] = [];
    let clusters = [context];
    for (const [index, step] of steps.entries()) {
      const reached = isChildOrAttribute(step) && !step.deep ? this.reached(clusters, step) : undefined;
      if (!reached || reached.length > 1) return undefined;
      const rest = index < steps.length - 1 ? [relativePath(steps.slice(index + 1))] : [];
      const isOnlyChild = !reached[0]?.hasSiblings;
      rewritten.push(
        isOnlyChild ? step : { ...step, predicates: [...step.predicates, ...rest, FIRST_POSITION] },
      );
      clusters = reached;
    }
    return rewritten;
  }

  private computed(cluster: Cluster, predicate: Expr): RowFilter | undefined {
    const inputs: Input[] = [];
    const rewritten = this.withInputs(cluster, predicate, inputs);
    return rewritten && computedFilter(this.space, cluster, rewritten, inputs);
  }

  /** Finds the subexpressions that follow paths, and gives the expression in which they stand as `inputs`. */
  private withInputs(cluster: Cluster, expr: Expr, inputs: Input[]): Expr | undefined {
    if (isConstant(expr)) return expr;
    const operands = operandsOf(expr);
    if (expr.kind === 'compare' && operands.some(isRelativePath))
      return this.comparisonInput(cluster, expr, inputs);
    if (
      expr.kind === 'call' &&
      ['count', 'sum', 'string'].includes(expr.name) &&
      isRelativePath(operands[0])
    ) {
      const { steps } = operands[0];
      const path =
        expr.name === 'count'
          ? this.leadingSteps([cluster], steps)
          : this.pathToOneCluster(
              cluster,
              (expr.name === 'string' && this.toFirstNode(cluster, steps)) || steps,
            );
      if (path?.length !== steps.length) return undefined;
      inputs.push({ kind: expr.name as 'count' | 'sum' | 'string', expr, path });
      return expr;
    }
    if (!isPureOperation(expr)) return undefined;
    const rewritten = operands.map((operand) =>
      this.withInputs(
        cluster,
        convertsOperands(expr) && isRelativePath(operand) ? call('string', operand) : operand,
        inputs,
      ),
    );
    return rewritten.includes(undefined) ? undefined : withOperands(expr, rewritten as Expr[]);
  }

  private comparisonInput(cluster: Cluster, expr: CompareExpr, inputs: Input[]): Expr | undefined {
    const isBackward = !isRelativePath(expr.left);
    const [left, right] = isBackward ? [expr.right, expr.left] : [expr.left, expr.right];
    const operator = isBackward ? mirrored(expr.operator) : expr.operator;
    const pathOf = (side: Expr): RowStep[] | undefined =>
      isRelativePath(side) ? this.pathToOneCluster(cluster, side.steps) : undefined;
    const isScalar = typeOf(right) === 'string' || typeOf(right) === 'number';
    const scalar = isScalar ? this.withInputs(cluster, right, inputs) : undefined;
    const [path, otherPath] = [pathOf(left), pathOf(right)];
    const other = otherPath ? { path: otherPath } : scalar && { scalar };
    if (!path || !other) return undefined;
    inputs.push({ kind: 'comparison', expr, operator, path, other });
    return expr;
  }

  /** Keeps the rows from which the steps reach a row that passes the filter of its cluster. */
  private exists(context: Cluster, steps: readonly Step[], leafFilter: LeafFilter): RowFilter | undefined {
    if (steps.length === 0) return leafFilter(context);
    const { space } = this;
    const [step, ...rest] = steps;
    const targets = this.targets([context], step, (cluster) => this.exists(cluster, rest, leafFilter));
    const related = ({ cluster, filter }: Target): RowFilter => {
      if (step.axis.endsWith('sibling'))
        return hasBeside(space, context, cluster, filter, step.axis === 'following-sibling');
      if (cluster.level === context.level) return filter;
      return (cluster.level > context.level ? hasBelow : hasAbove)(space, context, cluster, filter);
    };
    return targets && anyOf(targets.map(related));
  }

  /** Compiles a step for each cluster that it reaches. `after` gives a last filter for each. */
  private targets(
    contexts: readonly Cluster[],
    step: Step,
    after: (cluster: Cluster) => RowFilter | undefined,
  ): Target[] | undefined {
    const clusters = this.reached(contexts, step);
    const { leading, counting, trailing } = groupPredicates(step.predicates);
    if (!clusters || (counting.length > 0 && !this.countsOnRows(step, clusters, counting))) return undefined;
    this.targetsLeft -= clusters.length;
    const targets: Target[] = [];
    for (const cluster of clusters) {
      const last = this.targetsLeft >= 0 ? after(cluster) : undefined;
      if (!last) return undefined;
      const before = this.predicates(cluster, leading);
      const filter =
        counting.length === 0
          ? allOf([...before, last])
          : inSequence([
              allOf(before),
              positionFilter(this.space, cluster, counting),
              allOf([...this.predicates(cluster, trailing), last]),
            ]);
      if (filter !== KEEP_NONE) targets.push({ cluster, filter });
    }
    return this.targetsLeft >= 0 ? targets : undefined;
  }

  /** Positions are counted among the rows of one cluster, so the step must not reach two at one level. */
  private countsOnRows(step: Step, clusters: readonly Cluster[], counting: readonly Expr[]): boolean {
    const levels = new Set(clusters.map(({ level }) => level));
    return (
      isChildOrAttribute(step) &&
      levels.size === clusters.length &&
      new PositionFilter(this.scope, counting).isRange
    );
  }

  /** Lists the clusters that a step's axis and node test may reach, or gives undefined if it reaches other nodes. */
  private reached(contexts: readonly Cluster[], { axis, test, deep }: Step): Cluster[] | undefined {
    const { space } = this;
    const isUpward = axis === 'parent' || axis === 'ancestor';
    if (test.kind !== 'name' && !(isUpward && test.kind === 'node')) return undefined;
    const anyName = { kind: 'name', uri: undefined, local: undefined, start: 0, end: 0 } as const;
    const named = space.named({ axis, test: test.kind === 'name' ? test : anyName });
    const candidates = named && test.kind === 'node' ? [space.cluster(0), ...named] : named;
    const isRelated = RELATIONS[axis];
    return (
      isRelated &&
      candidates?.filter((cluster) => contexts.some((context) => isRelated(context, cluster, deep === true)))
    );
  }
}

function canBeSiblings(a: Cluster, b: Cluster): boolean {
  return (
    a.level === b.level && !a.isAttribute && a.firstParent <= b.lastParent && b.firstParent <= a.lastParent
  );
}

/** For each axis that can be followed on rows, whether it can lead from one cluster to another. */
const RELATIONS: Readonly<
  Partial<Record<Step['axis'], (from: Cluster, to: Cluster, isDeep: boolean) => boolean>>
> = {
  child: canBeAbove,
  attribute: canBeAbove,
  self: (from, to) => from.number === to.number,
  parent: (from, to) => canBeAbove(to, from, false),
  ancestor: (from, to) => canBeAbove(to, from, true),
  'following-sibling': canBeSiblings,
  'preceding-sibling': canBeSiblings,
};
