/** The shape of the syntax tree: each expression's children, the variables that it declares, and its loops. */

import { QName } from '../model/names.js';
import type { Clause, Expr, ExprOf, NodeName, Variable, WindowCondition } from '../syntax/ast.js';

export type Rewrite = (expr: Expr) => Expr;

/** Lists the expressions directly inside one, in the order in which they are written. */
export function childrenOf(expr: Expr): Expr[] {
  const children: Expr[] = [];
  mapChildren(expr, (child) => {
    children.push(child);
    return child;
  });
  return children;
}

/** Replaces each child. If no child changes, the result is the same object. */
export function mapChildren(expr: Expr, rewrite: Rewrite): Expr {
  let hasChanged = false;
  const copy = copyWith(expr, (child) => {
    const replacement = rewrite(child);
    hasChanged ||= replacement !== child;
    return replacement;
  });
  return hasChanged ? copy : expr;
}

function copyWith(expr: Expr, f: Rewrite): Expr {
  switch (expr.kind) {
    case 'literal':
    case 'variable':
    case 'context-item':
    case 'root':
    case 'function-ref':
      return expr;
    case 'sequence':
      return { ...expr, items: expr.items.map(f) };
    case 'step':
      return { ...expr, predicates: expr.predicates.map(f) };
    case 'path':
      return { ...expr, input: f(expr.input), step: f(expr.step) };
    case 'filter':
      return { ...expr, input: f(expr.input), predicate: f(expr.predicate) };
    case 'simple-map':
      return { ...expr, input: f(expr.input), action: f(expr.action) };
    case 'range':
    case 'arithmetic':
    case 'value-compare':
    case 'general-compare':
    case 'node-compare':
    case 'logic':
    case 'node-set':
      return { ...expr, left: f(expr.left), right: f(expr.right) };
    case 'unary':
    case 'instance-of':
    case 'treat':
    case 'cast':
    case 'castable':
      return { ...expr, operand: f(expr.operand) };
    case 'if':
      return {
        ...expr,
        condition: f(expr.condition),
        whenTrue: f(expr.whenTrue),
        whenFalse: f(expr.whenFalse),
      };
    case 'switch':
      return {
        ...expr,
        operand: f(expr.operand),
        cases: expr.cases.map((each) => ({ values: each.values.map(f), result: f(each.result) })),
        otherwise: f(expr.otherwise),
      };
    case 'typeswitch':
      return {
        ...expr,
        operand: f(expr.operand),
        cases: expr.cases.map((each) => ({ ...each, result: f(each.result) })),
      };
    case 'quantified':
      return { ...expr, input: f(expr.input), condition: f(expr.condition) };
    case 'try':
      return {
        ...expr,
        body: f(expr.body),
        catches: expr.catches.map((each) => ({ ...each, result: f(each.result) })),
      };
    case 'flwor':
      return { ...expr, clauses: expr.clauses.map((clause) => mapClause(clause, f)), result: f(expr.result) };
    case 'call':
      return { ...expr, args: expr.args.map(f) };
    case 'dynamic-call':
      return { ...expr, target: f(expr.target), args: expr.args.map((arg) => arg && f(arg)) };
    case 'inline-function':
      return { ...expr, body: f(expr.body) };
    case 'map':
      return { ...expr, entries: expr.entries.map(({ key, value }) => ({ key: f(key), value: f(value) })) };
    case 'square-array':
      return { ...expr, members: expr.members.map(f) };
    case 'lookup':
      return { ...expr, input: f(expr.input), key: expr.key && f(expr.key) };
    case 'string-constructor':
      return { ...expr, parts: expr.parts.map(f) };
    case 'element':
      return { ...expr, name: mapName(expr.name, f), content: expr.content.map(f) };
    case 'attribute':
      return { ...expr, name: mapName(expr.name, f), parts: expr.parts.map(f) };
    case 'curly-array':
    case 'document':
    case 'text':
    case 'comment':
      return { ...expr, content: f(expr.content) };
    case 'processing-instruction':
      return { ...expr, target: f(expr.target), content: f(expr.content) };
    case 'namespace':
      return { ...expr, prefix: f(expr.prefix), uri: f(expr.uri) };
    case 'once':
      return { ...expr, value: f(expr.value) };
    case 'join': {
      // The keys come before the probes, as `isJoinKey` expects.
      const [input, key, ...keys] = [expr.input, expr.key, ...expr.otherKeys.map(({ key }) => key)].map(
        (child) => f(child),
      );
      return {
        ...expr,
        input,
        key,
        probe: f(expr.probe),
        otherEnd: expr.otherEnd && { ...expr.otherEnd, probe: f(expr.otherEnd.probe) },
        otherKeys: expr.otherKeys.map((other, i) => ({ ...other, key: keys[i], probe: f(other.probe) })),
      };
    }
  }
}

