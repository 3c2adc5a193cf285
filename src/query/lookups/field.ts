/** Evaluates a field of an export that calls `current()`. */

import { anywhere, operandsOf, typeOf, usesPosition, usesSize } from '../../xpath/analysis.js';
import type { Expr } from '../../xpath/ast.js';
import { ExprCompiler } from '../expr/compiler.js';
import type { Prepared } from '../expr/scope.js';
import type { Ids } from '../ids.js';
import { Batch, type LookupScope, type Plan } from './batch.js';
import { planValues } from './planner.js';

const plans: WeakMap<Expr, Plan<Prepared<string[]>> | undefined> = new WeakMap();

export function prepareLookups(scope: LookupScope, field: Expr, records: Ids): Prepared<string[]> {
  if (!plans.has(field)) plans.set(field, canBePlanned(field) ? planValues(field) : undefined);
  const plan = plans.get(field);
  return plan && records instanceof Int32Array
    ? plan(new Batch(scope, records))
    : recordByRecord(scope, field);
}

/** Plans handle neither namespace nodes, whose ids are fractions, nor a node-set such as `id(position())`. */
function canBePlanned(field: Expr): boolean {
  const selectsByPosition = (expr: Expr): boolean =>
    typeOf(expr) === 'nodes'
      ? usesPosition(expr) || usesSize(expr)
      : operandsOf(expr).some(selectsByPosition);
  const hasNamespaceStep = (expr: Expr): boolean =>
    expr.kind === 'path' && expr.steps.some(({ axis }) => axis === 'namespace');
  return !selectsByPosition(field) && !anywhere(field, hasNamespaceStep);
}

function recordByRecord(scope: LookupScope, field: Expr): Prepared<string[]> {
  return (focus) => {
    const plain = scope.forRecord(focus.node);
    Object.assign(plain.focus, focus);
    if (typeOf(field) !== 'nodes') return [new ExprCompiler(plain).string(field)(focus)];
    return Array.from(plain.nodes(field), (id) => plain.stringValue(id).toString());
  };
}
