/*
 * Finds joins. A loop that filters the same items again and again, by comparing a key of each with a value that
 * changes, can look that value up in a table of the keys. The loop may be a predicate, a `for` or a `some`.
 */

import { CODEPOINT_COLLATION } from '../model/static-context.js';
import type { Axis, Clause, Expr, ExprOf, ForClause, Variable } from '../syntax/ast.js';
import { freeVariables, usesFocus, usesFocusBeyondRoot } from './analysis.js';
import type { Depths, Place } from './depths.js';
import {
  call,
  calledName,
  conjunction,
  conjunctsOf,
  flwor,
  isComparison,
  isSameExpr,
  joinPath,
  literal,
  MIRRORED,
  newVariable,
  reference,
  splitPath,
  withPredicate,
} from './expressions.js';
import type { Facts } from './facts.js';
import { asPredicate, isPlainFor } from './filters.js';

type Join = ExprOf<'join'>;
/** A condition, read as `key operator probe`. */
type Match = Pick<Join, 'key' | 'comparison' | 'operator' | 'probe' | 'at'>;

/** A loop's items and the conditions that it tests, in order. Without a variable, the conditions are predicates. */
interface Selection {
  readonly input: Expr;
  readonly variable: Variable | undefined;
  readonly conditions: readonly Expr[];
}

export class JoinFinder {
  private readonly facts: Facts;
  private readonly depths: Depths;

  constructor(facts: Facts, depths: Depths) {
    this.facts = facts;
    this.depths = depths;
  }

  /** Plans the predicates at the end of a path or a filter. */
  inPredicates(expr: ExprOf<'step' | 'path' | 'filter'>, place: Place): Expr | undefined {
    const shared = expr.kind === 'path' ? this.belowAncestor(expr, place) : undefined;
    if (shared) return shared;
    const planned = this.plan(this.splitPredicates(expr), place);
    if (planned) return filtered(planned);
    return expr.kind === 'path' ? this.beforePositions(expr, place) : undefined;
  }

  /**
   * Plans `$a/../b[@c = $d]` and `root($a)//b[@c = $d]`. Many nodes have the same ancestor, so it gets a variable,
   * and the table lasts for as long as that variable holds the same node.
   */
  private belowAncestor(path: ExprOf<'path'>, place: Place): Expr | undefined {
    const { start, steps } = splitPath(path);
    const upward = steps.findLastIndex(({ axis }) => axis === 'parent' || axis.startsWith('ancestor'));
    const startsAbove =
      calledName(start) === 'root' || (start.kind === 'step' && /^(parent|ancestor)/.test(start.axis));
    const down = steps.slice(upward + 1);
    if ((upward < 0 && !startsAbove) || down.length === 0 || this.facts.isImpure(path)) return undefined;
    const { at } = path;
    const value = joinPath(start, steps.slice(0, upward + 1));
    const variable = newVariable('ancestor', at);
    this.depths.declareParameters([variable], this.depths.of(value, place));
    const planned = this.plan(this.splitPredicates(joinPath(reference(variable, at), down)), place);
    return planned && flwor([{ kind: 'let', variable, value }], filtered(planned), at);
  }

  /** Plans `a/b[@c = $d][1]`. The position counts among siblings, so the join's nodes are grouped by their parents. */
  private beforePositions(path: ExprOf<'path'>, place: Place): Expr | undefined {
    const { step } = path;
    if (step.kind !== 'step' || step.axis !== 'child' || this.facts.isImpure(step)) return undefined;
    const first = step.predicates.findIndex((predicate) => this.facts.isPositional(predicate));
    if (first < 1) return undefined;
    const prefix = { ...path, step: { ...step, predicates: step.predicates.slice(0, first) } };
    const planned = this.plan(this.splitPredicates(prefix), place);
    return planned && filterSiblings(filtered(planned), step.predicates.slice(first));
  }

  inQuantifier(expr: ExprOf<'quantified'>, place: Place): Expr | undefined {
    const { input, variable, at } = expr;
    if (expr.quantifier !== 'some' || variable.type) return undefined;
    const planned = this.plan({ input, variable, conditions: conjunctsOf(expr.condition) }, place);
    return planned && { ...expr, input: planned.input, condition: conjunction(planned.conditions, at) };
  }

