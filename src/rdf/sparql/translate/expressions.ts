import type { Expression, Pattern } from '../algebra.js';
import type { AggregateSyntax, ExpressionSyntax, Group, Variable } from '../syntax/tree.js';

/** What the parts of an expression mean in the clause where it stands. */
export interface ExpressionContext {
  variable(variable: Variable): number;
  /** Returns the slot that holds the aggregate's value. */
  aggregate(aggregate: AggregateSyntax): number;
  exists(group: Group): Pattern;
}

export function translateExpression(syntax: ExpressionSyntax, context: ExpressionContext): Expression {
  switch (syntax.kind) {
    case 'term':
      return syntax;
    case 'variable':
      return { kind: 'variable', slot: context.variable(syntax.variable) };
    case 'aggregate':
      return { kind: 'variable', slot: context.aggregate(syntax) };
    case 'exists':
      return { kind: 'exists', pattern: context.exists(syntax.group) };
    case 'call':
      return {
        kind: 'call',
        name: syntax.name,
        args: syntax.args.map((arg) => translateExpression(arg, context)),
      };
  }
}

export function hasAggregate(syntax: ExpressionSyntax | undefined): boolean {
  return syntax?.kind === 'aggregate' || (syntax?.kind === 'call' && syntax.args.some(hasAggregate));
}

export function filtered(operand: Pattern, conditions: readonly Expression[]): Pattern {
  if (conditions.length === 0) return operand;
  const condition: Expression =
    conditions.length === 1 ? conditions[0] : { kind: 'call', name: '&&', args: conditions };
  return { kind: 'filter', operand, condition };
}
