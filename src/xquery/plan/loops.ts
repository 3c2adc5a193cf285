/*
 * Takes repeated work out of loops. Nothing is moved: an expression is marked to be kept where it stands, so it is
 * computed only if it is reached, and its errors go to the same `try`.
 */

import type { Clause, Expr, ExprOf, FunctionFields } from '../syntax/ast.js';
import { Depths, type Place } from './depths.js';
import { calledName, flwor, isDocuments, isIndexPath, isReference } from './expressions.js';
import type { Facts } from './facts.js';
import { isPlainFor } from './filters.js';
import { JoinFinder } from './joins.js';
import { findTailCalls } from './tail-calls.js';
import {
  boundBy,
  childrenOf,
  declaredBy,
  firstRepeatedChild,
  hasOwnFocus,
  isJoinKey,
  mapChildren,
  mapClause,
} from './traverse.js';

const OUTSIDE: Place = { loop: 0, focus: 0 };
const MAX_TRIVIAL_ITEMS = 16;

export class LoopPlanner {
  private readonly facts: Facts;
  private readonly depths = new Depths();
  private readonly joins: JoinFinder;
  private readonly isRecursive: (call: Expr) => boolean;
  private readonly tailCalls = new Set<Expr>();

  constructor(facts: Facts, isRecursive: (call: Expr) => boolean) {
    this.isRecursive = isRecursive;
    this.facts = facts;
    this.joins = new JoinFinder(facts, this.depths);
  }

  planFunction({ parameters, body }: FunctionFields, place: Place = OUTSIDE): Expr {
    const loop = place.loop + 1;
    this.depths.declareParameters(parameters, loop);
    for (const call of findTailCalls(body)) this.tailCalls.add(call);
    return this.plan(body, { loop, focus: loop });
  }

  /** An impure expression is never kept: `for $i in (1, 2) return <a/>` is two nodes. */
  plan(expr: Expr, place: Place = OUTSIDE): Expr {
    const depth = this.depths.of(expr, place);
    if (depth >= place.loop || isTrivial(expr) || this.facts.isImpure(expr) || this.endsInRecursion(expr))
      return this.planInside(expr, place);
    return { kind: 'once', value: this.planInside(expr, { ...place, loop: depth }), at: expr.at };
  }

  /** To keep the result of a tail call is to wait for it, so such a recursion would use the stack. */
  private endsInRecursion(expr: Expr): boolean {
    return findTailCalls(expr).some((call) => this.tailCalls.has(call) && this.isRecursive(call));
  }

  private planInside(expr: Expr, place: Place): Expr {
    switch (expr.kind) {
      case 'flwor':
        return this.planFlwor(expr, place);
      case 'inline-function':
        return { ...expr, body: this.planFunction(expr, place) };
      case 'general-compare':
        return this.planComparison(expr, place);
      case 'quantified':
        return this.planChildren(this.joins.inQuantifier(expr, place) ?? expr, place);
      case 'step':
      case 'path':
      case 'filter': {
        const planned = this.joins.inPredicates(expr, place) ?? expr;
        return planned.kind === 'flwor' ? this.planFlwor(planned, place) : this.planChildren(planned, place);
      }
      default:
        return this.planChildren(expr, place);
    }
  }

  private planChildren(expr: Expr, place: Place): Expr {
    const firstRepeated = firstRepeatedChild(expr);
    const inner = place.loop + 1;
    let index = -1;
    return mapChildren(expr, (child) => {
      index++;
      if (index === 0 && expr.kind === 'join')
        return this.planInside(child, { ...place, loop: this.depths.of(child, place) });
      // A path stays whole, so that the index can answer it.
      if (index === 0 && expr.kind === 'path' && isIndexPath(child)) return child;
      if (index === 1 && expr.kind === 'path' && child.kind === 'step')
        return this.planChildren(child, { loop: inner, focus: inner });
      const isRepeated = expr.kind === 'join' ? isJoinKey(expr, index) : index >= firstRepeated;
      this.depths.declare(declaredBy(expr), isRepeated ? inner : place.loop);
      return this.plan(
        child,
        isRepeated ? { loop: inner, focus: hasOwnFocus(expr, index) ? inner : place.focus } : place,
      );
    });
  }

  private planFlwor(expr: ExprOf<'flwor'>, outside: Place): Expr {
    const clauses: Clause[] = [];
    let place = outside;
    for (let rest = expr.clauses; rest.length > 0; rest = rest.slice(1)) {
      if (rest[0].kind === 'for') rest = this.joins.inClauses(rest[0], rest.slice(1), place) ?? rest;
      const clause = rest[0];
      const before = place;
      if (clause.kind === 'for' || clause.kind === 'window' || clause.kind === 'group')
        place = { ...place, loop: place.loop + 1 };
      const isKept = clause.kind === 'let' && !this.facts.isImpure(clause.value);
      this.depths.declare(boundBy(clause), isKept ? this.depths.of(clause.value, place) : place.loop);
      clauses.push(
        mapClause(clause, (child) =>
          this.plan(child, 'input' in clause && child === clause.input ? before : place),
        ),
      );
    }
    const last = clauses.at(-1);
    // Without its last loop, `for $x in J return $x` can be counted by the join J itself.
    if (
      last?.kind === 'for' &&
      last.input.kind === 'join' &&
      isPlainFor(last) &&
      isReference(expr.result, last.variable)
    )
      return flwor(clauses.slice(0, -1), last.input, expr.at);
    return { ...expr, clauses, result: this.plan(expr.result, place) };
  }

  /** Marks the operand of `=` that is worth a hash table: one that may be long, and changes less often than the other. */
  private planComparison(expr: ExprOf<'general-compare'>, place: Place): Expr {
    const planned = this.planChildren(expr, place) as ExprOf<'general-compare'>;
    const hashed = this.depths.of(expr.left, place) < this.depths.of(expr.right, place) ? 'left' : 'right';
    const operand = planned[hashed];
    const isKept = operand.kind === 'once' || operand.kind === 'variable';
    const isWorthIt =
      expr.operator === 'eq' && place.loop > 0 && isKept && !this.facts.shapeOf(operand).isAtMostOne;
    return isWorthIt ? { ...planned, hashed } : planned;
  }
}

/** Tells whether an expression costs no more to compute than to look up. */
function isTrivial(expr: Expr): boolean {
  switch (expr.kind) {
    case 'literal':
    case 'variable':
    case 'context-item':
    case 'function-ref':
    case 'inline-function':
    case 'range':
      return true;
    case 'sequence':
      return expr.items.length <= MAX_TRIVIAL_ITEMS && expr.items.every(({ kind }) => kind === 'literal');
    case 'arithmetic':
    case 'unary':
    case 'value-compare':
      return childrenOf(expr).every(isTrivial);
    default:
      return (
        isDocuments(expr) ||
        (expr.kind === 'call' &&
          expr.args.length === 0 &&
          ['true', 'false', 'position', 'last'].includes(calledName(expr)))
      );
  }
}
