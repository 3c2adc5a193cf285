/** Evaluates EXISTS as a semi-join: the pattern is matched once for all the distinct rows of a batch. */

import { IntList } from '../../../../storage/spill/int-list.js';
import { type Batch, type Operator, rowNumbers } from '../../../match/batch.js';
import { isDeterministic, type Pattern } from '../../algebra.js';
import { mentionedSlots } from '../../variables.js';
import { batchOf, byBoundSlots, columnsOf } from '../bound-slots.js';
import type { Builder } from '../builder.js';
import type { SparqlRun } from '../run.js';
import { RowTable } from '../tables/row-table.js';

const MOST_KEPT_ANSWERS = 1 << 16;

/** Returns 1 for each row of a batch that has a match, and 0 for the others. */
export type MatchTest = (input: Batch) => Int32Array;

/** The variables that a row binds stand for their values everywhere in the pattern, even in its filters. */
export function existsTest(builder: Builder, pattern: Pattern): MatchTest {
  const slots = mentionedSlots(pattern);
  const operator = byBoundSlots(slots, (input) => builder.fixing(input.slots).operatorOf(pattern), false);
  return matchTest(builder.run, slots, operator, isDeterministic(pattern));
}

/** Tests whether `operator` has any output for a row's values of `slots`. */
export function matchTest(
  run: SparqlRun,
  slots: readonly number[],
  operator: Operator,
  isRepeatable: boolean,
): MatchTest {
  const originSlot = run.spareSlot();
  const probe = (keys: readonly Int32Array[], length: number): Int32Array => {
    const found = new Int32Array(length);
    let missing = length;
    for (const output of operator(batchOf(length, [...slots, originSlot], [...keys, rowNumbers(length)]))) {
      const origins = output.columns[originSlot] as Int32Array;
      for (let row = 0; row < output.length; row++) {
        missing -= 1 - found[origins[row]];
        found[origins[row]] = 1;
      }
      if (missing === 0) break;
    }
    return found;
  };
  let asked = new RowTable(slots.length, undefined);
  const answers = new IntList();
  return (input) => {
    const keys = columnsOf(input, slots).map((column) => run.lastingIds(column));
    if (!isRepeatable) return probe(keys, input.length);
    if (asked.size > MOST_KEPT_ANSWERS) [asked, answers.length] = [new RowTable(slots.length, undefined), 0];
    const numbers = asked.addAll(keys, input.length);
    const known = answers.length;
    if (asked.size > known) answers.append(probe(asked.slice(known, asked.size), asked.size - known));
    for (let row = 0; row < input.length; row++) numbers[row] = answers.items[numbers[row]];
    return numbers;
  };
}
