import { type Operator, UNBOUND } from '../../../match/batch.js';
import type { PatternOf } from '../../algebra.js';
import { batchOf } from '../bound-slots.js';
import { describeOn, traced } from '../explain.js';
import type { SparqlRun } from '../run.js';
import { relationOperator } from '../tables/relation.js';

export function valuesOperator(run: SparqlRun, { slots, rows }: PatternOf<'values'>): Operator {
  const columns = slots.map((_, place) =>
    Int32Array.from(rows, (row) => (row[place] ? run.idOf(row[place]) : UNBOUND)),
  );
  const join = relationOperator(run, batchOf(rows.length, slots, columns), slots);
  return traced(run, join, () => ({
    ...describeOn(run, 'VALUES', slots, 'hash join'),
    estimatedRows: rows.length,
  }));
}
