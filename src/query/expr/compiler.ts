import { NO_NODE } from '../../tapes/nodes.js';
import { isConstant, isPositional, looksOutside, typeOf, usesContextNode } from '../../xpath/analysis.js';
import type { Expr } from '../../xpath/ast.js';
import { formatNumber, parseNumber } from '../../xpath/number.js';
import { ARITHMETIC } from '../../xpath/values.js';
import { type Ids, includes, NO_IDS } from '../ids.js';
import { prepareComparison } from './comparisons.js';
import { IMPLEMENTATIONS } from './functions.js';
import { once, onceInDocument } from './memo.js';
import type { Compiler, ConstantForm, Prepared, PreparedNodes, Scope } from './scope.js';
import { numberValue } from './value-test.js';

export type Scalar = string | number | boolean;

/**
 * Turns an expression into a function of the context. The paths in it are evaluated for all the contexts
 * together, on first use, and a constant subexpression is evaluated once.
 */
export class ExprCompiler implements Compiler {
  readonly scope: Scope;
  readonly contexts: Ids | undefined;

  constructor(scope: Scope, contexts?: Ids) {
    this.scope = scope;
    this.contexts = contexts;
  }

  nodes(expr: Expr): PreparedNodes {
    return this.scope.prepareNodes(expr, this.contextsOf(expr));
  }

  /**
   * Gives undefined for a node-set that is evaluated only once. One that follows the position or the size, as
   * `id(last())` does, changes with the focus even where no context nodes are known.
   */
  private contextsOf(expr: Expr): Ids | undefined {
    if (isConstant(expr)) return undefined;
    return this.contexts ?? (usesContextNode(expr) ? undefined : NO_IDS);
  }

  boolean(expr: Expr): Prepared<boolean> {
    if (typeOf(expr) === 'nodes') {
      if (!this.contextsOf(expr)) return this.scope.prepareNonEmpty(expr);
      const { count } = this.nodes(expr);
      return (focus) => count(focus) > 0;
    }
    const value = this.scalar(expr);
    return typeOf(expr) === 'boolean' ? (value as Prepared<boolean>) : (focus) => Boolean(value(focus));
  }

  number(expr: Expr): Prepared<number> {
    const type = typeOf(expr);
    if (type === 'nodes') {
      const { first } = this.nodes(expr);
      return this.memoized('number', expr, (focus) => {
        const id = first(focus);
        return id === NO_NODE ? Number.NaN : numberValue(this.scope, id);
      });
    }
    const value = this.scalar(expr);
    if (type === 'number') return value as Prepared<number>;
    return type === 'string'
      ? (focus) => parseNumber(value(focus) as string)
      : (focus) => Number(value(focus));
  }

  string(expr: Expr): Prepared<string> {
    const type = typeOf(expr);
    if (type === 'nodes') {
      const { first } = this.nodes(expr);
      return this.memoized('string', expr, (focus) => {
        const id = first(focus);
        return id === NO_NODE ? '' : this.scope.stringValue(id).toString();
      });
    }
    const value = this.scalar(expr);
    if (type === 'string') return value as Prepared<string>;
    return type === 'number'
      ? (focus) => formatNumber(value(focus) as number)
      : (focus) => String(value(focus));
  }

  /** Prepares an expression that is not a node-set. */
  scalar(expr: Expr): Prepared<Scalar> {
    if (expr.kind === 'literal') return () => expr.value;
    return this.memoized('scalar', expr, this.operation(expr));
  }

  /**
   * Prepares an operand of `and` or `or`. In a positional predicate, an operand that needs no position and
   * looks outside the context's subtree is still evaluated for all contexts at once, which is faster.
   */
  protected condition(expr: Expr, isBesidePosition: boolean): Prepared<boolean> {
    const { scope, contexts } = this;
    if (!isBesidePosition || !contexts || isPositional(expr) || isConstant(expr) || !looksOutside(expr))
      return this.boolean(expr);
    const passing = once(() => scope.filter(contexts, expr));
    return (focus) => includes(passing(focus), focus.node);
  }

  private memoized<Value>(form: ConstantForm, expr: Expr, prepared: Prepared<Value>): Prepared<Value> {
    return isConstant(expr) ? onceInDocument(this.scope, form, expr, prepared) : prepared;
  }

  private operation(expr: Expr): Prepared<Scalar> {
    switch (expr.kind) {
      case 'or':
      case 'and': {
        const operands = expr.operands.map((operand) => this.condition(operand, isPositional(expr)));
        const decisive = expr.kind === 'or';
        return (focus) => {
          for (const operand of operands) if (operand(focus) === decisive) return decisive;
          return !decisive;
        };
      }
      case 'compare':
        return prepareComparison(expr, this);
      case 'arithmetic': {
        const [left, right, operate] = [
          this.number(expr.left),
          this.number(expr.right),
          ARITHMETIC[expr.operator],
        ];
        return (focus) => operate(left(focus), right(focus));
      }
      case 'negate': {
        const operand = this.number(expr.operand);
        return (focus) => -operand(focus);
      }
      case 'call':
        return IMPLEMENTATIONS[expr.name](expr.args, this);
      default:
        throw new Error(`a ${expr.kind} is not a scalar`);
    }
  }
}
