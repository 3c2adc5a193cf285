/**
 * Lets the ordinary compiler handle the functions and operators around a look-up. Each correlated node-set is
 * replaced by a placeholder, whose nodes come from its own plan.
 */

import { NO_NODE } from '../../tapes/nodes.js';
import { typeOf } from '../../xpath/analysis.js';
import type { Expr } from '../../xpath/ast.js';
import { ExprCompiler } from '../expr/compiler.js';
import type { Prepared, PreparedNodes, Scope } from '../expr/scope.js';
import type { Ids } from '../ids.js';
import { isCorrelated, mapOperands } from './analysis.js';

export interface Template {
  readonly expr: Expr;
  /** Maps each placeholder in `expr` to the node-set that it stands for. */
  readonly placeholders: ReadonlyMap<Expr, Expr>;
}

/** Replaces the outermost correlated node-sets among the operands of `expr`, at any depth. */
export function templateOf(expr: Expr): Template {
  const placeholders = new Map<Expr, Expr>();
  const replace = (operand: Expr): Expr => {
    if (!isCorrelated(operand)) return operand;
    if (typeOf(operand) !== 'nodes') return mapOperands(operand, replace);
    // A placeholder looks like `.`, so that nothing around it is taken for a constant.
    const placeholder: Expr = { kind: 'path', from: 'context', steps: [] };
    placeholders.set(placeholder, operand);
    return placeholder;
  };
  return { expr: mapOperands(expr, replace), placeholders };
}

export class TemplateCompiler extends ExprCompiler {
  private readonly filled: ReadonlyMap<Expr, Prepared<Ids>>;

  constructor(scope: Scope, contexts: Ids, filled: ReadonlyMap<Expr, Prepared<Ids>>) {
    super(scope, contexts);
    this.filled = filled;
  }

  override nodes(expr: Expr): PreparedNodes {
    const all = this.filled.get(expr);
    if (!all) return super.nodes(expr);
    return { all, count: (focus) => all(focus).length, first: (focus) => all(focus)[0] ?? NO_NODE };
  }

  /** The scope knows nothing of placeholders, so no operand is handed to it as a predicate. */
  protected override condition(expr: Expr): Prepared<boolean> {
    return this.boolean(expr);
  }
}
