import { isConstant, typeOf } from '../../xpath/analysis.js';
import type { CompareExpr, Comparison, Expr } from '../../xpath/ast.js';
import { compareNumbers, isEquality, mirrored } from '../../xpath/values.js';
import { LONG_NODE_SET, once, onceInDocument, perNodeSet } from './memo.js';
import type { Compiler, Prepared } from './scope.js';
import { type Operand, type ValueSet, valueSetOf, valueTest } from './value-test.js';

/** Prepares a comparison by the rules of XPath 1.0, which depend on the types of its two sides. */
export function prepareComparison(
  { operator, left, right }: CompareExpr,
  compiler: Compiler,
): Prepared<boolean> {
  const types = [typeOf(left), typeOf(right)];
  const hasNodes = types.includes('nodes');
  if (types.includes('boolean') && (hasNodes || isEquality(operator))) {
    const [a, b] = [compiler.boolean(left), compiler.boolean(right)];
    return (focus) => compareNumbers(operator, Number(a(focus)), Number(b(focus)));
  }
  if (types[0] === 'nodes') return compareNodes(operator, left, right, compiler);
  if (types[1] === 'nodes') return compareNodes(mirrored(operator), right, left, compiler);
  if (isEquality(operator) && !types.includes('number')) {
    const [a, b] = [compiler.string(left), compiler.string(right)];
    return (focus) => (a(focus) === b(focus)) === (operator === '=');
  }
  const [a, b] = [compiler.number(left), compiler.number(right)];
  return (focus) => compareNumbers(operator, a(focus), b(focus));
}

/** Prepares the right side of a comparison with a node-set. `expr` must not be a boolean. */
export function prepareOperand(expr: Expr, operator: Comparison, compiler: Compiler): Prepared<Operand> {
  const type = typeOf(expr);
  if (type !== 'nodes') return type === 'number' ? compiler.number(expr) : compiler.string(expr);
  const { all } = compiler.nodes(expr);
  const summarize = perNodeSet((nodes) => valueSetOf(compiler.scope, nodes, operator));
  const operand: Prepared<Operand> = (focus) => summarize(all(focus));
  const form = isEquality(operator) ? 'values' : 'bounds';
  return isConstant(expr) ? onceInDocument(compiler.scope, form, expr, operand) : operand;
}

/**
 * Compares a node-set with another value. A long node-set is hashed and probed by the other side, so a
 * node-set that many contexts share is read only once.
 */
function compareNodes(operator: Comparison, left: Expr, right: Expr, compiler: Compiler): Prepared<boolean> {
  const { scope } = compiler;
  const backward = mirrored(operator);
  if (scope.keepConstant && isConstant(left) && typeOf(right) !== 'nodes') {
    // The scalar may differ in the next query, so it is the node-set that is hashed and kept.
    const set = prepareOperand(left, operator, compiler) as Prepared<ValueSet>;
    const scalar = prepareOperand(right, operator, compiler) as Prepared<string | number>;
    return (focus) => set(focus).matchesScalar(backward, scalar(focus));
  }
  const { all } = compiler.nodes(left);
  if (isConstant(right)) {
    const operand = prepareOperand(right, operator, compiler);
    const test = once((focus) => valueTest(scope, operator, operand(focus)));
    const matches = perNodeSet((nodes) => nodes.some(test(scope.focus)));
    return (focus) => matches(all(focus));
  }
  const setOf = perNodeSet((nodes) => valueSetOf(scope, nodes, operator));
  if (typeOf(right) === 'nodes') {
    const others = compiler.nodes(right).all;
    return (focus) => {
      const [a, b] = [all(focus), others(focus)];
      if (a.length === 0 || b.length === 0) return false;
      return a.length > b.length
        ? b.some(valueTest(scope, backward, setOf(a)))
        : a.some(valueTest(scope, operator, setOf(b)));
    };
  }
  const operand = prepareOperand(right, operator, compiler) as Prepared<string | number>;
  return (focus) => {
    const nodes = all(focus);
    if (nodes.length >= LONG_NODE_SET) return setOf(nodes).matchesScalar(backward, operand(focus));
    return nodes.length > 0 && nodes.some(valueTest(scope, operator, operand(focus)));
  };
}