  /** Plans a `for` with the clauses after it, and gives the clauses that replace them all. */
  inClauses(clause: ForClause, after: readonly Clause[], place: Place): Clause[] | undefined {
    if (!isPlainFor(clause)) return undefined;
    const conditions: Expr[] = [];
    for (const each of after) {
      if (each.kind !== 'where') break;
      conditions.push(each.condition);
    }
    // A `for $b in $a/b[@c = $d]` that comes next drops each `$a` that has no such `b`, as a condition would.
    const next = after[conditions.length];
    const implied =
      next?.kind === 'for' && !next.allowsEmpty && next.input.kind === 'path' ? next.input : undefined;
    const { input, variable } = clause;
    const planned = this.plan(
      { input, variable, conditions: implied ? [...conditions, implied] : conditions },
      place,
      implied,
    );
    if (!planned) return undefined;
    const wheres = planned.conditions
      .filter((each) => each !== implied)
      .map((condition): Clause => ({ kind: 'where', condition }));
    return [{ ...clause, input: planned.input }, ...wheres, ...after.slice(conditions.length)];
  }

  /** Takes off the last predicates, as far back as one that may select by position. */
  private splitPredicates(expr: Expr): Selection {
    const step = expr.kind === 'path' ? expr.step : expr;
    let predicate: Expr | undefined;
    let shorter = expr;
    if (expr.kind === 'filter') {
      predicate = expr.predicate;
      shorter = expr.input;
    } else if (step.kind === 'step') {
      predicate = step.predicates.at(-1);
      const bare = { ...step, predicates: step.predicates.slice(0, -1) };
      shorter = expr.kind === 'path' ? { ...expr, step: bare } : bare;
    }
    if (!predicate || this.facts.isPositional(predicate))
      return { input: expr, variable: undefined, conditions: [] };
    const before = this.splitPredicates(shorter);
    const conditions = conjunctsOf(predicate).map((condition) => asPredicate(condition, this.facts));
    return { ...before, conditions: [...before.conditions, ...conditions] };
  }

  /**
   * Makes a join of the best condition, and gives it with the conditions that are left. The conditions before it
   * that do not change go into the table's input. If it overtakes any other, it meets items that it would not have
   * met, as in `[@type = $number][xs:integer(.) = $n]`. It then stays in its place too, unless it cannot fail.
   */
  private plan(selection: Selection, place: Place, implied?: Expr): Selection | undefined {
    const { facts, depths } = this;
    const { variable, conditions } = selection;
    if (place.loop === 0 || conditions.length === 0 || facts.isImpure(selection.input)) return undefined;
    // A range is counted through, and may be too long to list.
    if (selection.input.kind === 'range') return undefined;
    const depthOfPart = (expr: Expr): number =>
      Math.max(depths.ofVariables(expr, variable), variable && usesFocusBeyondRoot(expr) ? place.focus : 0);
    const inputDepth = depths.of(selection.input, place);
    const isPassedIn = depths.isParameter(splitPath(selection.input).start);
    let best: { match: Match; index: number; depth: number; rank: number } | undefined;
    for (const [index, condition] of conditions.entries()) {
      if (facts.isImpure(condition)) break;
      const match = this.match(condition, variable);
      if (!match) continue;
      const depth = depths.of(match.probe, place);
      if (depth <= depthOfPart(match.key) || depth < inputDepth || (depth === inputDepth && !isPassedIn))
        continue;
      const rank = depth + (match.operator === 'eq' ? 0.5 : 0);
      if (!best || rank > best.rank) best = { match, index, depth, rank };
    }
    if (!best) return undefined;

    const { match, index, depth } = best;
    let taken = 0;
    while (taken < index && depthOfPart(conditions[taken]) < depth) taken++;
    const input = filtered({ ...selection, conditions: conditions.slice(0, taken) });
    const hasNodeFocus = !variable && facts.shapeOf(input).items === 'node';
    const isRechecked =
      conditions[index] === implied ||
      (taken < index && facts.canFailAsTest(conditions[index], hasNodeFocus));
    const tableDepth = Math.max(depths.of(input, place), depthOfPart(match.key));
    const others = conditions.flatMap((condition, each) =>
      each < taken || each === index || facts.isImpure(condition)
        ? []
        : (this.match(condition, variable) ?? []),
    );
    const otherEnd = others.find((other) => isOtherEnd(match, other));
    const otherKeys = others
      .filter(
        ({ operator, key }) => match.operator === 'eq' && operator === 'eq' && depthOfPart(key) <= tableDepth,
      )
      .map(({ key, comparison, probe }) => ({ key, comparison, probe }));
    return {
      input: {
        kind: 'join',
        input,
        variable,
        ...match,
        otherEnd: otherEnd && { operator: otherEnd.operator, probe: otherEnd.probe },
        otherKeys,
        isRechecked,
        isRebuilt: tableDepth > 0,
      },
      variable,
      conditions: conditions.filter((_, each) => each >= taken && (each !== index || isRechecked)),
    };
  }