function mapName(name: NodeName, f: Rewrite): NodeName {
  return name instanceof QName ? name : { ...name, expr: f(name.expr) };
}

/** Replaces each expression of a clause. */
export function mapClause(clause: Clause, f: Rewrite): Clause {
  switch (clause.kind) {
    case 'for':
      return { ...clause, input: f(clause.input) };
    case 'let':
      return { ...clause, value: f(clause.value) };
    case 'where':
      return { ...clause, condition: f(clause.condition) };
    case 'order':
      return { ...clause, keys: clause.keys.map((key) => ({ ...key, value: f(key.value) })) };
    case 'window':
      return {
        ...clause,
        input: f(clause.input),
        start: { ...clause.start, when: f(clause.start.when) },
        end: clause.end && { ...clause.end, when: f(clause.end.when) },
      };
    case 'group':
    case 'count':
      return clause;
  }
}

export function expressionsOf(clause: Clause): Expr[] {
  const expressions: Expr[] = [];
  mapClause(clause, (expr) => {
    expressions.push(expr);
    return expr;
  });
  return expressions;
}

/** Lists the variables that a clause declares. */
export function boundBy(clause: Clause): Variable[] {
  switch (clause.kind) {
    case 'for':
      return clause.position ? [clause.variable, clause.position] : [clause.variable];
    case 'let':
    case 'count':
      return [clause.variable];
    case 'window':
      return [clause.variable, ...boundByCondition(clause.start), ...boundByCondition(clause.end)];
    case 'group':
      return [...clause.keys, ...clause.carried, ...(clause.totals ?? [])].map(({ to }) => to);
    case 'where':
    case 'order':
      return [];
  }
}

function boundByCondition(condition: WindowCondition | undefined): Variable[] {
  if (!condition) return [];
  const { current, position, previous, next } = condition;
  return [current, position, previous, next].filter((variable) => variable !== undefined);
}

/** Lists the variables that a grouping reads. No expression names them. */
export function regroupedBy(clause: Clause): Variable[] {
  if (clause.kind !== 'group') return [];
  return [...clause.keys, ...clause.carried, ...(clause.totals ?? [])].map(({ from }) => from);
}

/** Lists the variables that an expression declares for its children. */
export function declaredBy(expr: Expr): readonly Variable[] {
  switch (expr.kind) {
    case 'flwor':
      return expr.clauses.flatMap(boundBy);
    case 'quantified':
      return [expr.variable];
    case 'typeswitch':
      return expr.cases.flatMap(({ variable }) => variable ?? []);
    case 'try':
      return expr.catches.flatMap(({ variables }) => variables);
    case 'inline-function':
      return expr.parameters;
    case 'join':
      return expr.variable ? [expr.variable] : [];
    default:
      return [];
  }
}

/** Tells whether a child is evaluated with another focus than its parent. A function's body has none. */
export function hasOwnFocus(parent: Expr, childIndex: number): boolean {
  switch (parent.kind) {
    case 'step':
    case 'inline-function':
      return true;
    case 'path':
    case 'filter':
    case 'simple-map':
      return childIndex === 1;
    case 'join':
      return isJoinKey(parent, childIndex) && !parent.variable;
    default:
      return false;
  }
}

/** Tells whether a child of a join is evaluated for each item of its input. */
export function isJoinKey(join: ExprOf<'join'>, childIndex: number): boolean {
  return childIndex >= 1 && childIndex <= 1 + join.otherKeys.length;
}

export function isLoop(clause: Clause): boolean {
  return clause.kind === 'for' || clause.kind === 'window';
}

/** Gives the index of the first child that may be evaluated many times for one evaluation of its parent. */
export function firstRepeatedChild(parent: Expr): number {
  if (parent.kind === 'flwor') {
    const loop = parent.clauses.findIndex(isLoop);
    return loop < 0 ? Infinity : parent.clauses.slice(0, loop).flatMap(expressionsOf).length + 1;
  }
  if (hasOwnFocus(parent, 0)) return 0;
  return hasOwnFocus(parent, 1) || parent.kind === 'quantified' || parent.kind === 'join' ? 1 : Infinity;
}
