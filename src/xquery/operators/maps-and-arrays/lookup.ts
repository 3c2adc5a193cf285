import type { Span } from '../../../support/query-error.js';
import { failure, located } from '../../model/errors.js';
import { type Atomic, EMPTY, type Item, type Sequence } from '../../model/items.js';
import type { Context } from '../../runtime/context.js';
import { Operator, type PlanLine, planLine } from '../../runtime/operator.js';
import { toPosition, XArray } from '../../values/arrays.js';
import { describeItem } from '../../values/describe.js';
import { XMap } from '../../values/maps.js';

/** `input?key`, or `input?*` when there is no key. */
export class Lookup extends Operator {
  private readonly input: Operator;
  private readonly key: Operator | undefined;
  private readonly at: Span;

  constructor(input: Operator, key: Operator | undefined, at: Span) {
    super();
    this.input = input;
    this.key = key;
    this.at = at;
  }

  evaluate(context: Context): Sequence {
    const items = this.input.evaluate(context);
    if (items.length === 0) return EMPTY;
    try {
      const keys = this.key?.atomize(context);
      if (items.length === 1 && keys?.length === 1) return lookUp(asContainer(items[0]), keys[0]);
      const { guard } = context.execution;
      const found: Item[] = [];
      for (const item of items) {
        const container = asContainer(item);
        for (const value of keys?.map((key) => lookUp(container, key)) ?? allValues(container)) {
          guard.tick(1 + value.length);
          for (let i = 0; i < value.length; i++) found.push(value[i]);
        }
      }
      return found;
    } catch (thrown) {
      throw located(thrown, this.at);
    }
  }

  describe(): PlanLine {
    return planLine(this.key ? 'lookup' : 'lookup *', this.input, this.key);
  }
}

function asContainer(item: Item): XMap | XArray {
  if (item instanceof XMap || item instanceof XArray) return item;
  throw failure('XPTY0004', `"?" needs a map or an array, but found ${describeItem(item)}`);
}

function lookUp(container: XMap | XArray, key: Atomic): Sequence {
  return container instanceof XMap ? (container.get(key) ?? EMPTY) : container.get(toPosition(key));
}

function allValues(container: XMap | XArray): readonly Sequence[] {
  return container instanceof XMap ? container.values() : container.members;
}
