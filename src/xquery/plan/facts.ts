/** What is certain about an expression before it runs. Every answer errs on the side that forbids a rewrite. */

import { findBuiltIn } from '../functions/library.js';
import { type AtomicType, XS } from '../model/atomic-types.js';
import { typeOfAtomic } from '../model/items.js';
import type { QName } from '../model/names.js';
import type { SequenceType } from '../model/sequence-type.js';
import type { Clause, Expr, ExprOf, Module, Variable } from '../syntax/ast.js';
import { impurityTest, memoized, usesLast, usesPosition } from './analysis.js';
import { calledName, isDocuments, isOneLevelDown } from './expressions.js';
import { childrenOf, expressionsOf } from './traverse.js';

/** A field that is absent is not known to hold. */
export interface Shape {
  /** What every item is. A `string` may be untyped. */
  readonly items?: 'node' | 'string' | 'number' | 'boolean';
  readonly isNonEmpty?: boolean;
  readonly isAtMostOne?: boolean;
  /** The items are distinct nodes in document order. */
  readonly isOrdered?: boolean;
  /** The nodes are ordered, and none is inside another. */
  readonly isFlat?: boolean;
}

const ONE: Shape = { isNonEmpty: true, isAtMostOne: true };
const ONE_NUMBER: Shape = { ...ONE, items: 'number' };
const FLAT_NODES: Shape = { items: 'node', isOrdered: true, isFlat: true };

function oneOf({ items }: Shape): Shape {
  return items === 'node' ? { ...ONE, ...FLAT_NODES } : { ...ONE, items };
}

function itemsOfType(type: AtomicType): Shape['items'] {
  if (type.derivesFrom(XS.numeric)) return 'number';
  if (type.primitive === XS.string || type === XS.untypedAtomic) return 'string';
  return type === XS.boolean ? 'boolean' : undefined;
}

function shapeOfType({ item, occurrence }: SequenceType): Shape {
  const atomic = item.kind === 'atomic' ? itemsOfType(item.type) : undefined;
  return {
    items: item.kind === 'node' ? 'node' : atomic,
    isNonEmpty: occurrence === '1' || occurrence === '+',
    isAtMostOne: occurrence === '1' || occurrence === '?',
  };
}

function functionKey(name: QName, arity: number): string {
  return `${name.key}#${arity}`;
}

/** Finds the pure functions by striking out the impure ones until none is left, which allows for recursion. */
function findImpurity(module: Module): (expr: Expr) => boolean {
  const pure = new Map(
    module.functions.map((each) => [functionKey(each.name, each.parameters.length), each.body]),
  );
  for (;;) {
    const isImpure = impurityTest((name, arity) => pure.has(functionKey(name, arity)));
    const impure = [...pure].filter(([, body]) => isImpure(body));
    if (impure.length === 0) return isImpure;
    for (const [key] of impure) pure.delete(key);
  }
}

export class Facts {
  readonly isImpure: (expr: Expr) => boolean;
  readonly shapeOf: (expr: Expr) => Shape = memoized((expr) => this.findShape(expr));
  /** Whether a constructed node keeps its namespaces when it is copied into another. */
  readonly copiesExactly: boolean;
  private readonly variables = new Map<Variable, Shape>();

  constructor(module: Module) {
    this.isImpure = findImpurity(module);
    this.copiesExactly = module.statics.preservesNamespaces && module.statics.inheritsNamespaces;
    for (const { variable, value, isExternal } of module.variables) {
      if (value) this.learn(value);
      if (value && !isExternal && !variable.type) this.variables.set(variable, this.shapeOf(value));
    }
    for (const { body } of module.functions) this.learn(body);
    this.learn(module.body);
  }

  /** Records the shapes of the variables that an expression declares. No rewrite changes a variable's value. */
  private learn(expr: Expr): void {
    if (expr.kind === 'flwor') {
      for (const clause of expr.clauses) this.learnClause(clause);
      this.learn(expr.result);
    } else if (expr.kind === 'quantified') {
      this.learn(expr.input);
      this.variables.set(expr.variable, oneOf(this.shapeOf(expr.input)));
      this.learn(expr.condition);
    } else {
      for (const child of childrenOf(expr)) this.learn(child);
    }
  }

  private learnClause(clause: Clause): void {
    const { variables } = this;
    for (const expr of expressionsOf(clause)) this.learn(expr);
    if (clause.kind === 'let') variables.set(clause.variable, this.shapeOf(clause.value));
    if (clause.kind === 'count') variables.set(clause.variable, ONE_NUMBER);
    if (clause.kind === 'for') {
      variables.set(clause.variable, {
        ...oneOf(this.shapeOf(clause.input)),
        isNonEmpty: !clause.allowsEmpty,
      });
      if (clause.position) variables.set(clause.position, ONE_NUMBER);
    }
    if (clause.kind !== 'group') return;
    for (const { from, to } of clause.keys) {
      const { items, isNonEmpty } = variables.get(from) ?? {};
      variables.set(to, { isAtMostOne: true, isNonEmpty: isNonEmpty && items !== undefined });
    }
    for (const { from, to } of clause.carried) {
      const { items, isNonEmpty } = variables.get(from) ?? {};
      variables.set(to, { items, isNonEmpty });
    }
  }

