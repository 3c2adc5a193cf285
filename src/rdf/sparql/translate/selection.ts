/**
 * Translates the clauses around a WHERE pattern, as in section 18.2.4 of SPARQL 1.1. They apply in this order:
 * GROUP BY, HAVING, VALUES, the expressions of SELECT, and ORDER BY.
 */

import type { Expression, Ordering, Pattern } from '../algebra.js';
import type { QueryText } from '../syntax/query-text.js';
import type { Body, Group, Operand, SelectSyntax, Variable } from '../syntax/tree.js';
import { type ExpressionContext, filtered, hasAggregate, translateExpression } from './expressions.js';
import { alreadyBound, Grouping } from './grouping.js';
import type { Names } from './names.js';

/** Translates the patterns of one query or subquery. */
export interface PatternSource {
  readonly names: Names;
  readonly text: QueryText;
  /** These two add the variables that come into scope to `inScope`. */
  group(group: Group, inScope: Set<number>): Pattern;
  joined(left: Pattern, element: Operand, inScope: Set<number>): Pattern;
  /** Returns the context of an expression on one solution, in which variables have the slots of `names`. */
  context(names: Names): ExpressionContext;
}

export interface Selection {
  readonly pattern: Pattern;
  /** The selected variables. Without columns, they are all those in scope. */
  readonly slots: readonly number[];
  readonly order: readonly Ordering[];
}

export function translateSelection(
  select: SelectSyntax | undefined,
  body: Body,
  source: PatternSource,
): Selection {
  return new SelectionBuilder(select, body, source).build();
}

class SelectionBuilder {
  private readonly columns: SelectSyntax['columns'];
  private readonly body: Body;
  private readonly source: PatternSource;
  private readonly where: Pattern;
  private readonly inWhere: Set<number> = new Set();
  private readonly grouping: Grouping | undefined;
  /** The variables in scope after the clauses that have been translated so far. */
  private readonly inScope: Set<number>;
  private readonly extensions: { slot: number; expression: Expression }[] = [];

  constructor(select: SelectSyntax | undefined, body: Body, source: PatternSource) {
    const { names, text } = source;
    this.columns = select?.columns ?? [];
    this.body = body;
    this.source = source;
    this.where = source.group(body.where, this.inWhere);
    const isGrouped =
      body.groupBy.length > 0 ||
      body.having.some(hasAggregate) ||
      [...this.columns, ...body.order].some(({ expression }) => hasAggregate(expression));
    if (isGrouped) {
      if (select?.columns.length === 0)
        throw text.error(
          select.at,
          'SELECT * cannot be used with groups',
          'List the keys and the aggregates.',
        );
      // The keys get their slots first, so that the snapshot has them too.
      for (const { expression, variable } of body.groupBy) {
        const key = variable ?? (expression.kind === 'variable' ? expression.variable : undefined);
        if (key) names.slot(key.name);
      }
      const input = { pattern: this.where, inScope: this.inWhere, context: source.context(names.snapshot()) };
      this.grouping = new Grouping(input, body.groupBy, names, text);
    }
    this.inScope = new Set(this.grouping?.namedKeys ?? this.inWhere);
  }

  build(): Selection {
    const { body, source, grouping } = this;
    const sampling = this.context((variable) => this.sampled(variable));
    const having = body.having.map((condition) => translateExpression(condition, sampling));
    for (const { name } of body.values?.variables ?? []) this.inScope.add(source.names.slot(name));
    const slots = this.select();
    const order = body.order.map(({ expression, isDescending }) => ({
      expression: translateExpression(expression, sampling),
      isDescending,
    }));
    let pattern = filtered(grouping?.pattern() ?? this.where, having);
    if (body.values) pattern = source.joined(pattern, body.values, this.inScope);
    for (const extension of this.extensions) pattern = { kind: 'extend', operand: pattern, ...extension };
    return { pattern, slots, order };
  }

  private select(): number[] {
    if (this.columns.length === 0) return [...this.inScope];
    const context = this.context((variable) => this.projected(variable));
    const slots = new Set<number>();
    for (const { variable, expression } of this.columns) {
      if (expression === undefined) {
        slots.add(this.projected(variable));
        continue;
      }
      const value = translateExpression(expression, context);
      const current = this.source.names.slot(variable.name);
      if (this.inScope.has(current) || slots.has(current)) throw alreadyBound(this.source.text, variable);
      // An aggregate's own slot serves as its column, unless an earlier column has taken it.
      const isOwn = expression.kind === 'aggregate' && value.kind === 'variable' && !slots.has(value.slot);
      // Grouping hides the other variables, so `(MAX(?x) AS ?x)` is valid, and its second ?x is a new one.
      const slot = isOwn ? value.slot : this.source.names.newSlot(variable.name);
      if (!isOwn) this.extensions.push({ slot, expression: value });
      this.source.names.assign(variable.name, slot);
      this.inScope.add(slot);
      slots.add(slot);
    }
    return [...slots];
  }

  private context(variable: ExpressionContext['variable']): ExpressionContext {
    const { grouping, source } = this;
    const plain = source.context(source.names);
    return grouping ? { ...plain, variable, aggregate: (syntax) => grouping.aggregate(syntax) } : plain;
  }

  /** In SELECT, a variable outside an aggregate must have one value for each group. */
  private projected(variable: Variable): number {
    const slot = this.source.names.slot(variable.name);
    if (!this.grouping || this.inScope.has(slot)) return slot;
    throw this.source.text.error(
      variable,
      `${variable.name} is neither in GROUP BY nor inside an aggregate`,
      `Add it to GROUP BY, or take any one of its values with SAMPLE(${variable.name}).`,
    );
  }

  /** In HAVING and ORDER BY, a variable of the pattern that is not a key stands for any one of its values. */
  private sampled(variable: Variable): number {
    const slot = this.source.names.slot(variable.name);
    return this.grouping && this.inWhere.has(slot) && !this.inScope.has(slot)
      ? this.grouping.sample(variable)
      : slot;
  }
}
