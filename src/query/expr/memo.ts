import { anywhere, isConstant, startsAtRoot } from '../../xpath/analysis.js';
import type { Expr } from '../../xpath/ast.js';
import type { Ids } from '../ids.js';
import type { ConstantForm, Prepared, Scope } from './scope.js';

/** A node-set shorter than this is faster to process again than to look up in a cache. */
export const LONG_NODE_SET = 16;

/** Wraps `compute` so that it runs only on first use. */
export function once<Value>(compute: Prepared<Value>): Prepared<Value> {
  let value: Value | undefined;
  return (focus) => {
    value ??= compute(focus);
    return value;
  };
}

/** Like `once`. If `expr` is constant and reads the document, later queries from its nodes share the value. */
export function onceInDocument<Value>(
  { keepConstant }: Scope,
  form: ConstantForm,
  expr: Expr,
  compute: Prepared<Value>,
): Prepared<Value> {
  if (!keepConstant || !isConstant(expr) || !anywhere(expr, startsAtRoot)) return once(compute);
  return once((focus) => keepConstant(form, expr, () => compute(focus)));
}

/**
 * Caches `compute` for each long node-set. Many contexts may share one node-set, as siblings do with `../a`.
 */
export function perNodeSet<Value>(compute: (nodes: Ids) => Value): (nodes: Ids) => Value {
  const known = new WeakMap<Ids, Value>();
  return (nodes) => {
    if (nodes.length < LONG_NODE_SET) return compute(nodes);
    const value = known.get(nodes) ?? compute(nodes);
    known.set(nodes, value);
    return value;
  };
}