  private findShape(expr: Expr): Shape {
    switch (expr.kind) {
      case 'literal':
        return { ...ONE, items: itemsOfType(typeOfAtomic(expr.value)) };
      case 'variable':
        return (
          this.variables.get(expr.variable) ?? (expr.variable.type ? shapeOfType(expr.variable.type) : {})
        );
      case 'root':
        return FLAT_NODES;
      case 'step':
        return { ...FLAT_NODES, isFlat: isOneLevelDown(expr) };
      case 'path':
        return this.shapeOfPath(expr);
      case 'filter':
      case 'join':
        return { ...this.shapeOf(expr.input), isNonEmpty: false };
      case 'node-set':
        return { items: 'node', isOrdered: true };
      case 'once':
        return this.shapeOf(expr.value);
      case 'flwor':
        return { items: this.shapeOf(expr.result).items };
      case 'sequence':
        return {
          items: this.commonItems(expr.items),
          isNonEmpty: expr.items.some((item) => this.shapeOf(item).isNonEmpty),
        };
      case 'if': {
        const branches = [expr.whenTrue, expr.whenFalse];
        return {
          items: this.commonItems(branches),
          isNonEmpty: branches.every((each) => this.shapeOf(each).isNonEmpty),
        };
      }
      case 'range':
        return { items: 'number' };
      case 'arithmetic':
      case 'unary':
        return { isAtMostOne: true };
      case 'value-compare':
      case 'node-compare':
        return { items: 'boolean', isAtMostOne: true };
      case 'general-compare':
      case 'logic':
      case 'quantified':
      case 'instance-of':
      case 'castable':
        return { ...ONE, items: 'boolean' };
      case 'cast':
        return { items: itemsOfType(expr.type), isAtMostOne: !expr.isList };
      case 'call':
        return this.shapeOfCall(expr);
      case 'element':
      case 'attribute':
      case 'document':
        return oneOf(FLAT_NODES);
      case 'map':
      case 'square-array':
      case 'curly-array':
      case 'string-constructor':
        return ONE;
      default:
        return {};
    }
  }

  private commonItems(exprs: readonly Expr[]): Shape['items'] {
    const kinds = new Set(exprs.map((expr) => this.shapeOf(expr).items));
    return kinds.size === 1 ? [...kinds][0] : undefined;
  }

  private shapeOfPath({ input, step }: ExprOf<'path'>): Shape {
    const { items } = this.shapeOf(step);
    if (step.kind !== 'step') return { items, isOrdered: items === 'node' };
    const from = this.shapeOf(input);
    const isNamedAttribute =
      step.axis === 'attribute' && step.test.local !== undefined && step.test.uri !== undefined;
    return {
      ...FLAT_NODES,
      isFlat: from.isFlat && isOneLevelDown(step),
      isAtMostOne: from.isAtMostOne && isNamedAttribute,
    };
  }

  private shapeOfCall(expr: ExprOf<'call'>): Shape {
    if (isDocuments(expr) && (calledName(expr) === 'doc' || expr.args.length === 0)) return FLAT_NODES;
    if (['data', 'distinct-values'].includes(calledName(expr)) && expr.args.length === 1) {
      const { items, isAtMostOne } = this.shapeOf(expr.args[0]);
      if (items)
        return {
          items: items === 'node' ? 'string' : items,
          isAtMostOne,
          isNonEmpty: this.shapeOf(expr.args[0]).isNonEmpty,
        };
    }
    const builtIn = findBuiltIn(expr.name, expr.args.length);
    return builtIn ? shapeOfType(builtIn.signature.result) : {};
  }

  /** Tells whether a predicate may select by position, as a number does. */
  isPositional(predicate: Expr): boolean {
    const { items } = this.shapeOf(predicate);
    return items === undefined || items === 'number' || usesPosition(predicate) || usesLast(predicate);
  }

  /** Tells whether testing a condition may raise an error. `hasNodeFocus` says that the context item is a node. */
  canFailAsTest(condition: Expr, hasNodeFocus = false): boolean {
    const { items, isAtMostOne } = this.shapeOf(condition);
    return !(items === 'node' || (items && isAtMostOne)) || this.canFail(condition, hasNodeFocus);
  }

  private canFail(expr: Expr, hasNodeFocus: boolean): boolean {
    const fails = (child: Expr): boolean => this.canFail(child, hasNodeFocus);
    switch (expr.kind) {
      case 'literal':
        return false;
      case 'variable':
        // A global variable is computed when it is first read.
        return expr.variable.isGlobal;
      case 'context-item':
        return !hasNodeFocus;
      case 'sequence':
        return expr.items.some(fails);
      case 'step':
        return !hasNodeFocus || expr.predicates.some((predicate) => this.canFailAsTest(predicate, true));
      case 'path':
        return (
          expr.step.kind !== 'step' ||
          this.shapeOf(expr.input).items !== 'node' ||
          fails(expr.input) ||
          this.canFail(expr.step, true)
        );
      case 'logic':
        return [expr.left, expr.right].some((operand) => this.canFailAsTest(operand, hasNodeFocus));
      case 'general-compare': {
        const [left, right] = [expr.left, expr.right].map((operand) =>
          this.shapeOf(operand).items?.replace('node', 'string'),
        );
        return left === undefined || left !== right || fails(expr.left) || fails(expr.right);
      }
      case 'call':
        if (calledName(expr) === 'not')
          return expr.args.length !== 1 || this.canFailAsTest(expr.args[0], hasNodeFocus);
        return !['exists', 'empty', 'count'].includes(calledName(expr)) || expr.args.some(fails);
      default:
        return true;
    }
  }
}
