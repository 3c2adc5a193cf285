/** The rewrites that need no knowledge of the loops around an expression. */

import { isReverseAxis, isSideways } from '../../xpath/analysis.js';
import { applySign, calculate } from '../atomic/arithmetic.js';
import { castAtomic } from '../atomic/cast.js';
import { isNumeric } from '../atomic/numbers.js';
import { XQueryError } from '../model/errors.js';
import type { Atomic } from '../model/items.js';
import type { Expr, ExprOf } from '../syntax/ast.js';
import { freeVariables } from './analysis.js';
import {
  call,
  calledName,
  flwor,
  isDownward,
  isOneLevelDown,
  isReference,
  joinPath,
  literal,
  splitPath,
} from './expressions.js';
import type { Facts } from './facts.js';
import { filterNodes, isPlainFor, moveFilters } from './filters.js';
import { reduceVariables } from './lets.js';
import { limitRankedSorts, limitSortBelow } from './limits.js';
import { isLoop, mapChildren } from './traverse.js';

/** Variables are inlined first, so that the other rewrites see what they stood for. */
export function simplify(expr: Expr, facts: Facts): Expr {
  const inlined = bottomUp(expr, (each) =>
    each.kind === 'flwor' ? reduceVariables(flatten(each), facts) : each,
  );
  return bottomUp(inlined, (each) => simplifyOne(each, facts));
}

function bottomUp(expr: Expr, rewrite: (expr: Expr) => Expr): Expr {
  return rewrite(mapChildren(expr, (child) => bottomUp(child, rewrite)));
}

function simplifyOne(expr: Expr, facts: Facts): Expr {
  switch (expr.kind) {
    case 'cast':
    case 'unary':
    case 'arithmetic':
      return fold(expr);
    case 'flwor': {
      const reduced = reduceVariables(limitRankedSorts(moveFilters(flatten(expr), facts)), facts);
      return reduced.kind === 'flwor' ? loopAsPath(reduced, 'items', facts) : reduced;
    }
    case 'quantified':
      return expr.quantifier === 'some' ? someAsPath(expr, facts) : everyAsSome(expr, facts);
    case 'filter':
      return positionInStep(expr, facts) ?? limitSortBelow(expr, facts);
    case 'call': {
      const name = calledName(expr);
      const [input] = expr.args;
      if (!['count', 'exists', 'empty'].includes(name) || expr.args.length !== 1 || input.kind !== 'flwor')
        return limitSortBelow(expr, facts);
      return { ...expr, args: [loopAsPath(input, name === 'count' ? 'count' : 'existence', facts)] };
    }
    default:
      return expr;
  }
}

/**
 * Turns `($a/following::b)[2]` into `$a/following::b[2]`, and `($a/preceding::b)[last()]` into `$a/preceding::b[1]`,
 * which search outwards from `$a`. With several nodes in `$a`, the step would give one for each.
 */
function positionInStep({ input, predicate }: ExprOf<'filter'>, facts: Facts): Expr | undefined {
  const step = input.kind === 'path' ? input.step : input;
  if (step.kind !== 'step' || !isSideways(step.axis)) return undefined;
  if (input.kind === 'path' && !facts.shapeOf(input.input).isAtMostOne) return undefined;
  const isReverse = isReverseAxis(step.axis);
  const isFromNearEnd = isReverse
    ? calledName(predicate) === 'last'
    : predicate.kind === 'literal' && typeof predicate.value === 'bigint';
  if (!isFromNearEnd) return undefined;
  const position = isReverse ? literal(1n, predicate.at) : predicate;
  const narrowed = { ...step, predicates: [...step.predicates, position] };
  return input.kind === 'path' ? { ...input, step: narrowed } : narrowed;
}

/** Computes an operation on literals. One that fails is left, since it may never be reached. */
function fold(expr: ExprOf<'cast' | 'unary' | 'arithmetic'>): Expr {
  try {
    const value = foldedValue(expr);
    return value === undefined ? expr : literal(value, expr.at);
  } catch (error) {
    if (error instanceof XQueryError) return expr;
    throw error;
  }
}

function foldedValue(expr: ExprOf<'cast' | 'unary' | 'arithmetic'>): Atomic | undefined {
  if (expr.kind === 'arithmetic') {
    const { left, right } = expr;
    if (left.kind !== 'literal' || right.kind !== 'literal') return undefined;
    // Arithmetic on dates needs the time zone of the execution.
    return isNumeric(left.value) && isNumeric(right.value)
      ? calculate(expr.operator, left.value, right.value, 0)
      : undefined;
  }
  if (expr.operand.kind !== 'literal') return undefined;
  if (expr.kind === 'unary') return applySign(expr.operator, expr.operand.value);
  return expr.isList ? undefined : castAtomic(expr.operand.value, expr.type, expr.namespaces);
}

/**
 * Appends the clauses of a FLWOR that is the result of another. An inner `order by`, `group by` or `count` starts
 * afresh for each outer tuple, so it is appended only if there is at most one.
 */
function flatten(expr: ExprOf<'flwor'>): ExprOf<'flwor'> {
  const inner = expr.result;
  if (inner.kind !== 'flwor') return expr;
  const seesAllTuples = inner.clauses.some(
    ({ kind }) => kind === 'order' || kind === 'group' || kind === 'count',
  );
  if (seesAllTuples && expr.clauses.some(isLoop)) return expr;
  return { ...expr, clauses: [...expr.clauses, ...inner.clauses], result: inner.result };
}

/**
 * Turns a last `for $x in P return $x/a` into `P/a`. A path sorts its nodes and drops repeats, which matters unless
 * only their existence is asked for. The count is the same if P's nodes are distinct and the steps go one level
 * down: `for $x in //a return $x//b` repeats a `b` below two `a`s. The order is the same if no node of P is in another.
 */
function loopAsPath(expr: ExprOf<'flwor'>, needed: 'items' | 'count' | 'existence', facts: Facts): Expr {
  const last = expr.clauses.at(-1);
  if (last?.kind !== 'for' || !isPlainFor(last)) return expr;
  const { start, steps } = splitPath(expr.result);
  if (!isReference(start, last.variable)) return expr;
  if (steps.some((step) => freeVariables(step).has(last.variable) || facts.isImpure(step))) return expr;
  const shape = facts.shapeOf(last.input);
  const isSame =
    steps.length === 0 ||
    (shape.isFlat && steps.every(isDownward)) ||
    (needed === 'count' && shape.isOrdered && steps.every(isOneLevelDown)) ||
    (needed === 'existence' && shape.items === 'node');
  if (!isSame) return expr;
  const shorter = flwor(expr.clauses.slice(0, -1), joinPath(last.input, steps), expr.at);
  return shorter.kind === 'flwor' ? loopAsPath(shorter, needed, facts) : shorter;
}

/** Turns `some $x in P satisfies C` into `exists(P[C])`. The loop stops at a match, so C must not fail after one. */
function someAsPath(expr: ExprOf<'quantified'>, facts: Facts): Expr {
  if (expr.variable.type || facts.canFailAsTest(expr.condition)) return expr;
  const matches = filterNodes(expr.input, expr.variable, expr.condition, facts);
  return matches ? call('exists', matches) : expr;
}

/** Turns `every $x in P satisfies not(C)` into `not(some $x in P satisfies C)`, which may become a join. */
function everyAsSome(expr: ExprOf<'quantified'>, facts: Facts): Expr {
  const { condition } = expr;
  if (condition.kind !== 'call' || calledName(condition) !== 'not') return expr;
  return call('not', someAsPath({ ...expr, quantifier: 'some', condition: condition.args[0] }, facts));
}
