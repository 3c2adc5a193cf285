import { spellAtomic } from '../../atomic/spell.js';
import type { Atomic } from '../../model/items.js';
import type { Context } from '../../runtime/context.js';
import { type Operator, type PlanLine, planLine } from '../../runtime/operator.js';
import { AtomicOperator } from './scalar.js';

export class StringConstructor extends AtomicOperator {
  private readonly parts: readonly Operator[];

  constructor(parts: readonly Operator[]) {
    super();
    this.parts = parts;
  }

  atomize(context: Context): readonly Atomic[] {
    const { guard } = context.execution;
    let text = '';
    for (const part of this.parts) {
      const values = part.atomize(context);
      for (let i = 0; i < values.length; i++) {
        guard.tick();
        text += i > 0 ? ` ${spellAtomic(values[i])}` : spellAtomic(values[i]);
      }
    }
    guard.reserve(text.length * 2);
    return [text];
  }

  describe(): PlanLine {
    return planLine('string constructor', ...this.parts);
  }
}
