/** Evaluates MINUS as an anti-join. */

import { chain, keepRows, mapping, type Operator } from '../../../match/batch.js';
import { type Expression, isDeterministic, type Pattern, type PatternOf } from '../../algebra.js';
import {
  certainSlots,
  common,
  mentionedSlots,
  possibleSlots,
  slotsAmong,
  unionOf,
  without,
} from '../../variables.js';
import { byBoundSlots, withHiddenSlots } from '../bound-slots.js';
import type { Builder } from '../builder.js';
import { describeOn, traced } from '../explain.js';
import { matchTest } from './exists.js';
import { joinOperator } from './join.js';

export function minusOperator(builder: Builder, { left, right, graph }: PatternOf<'minus'>): Operator {
  const { run, fixed } = builder;
  const joined = common(possibleSlots(left), possibleSlots(right));
  const shared = without(joined, slotsAmong([graph]));
  const keys = unionOf([joined, common(fixed, mentionedSlots(right))]);
  const make = ({ slots }: { slots: readonly number[] }): Operator => {
    // A row that shares no bound variable with a solution is not removed by it.
    if (slots.length === 0) return (input) => [input];
    // The join operator uses a hash table if the right side computes a shared variable.
    const matches = joinOperator(builder, bindingOneOf(right, slots), []);
    const test = matchTest(run, keys, matches, isDeterministic(right));
    return mapping((input) => {
      const answers = test(input);
      return keepRows(input, (row) => answers[row] === 0);
    });
  };
  const remove = traced(run, byBoundSlots(shared, make, false), () =>
    describeOn(run, 'MINUS', shared, 'anti-join'),
  );
  const hidden = without(joined, [...certainSlots(left), ...fixed]);
  return withHiddenSlots(run, hidden, chain([builder.operatorOf(left), remove]));
}

/** Keeps the solutions that bind at least one of `slots` themselves. */
function bindingOneOf(pattern: Pattern, slots: readonly number[]): Pattern {
  if (common(slots, certainSlots(pattern)).length > 0) return pattern;
  const args = slots.map(
    (slot): Expression => ({ kind: 'call', name: 'bound', args: [{ kind: 'variable', slot }] }),
  );
  return {
    kind: 'filter',
    operand: pattern,
    condition: args.length > 1 ? { kind: 'call', name: '||', args } : args[0],
  };
}
