/** What the constructors have in common. */

import type { Span } from '../../../support/query-error.js';
import { spellAtomic } from '../../atomic/spell.js';
import type { Atomic, Sequence } from '../../model/items.js';
import { type Namespaces, QName } from '../../model/names.js';
import type { Receiver } from '../../model/receiver.js';
import { TreeBuilder } from '../../nodes/tree-builder.js';
import type { Context } from '../../runtime/context.js';
import { Operator } from '../../runtime/operator.js';
import { checkedName, computedName, type NamedKind } from './names.js';

/** A constructor that writes to a receiver. It builds its node only when the node itself is asked for. */
export abstract class Constructor extends Operator {
  protected readonly at: Span;

  constructor(at: Span) {
    super();
    this.at = at;
  }

  abstract override emit(context: Context, out: Receiver): void;

  evaluate(context: Context): Sequence {
    const { statics, guard } = context.execution;
    const builder = new TreeBuilder(statics, guard);
    this.emit(context, builder);
    return builder.items;
  }

  override *emitInSteps(context: Context, out: Receiver): Generator<void> {
    this.emit(context, out);
    yield;
  }
}

export type NameSource = QName | { readonly value: Operator; readonly namespaces: Namespaces };

export function nameFrom(source: NameSource, kind: NamedKind, context: Context): QName {
  if (source instanceof QName) return checkedName(kind, source);
  return checkedName(kind, computedName(kind, source.value.atomize(context), source.namespaces));
}

export function joinValues(values: readonly Atomic[]): string {
  return values.length === 1 ? spellAtomic(values[0]) : values.map((value) => spellAtomic(value)).join(' ');
}

/** A part of a constructor's content is literal text or an expression. */
export type Part = string | Operator;

export function operatorsIn(name: NameSource, parts: readonly Part[]): Operator[] {
  const operators = parts.filter((part) => typeof part !== 'string');
  return name instanceof QName ? operators : [name.value, ...operators];
}

export function nameInPlan(name: NameSource): string {
  return name instanceof QName ? String(name) : 'with a computed name';
}
