/** Searches a node's string-value as bytes, and reads no more of it than necessary. */

import { isConstant, typeOf } from '../../xpath/analysis.js';
import type { Expr } from '../../xpath/ast.js';
import type { Scope } from './scope.js';
import { hasBytesAt } from './value-test.js';

/** Gives the node-set whose first node a function such as `contains` searches, if its needle is constant. */
export function searchedNodes([text, needle]: readonly Expr[]): Expr | undefined {
  const nodes = text.kind === 'call' && text.name === 'string' ? text.args[0] : text;
  return typeOf(nodes) === 'nodes' && isConstant(needle) ? nodes : undefined;
}

export function valueStartsWith(scope: Scope, id: number, needle: Buffer): boolean {
  const { bytes, from, to } = scope.stringValue(id, needle.length);
  return to - from >= needle.length && hasBytesAt(bytes, from, needle);
}

export function valueEndsWith(scope: Scope, id: number, needle: Buffer): boolean {
  const { bytes, from, to } = scope.stringValue(id);
  return to - from >= needle.length && hasBytesAt(bytes, to - needle.length, needle);
}
