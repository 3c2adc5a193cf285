/**
 * Evaluates a join of any number of patterns, with the conditions on it. It takes next the operand that promises
 * the fewest rows, and tests each condition as soon as its variables have their final values.
 */

import { chain, mapping, type Operator, withColumn } from '../../../match/batch.js';
import { type Expression, isDeterministic, type Pattern, type PatternOf } from '../../algebra.js';
import {
  certainSlots,
  common,
  mentionedSlots,
  possibleSlots,
  slotsIn,
  unionOf,
  without,
} from '../../variables.js';
import { byBoundSlots, withHiddenSlots } from '../bound-slots.js';
import type { Builder } from '../builder.js';
import { type Conjunction, conjunctionOf, equatedSides } from '../conjunction.js';
import { estimateRows } from '../estimate.js';
import { conditionOperator } from './filter.js';
import { hashJoinOperator } from './hash-join.js';
import { triplesOperator } from './triples.js';

/** Evaluates FILTER, whose conditions see only the variables that its operand binds. */
export function filterOperator(
  builder: Builder,
  filter: PatternOf<'filter'>,
  allowsTemporary: boolean,
): Operator {
  const conditions: Expression[] = [];
  let operand: Pattern = filter;
  for (; operand.kind === 'filter'; operand = operand.operand) conditions.unshift(operand.condition);
  const hidden = without(unionOf(conditions.map(slotsIn)), [...certainSlots(operand), ...builder.fixed]);
  return withHiddenSlots(builder.run, hidden, joinOperator(builder, operand, conditions, allowsTemporary));
}

/** The conditions see the variables of the input as well as those of the pattern. */
export function joinOperator(
  builder: Builder,
  pattern: Pattern,
  conditions: readonly Expression[],
  allowsTemporary = false,
): Operator {
  if (pattern.kind === 'triples' && conditions.length === 0) return triplesOperator(builder, pattern, []);
  const conjunction = conjunctionOf(pattern, conditions);
  const { operands } = conjunction;
  const built = new Map<Pattern, Operator>();
  const operatorOf = (operand: Pattern): Operator => {
    if (!built.has(operand))
      built.set(operand, builder.operatorOf(operand, allowsTemporary && operands.length === 1));
    return built.get(operand) as Operator;
  };
  const slots = unionOf([...operands.map(possibleSlots), ...conjunction.conditions.map(slotsIn)]);
  return byBoundSlots(
    slots,
    (input) => new JoinPlan(builder, conjunction, input.slots, operatorOf).build(),
    false,
  );
}

class JoinPlan {
  private readonly builder: Builder;
  private readonly sameTerms: Conjunction['sameTerms'];
  private readonly operatorOf: (operand: Pattern) => Operator;
  private readonly steps: Operator[] = [];
  private operands: readonly Pattern[];
  private waiting: readonly Expression[];
  /** The variables that every row binds by now, and those that some row may bind. */
  private bound: readonly number[];
  private maybeBound: readonly number[];

  constructor(
    builder: Builder,
    { operands, conditions, sameTerms }: Conjunction,
    bound: readonly number[],
    operatorOf: (operand: Pattern) => Operator,
  ) {
    this.builder = builder;
    this.operands = operands;
    this.waiting = conditions;
    this.sameTerms = sameTerms;
    this.bound = this.maybeBound = bound;
    this.operatorOf = operatorOf;
  }

  build(): Operator {
    this.test(this.takeReady());
    while (this.operands.length > 0) {
      this.copySameTerms();
      this.join(this.cheapest());
    }
    this.test(this.waiting);
    return chain(this.steps);
  }

  private test(conditions: readonly Expression[]): void {
    for (const condition of conditions) this.steps.push(conditionOperator(this.builder, condition));
  }

  /** Removes and returns the conditions whose variables no remaining operand can change. */
  private takeReady(): Expression[] {
    const open = without(this.operands.flatMap(possibleSlots), this.bound);
    const ready = this.waiting.filter(
      (each) => common(slotsIn(each), open).length === 0 && isDeterministic(each),
    );
    this.waiting = this.waiting.filter((each) => !ready.includes(each));
    return ready;
  }

  /** Binds each variable that must be the same term as a bound one, so that it is looked up in the index. */
  private copySameTerms(): void {
    for (const [from, to] of this.sameTerms) {
      if (!this.bound.includes(from) || this.maybeBound.includes(to)) continue;
      this.steps.push(mapping((input) => withColumn(input, to, input.columns[from])));
      this.bound = [...this.bound, to];
      this.maybeBound = [...this.maybeBound, to];
    }
  }

  /** An operand that nothing connects to the rows so far makes a cross product, unless it has at most one row. */
  private cheapest(): Pattern {
    const { operands } = this;
    if (operands.length === 1) return operands[0];
    const candidates = operands.map((operand) => {
      this.builder.run.tick(operands.length);
      const rows = estimateRows(this.builder.run, operand, this.bound);
      const isConnected =
        rows <= 1 ||
        common(possibleSlots(operand), this.maybeBound).length > 0 ||
        this.equalitiesWith(operand).length > 0;
      return { operand, rows, isConnected };
    });
    const connected = candidates.filter(({ isConnected }) => isConnected);
    return (connected.length > 0 ? connected : candidates).reduce((a, b) => (b.rows < a.rows ? b : a))
      .operand;
  }

  /** Finds the conditions that equate an expression on the rows so far with one on the operand alone. */
  private equalitiesWith(operand: Pattern): [Expression, Expression][] {
    const others = this.operands.filter((each) => each !== operand).flatMap(possibleSlots);
    const open = without([...possibleSlots(operand), ...others], this.bound);
    const isOuter = (side: Expression): boolean =>
      common(slotsIn(side), this.maybeBound).length > 0 && common(slotsIn(side), open).length === 0;
    const own = unionOf([
      certainSlots(operand),
      without(possibleSlots(operand), [...this.maybeBound, ...others]),
    ]);
    const isInner = (side: Expression): boolean =>
      without(slotsIn(side), own).length === 0 && without(slotsIn(side), this.bound).length > 0;
    return this.waiting.flatMap(equatedSides).filter(([outer, inner]) => isOuter(outer) && isInner(inner));
  }

  private join(operand: Pattern): void {
    const { builder, bound } = this;
    const equalities = this.equalitiesWith(operand);
    const [certain, possible] = [certainSlots(operand), possibleSlots(operand)];
    const isLookup =
      equalities.length === 0 && common(without(possible, certain), this.maybeBound).length === 0;
    const isIndependent =
      operand.kind === 'triples' || common(mentionedSlots(operand), builder.fixed).length === 0;
    this.operands = this.operands.filter((each) => each !== operand);
    this.bound = unionOf([bound, certain]);
    this.maybeBound = unionOf([this.maybeBound, possible]);
    const ready = this.takeReady();
    const matching = (conditions: readonly Expression[]): Operator =>
      operand.kind === 'triples'
        ? triplesOperator(builder, operand, conditions)
        : chain([this.operatorOf(operand), ...conditions.map((each) => conditionOperator(builder, each))]);
    if (!isIndependent || (isLookup && isDeterministic(operand))) {
      this.steps.push(matching(ready));
      return;
    }
    const local = ready.filter((each) => without(slotsIn(each), certain).length === 0);
    this.steps.push(hashJoinOperator(builder, operand, matching(local), bound, equalities));
    this.test(ready.filter((each) => !local.includes(each)));
  }
}
