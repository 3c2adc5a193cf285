import type { Evaluator } from '../query/expr/evaluator.js';
import type { Ids } from '../query/ids.js';
import type { Tree } from '../query/nodes/tree.js';
import type { QueryMeter } from '../support/query-meter.js';
import type { Shard } from '../support/shard.js';
import type { Tag } from '../tapes/tags.js';
import type { Expr } from '../xpath/ast.js';
import { rangeOfShard } from './rows.js';

/** All that a table needs from the store: its records, and a way to evaluate fields on them. */
export interface RecordSource {
  /** Times and counts the query that selects the records. */
  readonly recordMeter: QueryMeter;
  /** Times and counts the evaluation of the fields, to which a forced strategy does not apply. */
  readonly fieldMeter: QueryMeter;
  /** All the store's parts, in order. */
  readonly trees: readonly Tree[];
  /** Returns the records' ids in batches, in document order. Each call starts again. */
  records(): Iterable<Ids>;
  compileField(xpath: string): Expr;
  /** With `isByDocument`, the evaluator also takes fields in which `/` is the root of one document. */
  fieldEvaluator(isByDocument: boolean): Evaluator;
  /** Finds the part that holds a node. `base` is the id in the store of the part's first node. */
  partOf(id: number): { readonly tree: Tree; readonly base: number };
  /** Returns a function that spells a tag with the prefixes that the documents declare. */
  tagSpeller(): (tag: Pick<Tag, 'uri' | 'local'>) => string;
}

export function countRecords(source: RecordSource): number {
  let count = 0;
  for (const records of source.records()) count += records.length;
  return count;
}

/** Returns the number of records before a share and the number in it, or all the records without a share. */
export function recordsOfShard(
  source: RecordSource,
  shard: Shard | undefined,
): { offset: number; limit: number } {
  return shard ? rangeOfShard(shard, countRecords(source)) : { offset: 0, limit: Number.POSITIVE_INFINITY };
}

/** Produces each item under the time limit, and counts the pages that it reads. */
export function* metered<Item>(source: RecordSource, items: Iterator<Item>): Generator<Item> {
  const { recordMeter, fieldMeter } = source;
  const advance = (): IteratorResult<Item> =>
    recordMeter.evaluate(() => fieldMeter.evaluate(() => items.next()));
  for (let next = advance(); !next.done; next = advance()) yield next.value;
}
