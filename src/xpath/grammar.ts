/** The facts of the grammar that the parser and the formatter share. */

import type { ArithmeticExpr, Axis, Comparison } from './ast.js';

export type BinaryOperator = 'or' | 'and' | Comparison | ArithmeticExpr['operator'];

/** How tightly each form binds. Binary operators group from the left. */
export const PRECEDENCE = {
  or: 1,
  and: 2,
  equality: 3,
  relation: 4,
  sum: 5,
  product: 6,
  negate: 7,
  union: 8,
  path: 9,
  filter: 10,
  primary: 11,
} as const;

/** Returns the precedence of a binary operator, or 0 for any other text. */
export function precedenceOf(operator: string): number {
  switch (operator) {
    case 'or':
      return PRECEDENCE.or;
    case 'and':
      return PRECEDENCE.and;
    case '=':
    case '!=':
      return PRECEDENCE.equality;
    case '<':
    case '<=':
    case '>':
    case '>=':
      return PRECEDENCE.relation;
    case '+':
    case '-':
      return PRECEDENCE.sum;
    case '*':
    case 'div':
    case 'mod':
      return PRECEDENCE.product;
    default:
      return 0;
  }
}

export const AXES: readonly Axis[] = [
  'child',
  'descendant',
  'descendant-or-self',
  'parent',
  'ancestor',
  'ancestor-or-self',
  'following-sibling',
  'preceding-sibling',
  'following',
  'preceding',
  'attribute',
  'namespace',
  'self',
];

/** Whether `name(` starts a node test, and so not a function call. */
export function isNodeType(name: string): name is 'node' | 'text' | 'comment' | 'processing-instruction' {
  return name === 'text' || name === 'node' || name === 'comment' || name === 'processing-instruction';
}
