/** Translates GROUP BY and the aggregates of one query, as in section 18.2.4.1 of SPARQL 1.1. */

import type { Aggregate, Pattern } from '../algebra.js';
import type { QueryText } from '../syntax/query-text.js';
import type { AggregateSyntax, Body, Variable } from '../syntax/tree.js';
import { type ExpressionContext, translateExpression } from './expressions.js';
import type { Names } from './names.js';

/** The solutions that are grouped. */
export interface GroupingInput {
  readonly pattern: Pattern;
  /** The variables in scope in the pattern. */
  readonly inScope: ReadonlySet<number>;
  /** The context of an expression on one solution. */
  readonly context: ExpressionContext;
}

export class Grouping {
  /** The variables that are keys. Only these are in scope after grouping. */
  readonly namedKeys: Set<number> = new Set();
  private readonly keys: Set<number> = new Set();
  private readonly aggregates: Aggregate[] = [];
  /** The slots of the aggregates of `*` or of a variable, which are computed once however often they are written. */
  private readonly shared: Map<string, number> = new Map();
  private readonly input: GroupingInput;
  private readonly names: Names;
  private operand: Pattern;

  constructor(input: GroupingInput, groupBy: Body['groupBy'], names: Names, text: QueryText) {
    this.input = input;
    this.names = names;
    this.operand = input.pattern;
    for (const { expression: syntax, variable } of groupBy) {
      const expression = translateExpression(syntax, input.context);
      const own = variable && input.context.variable(variable);
      if (expression.kind === 'variable' && (own ?? expression.slot) === expression.slot) {
        this.keys.add(expression.slot);
        this.namedKeys.add(expression.slot);
        continue;
      }
      const slot = own ?? names.newSlot(`[key ${this.keys.size + 1}]`);
      if (variable && (input.inScope.has(slot) || this.keys.has(slot))) throw alreadyBound(text, variable);
      this.operand = { kind: 'extend', operand: this.operand, slot, expression };
      this.keys.add(slot);
      if (variable) this.namedKeys.add(slot);
    }
  }

  /** Adds an aggregate, and returns the slot of its value. */
  aggregate({
    name,
    operand: syntax,
    isDistinct,
    separator,
  }: Omit<AggregateSyntax, 'start' | 'end'>): number {
    const subject =
      syntax === undefined ? '*' : syntax.kind === 'variable' ? syntax.variable.name : undefined;
    const spelling = `${name.toUpperCase()}(${isDistinct ? 'DISTINCT ' : ''}${subject ?? '...'})`;
    const known = this.shared.get(spelling + separator);
    if (known !== undefined) return known;
    const operand = syntax ? translateExpression(syntax, this.input.context) : [...this.input.inScope];
    const slot = this.names.newSlot(spelling);
    if (subject !== undefined) this.shared.set(spelling + separator, slot);
    this.aggregates.push({ slot, name, operand, isDistinct, separator });
    return slot;
  }

  sample(variable: Variable): number {
    const operand = { kind: 'variable', variable } as const;
    return this.aggregate({ kind: 'aggregate', name: 'sample', operand, isDistinct: false, separator: ' ' });
  }

  /** Call this after the last aggregate has been added. */
  pattern(): Pattern {
    return { kind: 'group', operand: this.operand, keys: [...this.keys], aggregates: this.aggregates };
  }
}

export function alreadyBound(text: QueryText, variable: Variable): Error {
  return text.error(variable, `${variable.name} is already bound here`, 'Put a new variable after AS.');
}
