/** Moves each condition of a FLWOR expression to the earliest place where it can drop a tuple. */

import type { Clause, Expr, ExprOf, ForClause, Variable } from '../syntax/ast.js';
import { freeVariables, usesFocus } from './analysis.js';
import {
  call,
  calledName,
  conjunctsOf,
  isOneLevelDown,
  literal,
  splitPath,
  withPredicate,
} from './expressions.js';
import type { Facts } from './facts.js';
import { boundBy, mapChildren } from './traverse.js';
import { replaceUses, usesOf } from './uses.js';

export function moveFilters(expr: ExprOf<'flwor'>, facts: Facts): ExprOf<'flwor'> {
  const clauses: Clause[] = [];
  for (const clause of expr.clauses) {
    if (clause.kind !== 'where') clauses.push(clause);
    else for (const condition of conjunctsOf(clause.condition)) addFilter(clauses, condition, facts);
  }
  return { ...expr, clauses };
}

/**
 * A condition passes a `let` or an `order by` freely. Above a `for` or a `where` it meets tuples that it would not
 * have met, as in `for $a in (0, 1), $b in 1 to $a where 1 div $a`. If it can fail, it therefore stays below them,
 * and only a copy that ignores errors goes above a `for`. It never passes `count`, `group by` or a window.
 */
function addFilter(clauses: Clause[], condition: Expr, facts: Facts): void {
  if (facts.isImpure(condition)) {
    clauses.push({ kind: 'where', condition });
    return;
  }
  const canFail = facts.canFailAsTest(condition);
  const safe = climb(clauses, condition, !canFail, facts);
  const highest = climb(clauses, condition, true, facts);
  const passesLoop = clauses.slice(highest.index, safe.index).some(({ kind }) => kind === 'for');
  insertFilter(clauses, safe.index, safe.condition, facts);
  if (passesLoop)
    clauses.splice(highest.index, 0, { kind: 'where', condition: trueOnError(highest.condition) });
}

/** Finds how far up a condition can go, and what it reads as there. */
function climb(
  clauses: readonly Clause[],
  condition: Expr,
  meetsMoreTuples: boolean,
  facts: Facts,
): { index: number; condition: Expr } {
  let best = { index: clauses.length, condition };
  let moved = condition;
  for (let index = clauses.length - 1; index >= 0; index--) {
    const clause = clauses[index];
    const dropsTuples = clause.kind === 'for' || clause.kind === 'where';
    if (dropsTuples ? !meetsMoreTuples : clause.kind !== 'let' && (clause.kind !== 'order' || clause.limit))
      break;
    if (
      clause.kind === 'let' &&
      !clause.variable.type &&
      isShortPath(clause.value) &&
      !facts.isImpure(clause.value)
    )
      moved = replaceUses(moved, clause.variable, (use) =>
        use.isRepeated || use.isCaught ? undefined : clause.value,
      );
    if (boundBy(clause).some((variable) => freeVariables(moved).has(variable))) break;
    // Conditions keep their order unless one of them gets further by passing the other.
    if (clause.kind !== 'where') best = { index, condition: moved };
  }
  return best;
}

/** Tells whether a value is as cheap to compute again as `string($a/b/@c)` is. */
function isShortPath(expr: Expr): boolean {
  if (expr.kind === 'cast') return isShortPath(expr.operand);
  if (expr.kind === 'call')
    return (
      ['string', 'data', 'number'].includes(calledName(expr)) &&
      expr.args.length === 1 &&
      isShortPath(expr.args[0])
    );
  const { start, steps } = splitPath(expr);
  return (
    start.kind === 'variable' && steps.every((step) => isOneLevelDown(step) && step.predicates.length === 0)
  );
}

function trueOnError(condition: Expr): Expr {
  const { at } = condition;
  return {
    kind: 'try',
    body: call('boolean', condition),
    catches: [{ codes: [{}], variables: [], result: literal(true, at) }],
    at,
  };
}

function insertFilter(clauses: Clause[], index: number, condition: Expr, facts: Facts): void {
  const before = clauses[index - 1];
  if (before?.kind === 'for' && isPlainFor(before)) {
    const input = filterNodes(before.input, before.variable, condition, facts);
    if (input) {
      clauses[index - 1] = { ...before, input };
      return;
    }
  }
  clauses.splice(index, 0, { kind: 'where', condition });
}

/** Tells whether a `for` can skip items unnoticed. With `at $i`, the others would be renumbered. */
export function isPlainFor(clause: ForClause): boolean {
  return !clause.position && !clause.allowsEmpty && !clause.variable.type;
}

/**
 * Turns a condition on each node of `input` into a predicate. The condition must not read the focus, which the
 * predicate changes, nor read the variable under another focus: `$a/b[@c = $a/@c]` is not `b[@c = @c]`.
 */
export function filterNodes(
  input: Expr,
  variable: Variable,
  condition: Expr,
  facts: Facts,
): Expr | undefined {
  if (facts.shapeOf(input).items !== 'node' || usesFocus(condition)) return undefined;
  const uses = usesOf(condition, variable);
  if (uses.length === 0 || uses.some((use) => use.hasOwnFocus)) return undefined;
  const predicate = withoutLeadingDots(
    replaceUses(condition, variable, () => ({ kind: 'context-item', at: condition.at })),
  );
  return withPredicate(input, asPredicate(predicate, facts));
}

/** Keeps a condition whose value may be a number from being read as a position. */
export function asPredicate(condition: Expr, facts: Facts): Expr {
  return facts.isPositional(condition) ? call('boolean', condition) : condition;
}

function withoutLeadingDots(expr: Expr): Expr {
  if (expr.kind === 'path' && expr.input.kind === 'context-item' && expr.step.kind === 'step')
    return expr.step;
  return mapChildren(expr, withoutLeadingDots);
}
