/** Finds the sorts of which only the first few tuples are used. */

import type { Clause, Expr, ExprOf } from '../syntax/ast.js';
import { usesLast } from './analysis.js';
import {
  call,
  calledName,
  conjunctsOf,
  flwor,
  isComparison,
  isReference,
  literal,
  MIRRORED,
  newVariable,
  reference,
} from './expressions.js';
import type { Facts } from './facts.js';

/** Limits the sort under `[k]`, `[position() le k]`, `head` or `subsequence`. */
export function limitSortBelow(expr: ExprOf<'filter' | 'call'>, facts: Facts): Expr {
  if (expr.kind === 'filter') {
    const limit =
      numberOf(expr.predicate) ?? upperBound(expr.predicate, (operand) => calledName(operand) === 'position');
    // The other conditions of a predicate might read `last()`, which a limit would change.
    return limit === undefined || usesLast(expr.predicate)
      ? expr
      : { ...expr, input: limited(expr.input, limit, facts) };
  }
  const [input, ...rest] = expr.args;
  const [start, length] = rest.map(numberOf);
  if (calledName(expr) === 'head' && expr.args.length === 1)
    return { ...expr, args: [limited(input, 1, facts)] };
  if (calledName(expr) !== 'subsequence' || start === undefined || length === undefined) return expr;
  return { ...expr, args: [limited(input, Math.round(start) + Math.round(length) - 1, facts), ...rest] };
}

/** Limits the sort in `order by … count $rank where $rank le k`. */
export function limitRankedSorts(expr: ExprOf<'flwor'>): ExprOf<'flwor'> {
  const clauses = expr.clauses.map((clause, index): Clause => {
    if (clause.kind !== 'order') return clause;
    const [count, where] = expr.clauses.slice(index + 1).filter(({ kind }) => kind !== 'let');
    if (count?.kind !== 'count' || where?.kind !== 'where') return clause;
    const limit = upperBound(where.condition, (operand) => isReference(operand, count.variable));
    return limit !== undefined && isLimit(limit) ? { ...clause, limit } : clause;
  });
  return { ...expr, clauses };
}

function isLimit(limit: number): boolean {
  return Number.isSafeInteger(limit) && limit >= 1;
}

function numberOf(expr: Expr): number | undefined {
  const isNumber =
    expr.kind === 'literal' && (typeof expr.value === 'bigint' || typeof expr.value === 'number');
  return isNumber ? Number(expr.value) : undefined;
}

/** Finds a number that a counter does not exceed when a condition is true. */
function upperBound(condition: Expr, isCounter: (operand: Expr) => boolean): number | undefined {
  for (const each of conjunctsOf(condition)) {
    if (!isComparison(each)) continue;
    const isMirrored = isCounter(each.right);
    if (!isMirrored && !isCounter(each.left)) continue;
    const operator = isMirrored ? MIRRORED[each.operator] : each.operator;
    const other = isMirrored ? each.left : each.right;
    const bound = numberOf(other.kind === 'range' ? other.right : other);
    if (bound !== undefined && ['eq', 'le', 'lt'].includes(operator))
      return operator === 'lt' ? Math.ceil(bound) - 1 : Math.floor(bound);
  }
  return undefined;
}

/**
 * The first k items come from the first k tuples only if each tuple gives an item. `return $a/@b` may give none, so
 * there the limited sort is a first try, and the whole sort follows if that gives too few items.
 */
function limited(input: Expr, limit: number, facts: Facts): Expr {
  if (input.kind !== 'flwor' || !isLimit(limit)) return input;
  const index = input.clauses.findLastIndex(({ kind }) => kind !== 'let' && kind !== 'count');
  const sort = input.clauses[index];
  if (sort?.kind !== 'order' || sort.limit) return input;
  const top: Expr = { ...input, clauses: input.clauses.with(index, { ...sort, limit }) };
  if (facts.shapeOf(input.result).isNonEmpty) return top;
  if (facts.isImpure(input)) return input;
  const { at } = input;
  const variable = newVariable('top', at);
  const condition: Expr = {
    kind: 'value-compare',
    operator: 'ge',
    left: call('count', reference(variable, at)),
    right: literal(BigInt(limit), at),
    at,
  };
  return flwor(
    [{ kind: 'let', variable, value: top }],
    { kind: 'if', condition, whenTrue: reference(variable, at), whenFalse: input, at },
    at,
  );
}
