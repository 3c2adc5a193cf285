/**
 * Formats a syntax tree as XPath. The text uses abbreviations and few parentheses, and parses to the same
 * tree.
 */

import type { Expr, LiteralExpr, NodeTest, PathExpr, Step } from './ast.js';
import { type BinaryOperator, PRECEDENCE, precedenceOf } from './grammar.js';
import { formatNumber } from './number.js';

/** Formats an expression. A value that has no literal in XPath, such as NaN, is written as an expression. */
export function formatExpr(expr: Expr): string {
  switch (expr.kind) {
    case 'path':
      return formatPath(expr);
    case 'filter':
      return operand(expr.input, PRECEDENCE.primary) + formatPredicates(expr.predicates);
    case 'union':
      return expr.operands.map((member) => operand(member, PRECEDENCE.path)).join(' | ');
    case 'or':
    case 'and':
      return join(
        expr.kind,
        expr.operands.map((member) => operand(member, PRECEDENCE[expr.kind] + 1)),
      );
    case 'compare':
    case 'arithmetic': {
      const precedence = precedenceOf(expr.operator);
      return join(expr.operator, [operand(expr.left, precedence), operand(expr.right, precedence + 1)]);
    }
    case 'negate':
      return `-${operand(expr.operand, PRECEDENCE.negate)}`;
    case 'call':
      return `${expr.name}(${expr.args.map(formatExpr).join(', ')})`;
    case 'variable':
      return `$${expr.name}`;
    case 'literal':
      return formatLiteral(expr.value);
  }
}

/** Formats steps as a relative path. An empty list gives `.`. */
export function formatSteps(steps: readonly Step[]): string {
  if (steps.length === 0 || steps[0].deep) return `.${formatAfterSlash(steps)}`;
  return formatStep(steps[0]) + formatAfterSlash(steps.slice(1));
}

/**
 * Formats a name test without using a prefix. `Q{uri}` cannot contain `}`, so such a URI goes in a predicate.
 */
export function formatName(uri: string, local: string): string {
  if (uri === '') return local;
  if (!uri.includes('}')) return `Q{${uri}}${local}`;
  return `${local === '*' ? '*' : `*:${local}`}[namespace-uri() = ${formatString(uri)}]`;
}

/** Formats `expr`, in parentheses if its precedence is lower than `needed`. */
function operand(expr: Expr, needed: number): string {
  return precedenceOfExpr(expr) < needed ? `(${formatExpr(expr)})` : formatExpr(expr);
}

function precedenceOfExpr(expr: Expr): number {
  switch (expr.kind) {
    case 'compare':
    case 'arithmetic':
      return precedenceOf(expr.operator);
    case 'call':
    case 'variable':
      return PRECEDENCE.primary;
    case 'literal':
      if (typeof expr.value !== 'number') return PRECEDENCE.primary;
      if (!Number.isFinite(expr.value)) return PRECEDENCE.product;
      return isNegative(expr.value) ? PRECEDENCE.negate : PRECEDENCE.primary;
    default:
      return PRECEDENCE[expr.kind];
  }
}

/**
 * Joins operands with an operator. A word or `*` after a lone `/` would parse as a step, so the root is
 * written `(/)` there.
 */
function join(operator: BinaryOperator, operands: readonly string[]): string {
  const readsAsStep = /^[a-z*]/.test(operator);
  return operands
    .map((text, index) =>
      readsAsStep && index < operands.length - 1 && text.endsWith('/') ? `${text.slice(0, -1)}(/)` : text,
    )
    .join(` ${operator} `);
}

function formatPath({ from, steps }: PathExpr): string {
  if (from === 'context') return formatSteps(steps);
  if (from === 'root') return formatAfterSlash(steps) || '/';
  return operand(from, PRECEDENCE.filter) + formatAfterSlash(steps);
}

/**
 * Formats each step with a slash before it. The abbreviation `//` is used only when another step follows it.
 */
export function formatAfterSlash(steps: readonly Step[]): string {
  let text = '';
  for (let index = 0; index < steps.length; index++) {
    const step = steps[index];
    const anyDepth = step.axis === 'descendant-or-self' && takesEveryNode(step) && index + 1 < steps.length;
    if (anyDepth && !steps[index + 1].deep) text += `//${formatStep(steps[++index])}`;
    else text += `${step.deep ? '//' : '/'}${formatStep(step)}`;
  }
  return text;
}

function formatStep(step: Step): string {
  const { axis, test, predicates } = step;
  if (axis === 'self' && takesEveryNode(step)) return '.';
  if (axis === 'parent' && takesEveryNode(step)) return '..';
  const prefix = axis === 'child' ? '' : axis === 'attribute' ? '@' : `${axis}::`;
  return prefix + formatTest(test) + formatPredicates(predicates);
}

function takesEveryNode(step: Step): boolean {
  return step.test.kind === 'node' && step.predicates.length === 0;
}

function formatTest(test: NodeTest): string {
  if (test.kind === 'processing-instruction' && test.target !== undefined) {
    return `${test.kind}(${formatString(test.target)})`;
  }
  if (test.kind !== 'name') return `${test.kind}()`;
  if (test.uri === undefined) return test.local === undefined ? '*' : `*:${test.local}`;
  if (test.uri === '' && test.local === undefined) return 'Q{}*';
  return formatName(test.uri, test.local ?? '*');
}

function formatPredicates(predicates: readonly Expr[]): string {
  return predicates.map((predicate) => `[${formatExpr(predicate)}]`).join('');
}

function formatLiteral(value: LiteralExpr['value']): string {
  if (typeof value === 'string') return formatString(value);
  if (typeof value === 'boolean') return `${value}()`;
  if (Number.isNaN(value)) return '0 div 0';
  if (!Number.isFinite(value)) return `${Math.sign(value)} div 0`;
  return (isNegative(value) ? '-' : '') + formatNumber(Math.abs(value));
}

function formatString(value: string): string {
  if (!value.includes("'")) return `'${value}'`;
  if (!value.includes('"')) return `"${value}"`;
  const pieces = value.split(/('+)/).filter((piece) => piece !== '');
  return `concat(${pieces.map(formatString).join(', ')})`;
}

function isNegative(value: number): boolean {
  return value < 0 || Object.is(value, -0);
}
