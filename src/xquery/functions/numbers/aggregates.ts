/** `sum`, `avg`, `min` and `max`. Each reads its input in pieces, and keeps one value. */

import { Extreme, Total } from '../../atomic/aggregates.js';
import type { Atomic } from '../../model/items.js';
import { rulesOf } from '../../runtime/rules.js';
import { type Call, contextual, type Definition, type Returned, type Traits } from '../definition.js';

type Pieces = Iterable<readonly Atomic[]>;

const STREAMS: Traits = { streamsInput: true };

export const AGGREGATE_FUNCTIONS: readonly Definition[] = [
  contextual(
    'fn:sum(xs:anyAtomicType*) as xs:anyAtomicType',
    (call: Call, pieces: Pieces): Returned => totalOf(call, pieces).sum() ?? 0n,
    STREAMS,
  ),
  contextual(
    'fn:sum(xs:anyAtomicType*, xs:anyAtomicType?) as xs:anyAtomicType?',
    (call: Call, pieces: Pieces, zero: Atomic | undefined): Returned => totalOf(call, pieces).sum() ?? zero,
    STREAMS,
  ),
  contextual(
    'fn:avg(xs:anyAtomicType*) as xs:anyAtomicType?',
    (call: Call, pieces: Pieces): Returned => totalOf(call, pieces).average(),
    STREAMS,
  ),
  defineExtreme('min'),
  defineExtreme('max'),
];

function totalOf({ context }: Call, pieces: Pieces): Total {
  const total = new Total();
  for (const values of pieces) {
    context.execution.guard.tick(values.length);
    for (let i = 0; i < values.length; i++) total.add(values[i]);
  }
  return total;
}

function defineExtreme(name: 'min' | 'max'): Definition {
  return contextual(
    `fn:${name}(xs:anyAtomicType*, [xs:string]) as xs:anyAtomicType?`,
    ({ context }: Call, pieces: Pieces, collation?: string): Returned => {
      const extreme = new Extreme(name, rulesOf(context.execution, collation));
      for (const values of pieces) {
        context.execution.guard.tick(values.length);
        for (let i = 0; i < values.length; i++) extreme.add(values[i]);
      }
      return extreme.result();
    },
    STREAMS,
  );
}
