/** The constructors of maps and arrays. */

import type { Span } from '../../../support/query-error.js';
import { spellAtomic } from '../../atomic/spell.js';
import { failure, located } from '../../model/errors.js';
import type { Sequence } from '../../model/items.js';
import type { Context } from '../../runtime/context.js';
import { Operator, type PlanLine, planLine } from '../../runtime/operator.js';
import { XArray } from '../../values/arrays.js';
import { KeyList, XMap } from '../../values/maps.js';

export interface MapEntry {
  readonly key: Operator;
  readonly value: Operator;
  /** The place of the key. */
  readonly at: Span;
}

export class MapConstructor extends Operator {
  private readonly entries: readonly MapEntry[];
  /** If the keys are distinct literals, then every map that this operator makes shares this list of them. */
  private readonly fixedKeys: KeyList | undefined;

  constructor(entries: readonly MapEntry[], fixedKeys: KeyList | undefined) {
    super();
    this.entries = entries;
    this.fixedKeys = fixedKeys;
  }

  evaluate(context: Context): Sequence {
    const keys = this.fixedKeys ?? this.evaluateKeys(context);
    const values = this.entries.map((entry) => entry.value.evaluate(context));
    return [new XMap(keys, values)];
  }

  private evaluateKeys(context: Context): KeyList {
    const list = new KeyList();
    for (const { key, at } of this.entries) {
      try {
        const values = key.atomize(context);
        if (values.length !== 1)
          throw failure('XPTY0004', `a map's key must be one value, but there are ${values.length}`);
        const end = list.keys.length;
        if (list.add(values[0]) < end)
          throw failure('XQDY0137', `the map has the key "${spellAtomic(values[0]).slice(0, 60)}" twice`);
      } catch (thrown) {
        throw located(thrown, at);
      }
    }
    return list;
  }

  describe(): PlanLine {
    return planLine('map', ...this.entries.flatMap(({ key, value }) => [key, value]));
  }
}

/** `[a, b]` has one member for each expression. */
export class SquareArrayConstructor extends Operator {
  private readonly members: readonly Operator[];

  constructor(members: readonly Operator[]) {
    super();
    this.members = members;
  }

  evaluate(context: Context): Sequence {
    return [new XArray(this.members.map((member) => member.evaluate(context)))];
  }

  describe(): PlanLine {
    return planLine('array', ...this.members);
  }
}

/** `array { a }` has one member for each item. */
export class CurlyArrayConstructor extends Operator {
  private readonly content: Operator;

  constructor(content: Operator) {
    super();
    this.content = content;
  }

  evaluate(context: Context): Sequence {
    const { guard } = context.execution;
    const members = this.content.evaluate(context).map((item) => {
      guard.tick();
      return [item];
    });
    return [new XArray(members)];
  }

  describe(): PlanLine {
    return planLine('array of each item', this.content);
  }
}