  private match(condition: Expr, variable: Variable | undefined): Match | undefined {
    const readsItem = (expr: Expr): boolean =>
      variable ? freeVariables(expr).has(variable) : usesFocus(expr);
    if (condition.kind === 'logic' && condition.operator === 'or')
      return eitherMatch(this.match(condition.left, variable), this.match(condition.right, variable));
    if (!isComparison(condition)) return this.matchInside(condition, readsItem);
    const { kind: comparison, operator, left, right, at } = condition;
    if (operator === 'ne' || readsItem(left) === readsItem(right)) return undefined;
    if (readsItem(left)) return { key: left, comparison, operator, probe: right, at };
    return { key: right, comparison, operator: MIRRORED[operator], probe: left, at };
  }

  /** Reads a test for nodes such as `tag[@k = "name"][@v = $v]` as `tag[@k = "name"]/@v = $v`. */
  private matchInside(condition: Expr, readsItem: (expr: Expr) => boolean): Match | undefined {
    const isWrapped =
      condition.kind === 'call' && calledName(condition) === 'exists' && condition.args.length === 1;
    const nodes = isWrapped ? condition.args[0] : condition;
    if (this.facts.shapeOf(nodes).items !== 'node') return undefined;
    const { input, conditions } = this.splitPredicates(nodes);
    const last = conditions.at(-1);
    const inner = last && this.match(last, undefined);
    if (inner?.comparison !== 'general-compare' || readsItem(inner.probe) || !readsItem(input))
      return undefined;
    const owners = conditions.slice(0, -1).reduce(withPredicate, input);
    const { at } = inner.key;
    const key: Expr =
      inner.key.kind === 'step'
        ? { kind: 'path', input: owners, step: inner.key, at }
        : { kind: 'simple-map', input: owners, action: inner.key, at };
    return { ...inner, key };
  }
}

/** Reads `a = $x or b = $x` as `(a, b) = $x`, and `a = $x or a = $y` as `a = ($x, $y)`. */
function eitherMatch(a: Match | undefined, b: Match | undefined): Match | undefined {
  if (a?.comparison !== 'general-compare' || b?.comparison !== a.comparison || a.operator !== b.operator)
    return undefined;
  const { at } = a;
  if (isSameExpr(a.probe, b.probe)) return { ...a, key: { kind: 'sequence', items: [a.key, b.key], at } };
  return isSameExpr(a.key, b.key)
    ? { ...a, probe: { kind: 'sequence', items: [a.probe, b.probe], at } }
    : undefined;
}

function isOtherEnd(a: Match, b: Match): boolean {
  const sides = [a, b].map(({ operator }) => operator[0]).sort();
  return sides.join('') === 'gl' && a.comparison === b.comparison && isSameExpr(a.key, b.key);
}

/** Applies predicates to each set of siblings among some nodes in document order. */
function filterSiblings(nodes: Expr, predicates: readonly Expr[]): Expr {
  const { at } = nodes;
  const [all, node, parent, group, siblings] = ['matches', 'match', 'parent', 'parent', 'siblings'].map(
    (name) => newVariable(name, at),
  );
  const filter = (variable: Variable): Expr =>
    predicates.reduce(
      (input, predicate) => ({ kind: 'filter', input, predicate, at }),
      reference(variable, at),
    );
  const along = (input: Expr, axis: Axis): Expr =>
    joinPath(input, [{ kind: 'step', axis, test: { kind: 'node' }, predicates: [], at }]);
  const grouping: Clause[] = [
    { kind: 'for', variable: node, position: undefined, allowsEmpty: false, input: reference(all, at) },
    { kind: 'let', variable: parent, value: call('generate-id', along(reference(node, at), 'parent')) },
    {
      kind: 'group',
      keys: [{ from: parent, to: group, collation: CODEPOINT_COLLATION }],
      carried: [{ from: node, to: siblings }],
    },
  ];
  const condition: Expr = {
    kind: 'value-compare',
    operator: 'le',
    left: call('count', reference(all, at)),
    right: literal(1n, at),
    at,
  };
  const whenFalse = along(flwor(grouping, filter(siblings), at), 'self');
  return flwor(
    [{ kind: 'let', variable: all, value: nodes }],
    { kind: 'if', condition, whenTrue: filter(all), whenFalse, at },
    at,
  );
}

/** Gives the loop that a selection stands for. */
export function filtered({ input, variable, conditions }: Selection): Expr {
  if (!variable || conditions.length === 0) return conditions.reduce(withPredicate, input);
  const { at } = input;
  const loop: Clause = { kind: 'for', variable, position: undefined, allowsEmpty: false, input };
  return flwor(
    [loop, { kind: 'where', condition: conjunction(conditions, at) }],
    reference(variable, at),
    at,
  );
}
