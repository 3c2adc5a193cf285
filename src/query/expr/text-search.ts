/** Searches a node's string-value as bytes, and reads no more of it than necessary. */

import { isConstant, isRelativePath } from '../../xpath/analysis.js';
import type { Expr, PathExpr } from '../../xpath/ast.js';
import type { Scope } from './scope.js';
import { hasBytesAt } from './value-test.js';

/** Recognises `contains(path, constant)`, and gives the relative path and the needle. */
export function containsOperands(expr: Expr): { path: PathExpr; needle: Expr } | undefined {
  if (expr.kind !== 'call' || expr.name !== 'contains') return undefined;
  const [text, needle] = expr.args;
  const path = text.kind === 'call' && text.name === 'string' ? text.args[0] : text;
  return isRelativePath(path) && isConstant(needle) ? { path, needle } : undefined;
}

export function valueStartsWith(scope: Scope, id: number, needle: Buffer): boolean {
  const { bytes, from, to } = scope.stringValue(id, needle.length);
  return to - from >= needle.length && hasBytesAt(bytes, from, needle);
}

export function valueEndsWith(scope: Scope, id: number, needle: Buffer): boolean {
  const { bytes, from, to } = scope.stringValue(id);
  return to - from >= needle.length && hasBytesAt(bytes, to - needle.length, needle);
}
