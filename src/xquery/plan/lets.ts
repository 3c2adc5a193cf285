/** Drops, inlines and shrinks the variables of a FLWOR expression. */

import type { Clause, Expr, ExprOf, GroupClause, LetClause, Variable } from '../syntax/ast.js';
import { freeVariables, usesFocus } from './analysis.js';
import {
  call,
  calledName,
  flwor,
  isIndexPath,
  isReference,
  literal,
  newVariable,
  reference,
} from './expressions.js';
import type { Facts } from './facts.js';
import { childrenOf, expressionsOf, regroupedBy } from './traverse.js';
import { replaceParents, replaceUses, type Use, usesOf } from './uses.js';

type Flwor = ExprOf<'flwor'>;

const AGGREGATES = ['count', 'sum', 'avg', 'min', 'max'] as const;

/** Works from the last clause to the first, since dropping one variable may leave an earlier one unused. */
export function reduceVariables(expr: Flwor, facts: Facts): Expr {
  let rest: Flwor = { ...expr, clauses: [] };
  for (const clause of expr.clauses.toReversed()) {
    if (clause.kind === 'let') rest = reduceLet(clause, rest, facts);
    else if (clause.kind === 'group') rest = reduceGroup(clause, rest);
    else rest = prepend(withoutUnusedPosition(clause, rest), rest);
  }
  return flwor(rest.clauses, rest.result, expr.at);
}

function prepend(clause: Clause, rest: Flwor): Flwor {
  return { ...rest, clauses: [clause, ...rest.clauses] };
}

function withoutUnusedPosition(clause: Clause, rest: Flwor): Clause {
  if (clause.kind !== 'for' || !clause.position || freeVariables(rest).has(clause.position)) return clause;
  return { ...clause, position: undefined };
}

function isRegrouped(variable: Variable, rest: Flwor): boolean {
  return rest.clauses.some((clause) => regroupedBy(clause).includes(variable));
}

/**
 * A value moves only to where it means the same. It keeps its focus: `let $a := . return b[$a]` is not `b[.]`. It
 * stays out of a `try`, which would catch its error. It enters a loop only if it is cheap and pure, since
 * `let $a := <a/> for $i in (1, 2) return $a` is one node twice. A declared type has to be checked where it is.
 */
function reduceLet(clause: LetClause, rest: Flwor, facts: Facts): Flwor {
  const { variable, value } = clause;
  if (variable.type) return prepend(clause, rest);
  const uses = usesOf(rest, variable);
  const isImpure = facts.isImpure(value);
  const isOnlyUse = uses.length === 1 && !uses[0].isRepeated && !isRegrouped(variable, rest);
  const movesWhole = isOnlyUse && (!isImpure || facts.copiesExactly);
  const isCheap = ['literal', 'variable', 'context-item'].includes(value.kind) || isIndexPath(value);
  const fits = (use: Use): boolean => !use.isCaught && !(use.hasOwnFocus && usesFocus(value));
  const inlined =
    movesWhole || (isCheap && !isImpure)
      ? (replaceUses(rest, variable, (use) => (fits(use) ? value : undefined)) as Flwor)
      : rest;
  if (!freeVariables(inlined).has(variable))
    return isImpure && uses.length === 0 ? prepend(clause, rest) : inlined;

  const count = newVariable(`count-of-${variable.name.local}`, variable.at);
  const counted = replaceCounts(inlined, variable, count);
  if (freeVariables(counted).has(variable)) return prepend(clause, inlined);
  return prepend({ kind: 'let', variable: count, value: call('count', value) }, counted);
}

/** Gives the name of the function in a call such as `count($variable)`, or else ''. */
function aggregateOf(expr: Expr, variable: Variable): string {
  return expr.kind === 'call' && expr.args.length === 1 && isReference(expr.args[0], variable)
    ? calledName(expr)
    : '';
}

/** Answers `count`, `exists` and `empty` of a variable from another that holds its length. */
function replaceCounts(rest: Flwor, variable: Variable, count: Variable): Flwor {
  return replaceParents(rest, variable, (parent) => {
    const name = aggregateOf(parent, variable);
    const { at } = parent;
    if (name === 'count') return reference(count, at);
    if (name !== 'exists' && name !== 'empty') return undefined;
    return {
      kind: 'value-compare',
      operator: name === 'empty' ? 'eq' : 'gt',
      left: reference(count, at),
      right: literal(0n, at),
      at,
    };
  }) as Flwor;
}

/** Makes a grouping keep running aggregates of a variable in place of its items, and carry only what is used. */
function reduceGroup(clause: GroupClause, after: Flwor): Flwor {
  const totals = [...(clause.totals ?? [])];
  let rest = after;
  for (const { from, to } of clause.carried) {
    const running = AGGREGATES.map((aggregate) => ({
      from,
      to: newVariable(`${aggregate}-of-${to.name.local}`, to.at),
      aggregate,
    }));
    const reduced = replaceParents(replaceCounts(rest, to, running[0].to), to, (parent) => {
      const total = running.find(({ aggregate }) => aggregate === aggregateOf(parent, to));
      return total && reference(total.to, parent.at);
    }) as Flwor;
    const used = freeVariables(reduced);
    const needed = running.filter((total) => used.has(total.to));
    if (
      used.has(to) ||
      needed.some((total) => total.aggregate !== 'count' && !isAlwaysRead(total.to, reduced))
    )
      continue;
    totals.push(...needed);
    rest = reduced;
  }
  const used = freeVariables(rest);
  return prepend({ ...clause, carried: clause.carried.filter(({ to }) => used.has(to)), totals }, rest);
}

const STRICT_KINDS: ReadonlySet<Expr['kind']> = new Set([
  'sequence',
  'arithmetic',
  'call',
  'cast',
  'element',
  'attribute',
  'map',
  'string-constructor',
]);

/**
 * Tells whether every group reads a variable. A running sum fails on a value that is no number, which is wrong if
 * `where $key = "price"` would have kept that group from being summed.
 */
function isAlwaysRead(variable: Variable, rest: Flwor): boolean {
  const reads = (expr: Expr): boolean =>
    isReference(expr, variable) || (STRICT_KINDS.has(expr.kind) && childrenOf(expr).some(reads));
  for (const clause of rest.clauses) {
    if (clause.kind !== 'let' && clause.kind !== 'order' && clause.kind !== 'count') return false;
    if (expressionsOf(clause).some(reads)) return true;
  }
  return reads(rest.result);
}
