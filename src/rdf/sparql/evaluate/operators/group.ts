/** Evaluates GROUP BY. Rows are grouped by hash on their ids, and only the state of each aggregate is kept. */

import { type Batch, type Operator, UNIT } from '../../../match/batch.js';
import { slotsOf } from '../../../match/pattern.js';
import { countMatches } from '../../../match/scan.js';
import type { Aggregate, PatternOf } from '../../algebra.js';
import { certainSlots, common, mentionedSlots, possibleSlots } from '../../variables.js';
import { batchOf, columnsOf } from '../bound-slots.js';
import type { Builder } from '../builder.js';
import { estimateRows } from '../estimate.js';
import { describeOn, traced } from '../explain.js';
import type { SparqlRun } from '../run.js';
import { evaluatedOnce } from '../tables/relation.js';
import { RowTable } from '../tables/row-table.js';
import { accumulatorMaker, integerTerm } from './aggregates.js';

type Group = PatternOf<'group'>;

const BATCH_ROWS = 1 << 12;

export function groupOperator(builder: Builder, group: Group, allowsTemporary: boolean): Operator {
  const { run } = builder;
  const parameters = common(builder.fixed, mentionedSlots(group));
  const counted = parameters.length === 0 ? indexCounter(run, group) : undefined;
  const solve = counted ? () => counted : grouper(builder, group);
  const join = evaluatedOnce(run, parameters, possibleSlots(group), solve(false));
  return traced(
    run,
    (input) => (input === UNIT ? solve(allowsTemporary) : join)(input),
    () => ({
      ...describeOn(run, 'GROUP', group.keys, counted ? 'index counts' : 'hash table'),
      estimatedRows: estimateRows(run, group, []),
    }),
  );
}

function grouper(
  builder: Builder,
  { operand, keys, aggregates }: Group,
): (allowsTemporary: boolean) => Operator {
  const { run } = builder;
  const source = builder.operatorOf(operand, true);
  const makers = aggregates.map((aggregate) => accumulatorMaker(builder, aggregate));
  const slots = [...keys, ...aggregates.map(({ slot }) => slot)];
  return (allowsTemporary) =>
    function* (input): Generator<Batch> {
      const table = new RowTable(keys.length, run.memory);
      const accumulators = makers.map((make) => make());
      if (keys.length === 0) table.add([], 0);
      for (const batch of source(input)) {
        const keyColumns = columnsOf(batch, keys).map((column) => run.lastingIds(column));
        const groups =
          keys.length > 0 ? table.addAll(keyColumns, batch.length) : new Int32Array(batch.length);
        for (const accumulator of accumulators) accumulator.add(batch, groups, table.size);
      }
      for (let from = 0; from < table.size; from += BATCH_ROWS) {
        const length = Math.min(BATCH_ROWS, table.size - from);
        const mark = run.markTemporaries();
        const results = accumulators.map((accumulator) => {
          const ids = new Int32Array(length);
          for (let row = 0; row < length; row++) ids[row] = accumulator.resultOf(from + row);
          return allowsTemporary ? ids : run.lastingIds(ids);
        });
        run.tick(length);
        yield batchOf(length, slots, [...table.slice(from, from + length), ...results]);
        run.releaseTemporaries(mark);
      }
    };
}

/** Returns an operator that reads the answer from the index, if the group only counts the matches of one triple. */
function indexCounter(run: SparqlRun, { operand, keys, aggregates }: Group): Operator | undefined {
  if (keys.length > 0 || operand.kind !== 'triples' || operand.triples.length !== 1) return undefined;
  const variables = certainSlots(operand);
  const countsRows = ({ name, operand, isDistinct }: Aggregate): boolean =>
    name === 'count' &&
    !isDistinct &&
    (!('kind' in operand) || (operand.kind === 'variable' && variables.includes(operand.slot)));
  const [triple] = operand.triples;
  const pattern = run.patternOf(triple);
  const isPlain =
    !pattern.graphs &&
    !pattern.isUnion &&
    triple.scope.timeSlot === undefined &&
    slotsOf(pattern).length === variables.length;
  if (!isPlain || !aggregates.every(countsRows)) return undefined;
  return () => {
    const column = Int32Array.of(run.idOf(integerTerm(countMatches(run.index, pattern))));
    return [
      batchOf(
        1,
        aggregates.map(({ slot }) => slot),
        aggregates.map(() => column),
      ),
    ];
  };
}
