/** A look-up is planned once, and then evaluated for one batch of records after another. */

import { IntList } from '../../storage/spill/int-list.js';
import { NO_NODE } from '../../tapes/nodes.js';
import type { Expr } from '../../xpath/ast.js';
import type { ExprCompiler } from '../expr/compiler.js';
import type { Prepared } from '../expr/scope.js';
import { type Ids, seek, single } from '../ids.js';
import type { PathScope } from '../path/path-scope.js';
import type { ValueLists } from '../rows/values/value-lists.js';
import { sortDistinct } from '../sort-ids.js';

/** Node-sets up to this length are kept for each record, and are worked on together. Longer ones are taken singly. */
export const SHORT_SET = 32;
const IDS_BETWEEN_SORTS = 1 << 20;

/** What a look-up needs of the evaluator of a part. */
export interface LookupScope extends PathScope {
  nodes(expr: Expr): Ids;
  prepareValues(expr: Expr, contexts: Ids): Prepared<string[]>;
  valueLists(expr: Expr, contexts: Ids): ValueLists | undefined;
  combine(expr: Expr, compiler: ExprCompiler): Prepared<Ids>;
  /** Makes an evaluator of the same documents, in which this record is both the context and `current()`. */
  forRecord(record: number): LookupScope;
}

/** Gives the nodes that an expression selects for the record at an index of the batch. */
export type Selection = (index: number) => Int32Array;

/** Prepares something for the records of a batch. */
export type Plan<Result> = (batch: Batch) => Result;

export class Batch {
  readonly scope: LookupScope;
  readonly records: Int32Array;
  private latest = 0;

  constructor(scope: LookupScope, records: Int32Array) {
    this.scope = scope;
    this.records = records;
  }

  indexOf(record: number): number {
    const { records, latest } = this;
    if (records[latest] !== record)
      this.latest = records[latest + 1] === record ? latest + 1 : seek(records, record, latest);
    return this.latest;
  }

  /** Calls a prepared expression that uses neither the position nor the size. */
  at<Value>(prepared: Prepared<Value>, node: number): Value {
    return prepared({ node, position: 1, size: 1 });
  }

  /** Keeps each record's nodes if they are few, because the next stage asks for them twice. */
  remembered(selection: Selection): Selection {
    // An array for each record would keep the garbage collector busy, and most records have one node.
    const onlyNodes = new Int32Array(this.records.length).fill(NO_NODE);
    const others = new Map<number, Int32Array>();
    return (index) => {
      if (onlyNodes[index] !== NO_NODE) return single(onlyNodes[index]) as Int32Array;
      const nodes = others.get(index) ?? selection(index);
      if (nodes.length === 1) onlyNodes[index] = nodes[0];
      else if (nodes.length <= SHORT_SET) others.set(index, nodes);
      return nodes;
    };
  }

  /** Returns the union of the records' node-sets, leaving out those with more than `longest` nodes. */
  union(selection: Selection, longest: number = Number.POSITIVE_INFINITY): Int32Array {
    let all = new IntList();
    const seen = new WeakSet<Int32Array>();
    for (let index = 0, sortAt = IDS_BETWEEN_SORTS; index < this.records.length; index++) {
      const nodes = selection(index);
      this.scope.run.tick();
      if (nodes.length > longest || (nodes.length > SHORT_SET && seen.has(nodes))) continue;
      if (nodes.length > SHORT_SET) seen.add(nodes);
      for (let i = 0; i < nodes.length; i++) all.push(nodes[i]);
      if (all.length < sortAt) continue;
      const distinct = sortDistinct(all.view());
      all = new IntList();
      all.append(distinct);
      sortAt = all.length * 2 + IDS_BETWEEN_SORTS;
    }
    return sortDistinct(all.view());
  }
}
