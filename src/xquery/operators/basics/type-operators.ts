/** The operators `instance of`, `treat as`, `cast as` and `castable as`. */

import type { Span } from '../../../support/query-error.js';
import { castAtomic, castToList, isCastable } from '../../atomic/cast.js';
import type { AtomicType } from '../../model/atomic-types.js';
import { failure, located, XQueryError } from '../../model/errors.js';
import { type Atomic, EMPTY, type Sequence } from '../../model/items.js';
import type { Namespaces } from '../../model/names.js';
import type { SequenceType } from '../../model/sequence-type.js';
import type { Context } from '../../runtime/context.js';
import { Operator, type PlanLine, planLine } from '../../runtime/operator.js';
import { formatType } from '../../syntax/format-type.js';
import { matchesCount, matchesItem, matchesType, typeMismatch } from '../../values/matching.js';
import { allowsMany } from '../../values/subtyping.js';
import { AtomicOperator, Condition, severalItems } from './scalar.js';

export class InstanceOf extends Condition {
  private readonly operand: Operator;
  private readonly type: SequenceType;

  constructor(operand: Operator, type: SequenceType) {
    super();
    this.operand = operand;
    this.type = type;
  }

  test(context: Context): boolean {
    const { item, occurrence } = this.type;
    let count = 0;
    for (const items of this.operand.stream(context)) {
      count += items.length;
      if (count > 1 && !allowsMany(occurrence)) return false;
      context.execution.guard.tick(items.length);
      for (let i = 0; i < items.length; i++) if (!matchesItem(items[i], item)) return false;
    }
    return matchesCount(count, occurrence);
  }

  describe(): PlanLine {
    return planLine(`instance of ${formatType(this.type)}`, this.operand);
  }
}

export class Treat extends Operator {
  private readonly operand: Operator;
  private readonly type: SequenceType;
  private readonly at: Span;

  constructor(operand: Operator, type: SequenceType, at: Span) {
    super();
    this.operand = operand;
    this.type = type;
    this.at = at;
  }

  evaluate(context: Context): Sequence {
    const items = this.operand.evaluate(context);
    if (matchesType(items, this.type)) return items;
    throw located(typeMismatch(items, this.type, 'the operand of "treat as"', 'XPDY0050'), this.at);
  }

  describe(): PlanLine {
    return planLine(`treat as ${formatType(this.type)}`, this.operand);
  }
}

export interface CastTarget {
  readonly type: AtomicType;
  readonly isList: boolean;
  readonly allowsEmpty: boolean;
  readonly namespaces: Namespaces;
}

export function castValues(values: readonly Atomic[], target: CastTarget): readonly Atomic[] {
  const { type, namespaces } = target;
  if (values.length === 1)
    return target.isList ? castToList(values[0], type) : [castAtomic(values[0], type, namespaces)];
  if (values.length > 1) throw severalItems(values, `a cast to ${type}`);
  if (target.allowsEmpty) return EMPTY;
  throw failure('XPTY0004', `an empty sequence cannot be cast to ${type}`, `Cast to ${type}? to allow it.`);
}

export class Cast extends AtomicOperator {
  private readonly operand: Operator;
  private readonly target: CastTarget;
  private readonly at: Span;

  constructor(operand: Operator, target: CastTarget, at: Span) {
    super();
    this.operand = operand;
    this.target = target;
    this.at = at;
  }

  atomize(context: Context): readonly Atomic[] {
    try {
      return castValues(this.operand.atomize(context), this.target);
    } catch (error) {
      throw located(error, this.at);
    }
  }

  describe(): PlanLine {
    return planLine(`cast as ${this.target.type}`, this.operand);
  }
}

export class Castable extends Condition {
  private readonly operand: Operator;
  private readonly target: CastTarget;

  constructor(operand: Operator, target: CastTarget) {
    super();
    this.operand = operand;
    this.target = target;
  }

  test(context: Context): boolean {
    const values = this.operand.atomize(context);
    const { type, isList, allowsEmpty, namespaces } = this.target;
    if (values.length !== 1) return values.length === 0 && allowsEmpty;
    if (!isList) return isCastable(values[0], type, namespaces);
    try {
      castToList(values[0], type);
      return true;
    } catch (error) {
      if (error instanceof XQueryError) return false;
      throw error;
    }
  }

  describe(): PlanLine {
    return planLine(`castable as ${this.target.type}`, this.operand);
  }
}
