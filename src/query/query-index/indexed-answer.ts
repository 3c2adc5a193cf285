import { isCall } from '../../xpath/analysis.js';
import type { Expr, PathExpr } from '../../xpath/ast.js';
import { type Answer, EvaluatedAnswer } from '../answer.js';
import { take } from '../batches.js';
import type { Scalar } from '../expr/compiler.js';
import type { Evaluator } from '../expr/evaluator.js';
import { hasNamespaceNode, type Ids } from '../ids.js';
import type { QueryRun } from '../run.js';
import { isTwigStep } from '../twig/twig.js';
import { isWorthExtending, stepsAfter } from './extension.js';
import { type KeyedQuery, keyed } from './key.js';
import { copyIds, joinPacked, type PackedIds, packIds, unpackRuns } from './packed-ids.js';
import type { Prefix, QueryIndex } from './query-index.js';
import { idsIn, type Result } from './result-trie.js';

const ID_BYTES = Uint16Array.BYTES_PER_ELEMENT;
/** In a store this large, a count goes part by part, because all the ids together may not fit in memory. */
const HUGE_STORE_NODES = 2 ** 28;

export interface Setting {
  readonly index: QueryIndex;
  readonly run: QueryRun;
  readonly storeNodes: number;
  evaluator(): Evaluator;
}

/**
 * Answers a query from the query index if possible. Otherwise it evaluates the query, and caches the result
 * if it is complete.
 */
export class IndexedAnswer implements Answer {
  private readonly expr: Expr;
  private readonly setting: Setting;
  private readonly key: readonly string[];
  private readonly evaluated: Answer;

  constructor({ expr, key }: KeyedQuery, setting: Setting) {
    this.expr = expr;
    this.setting = setting;
    this.key = key;
    this.evaluated = new EvaluatedAnswer(expr, setting.evaluator);
  }

  scalar(): Scalar {
    const { expr } = this;
    if (isCall(expr, 'count')) return new IndexedAnswer(keyed(expr.args[0]), this.setting).count();
    const found = this.find(false);
    if (found) return this.valueOf(found, 1);
    const value = this.evaluated.scalar();
    this.add({ value });
    return value;
  }

  count(): number {
    const { expr } = this;
    const found = this.find(false);
    if (this.isWhole(found)) return this.valueOf(found, found.result.value as number) as number;
    // Only a twig can be counted without finding its nodes, so those of other paths are cached on the way.
    const findsNodes = expr.kind !== 'path' || !expr.steps.every(isTwigStep);
    if (found || (findsNodes && this.setting.storeNodes < HUGE_STORE_NODES))
      return this.evaluate(found).length;
    const count = this.evaluated.count();
    this.add({ value: count, ids: count === 0 ? new Uint16Array(0) : undefined });
    return count;
  }

  nodes(): Ids {
    const found = this.find(true);
    return this.isWhole(found) ? this.idsOf(found) : this.evaluate(found);
  }

  first(count: number): Ids {
    const found = this.find(true);
    if (this.isWhole(found)) return this.idsOf(found, count);
    const ids = found ? take(this.streamFrom(found), count) : this.evaluated.first(count);
    if (ids.length < count) this.addNodes(ids);
    return ids;
  }

  stream(): Iterable<Ids> {
    const found = this.find(true);
    if (!this.isWhole(found))
      return this.streamAndCache(found ? this.streamFrom(found) : this.evaluated.stream());
    this.setting.run.use('cache');
    const { ids } = found.result;
    return ids instanceof Int32Array ? [ids] : unpackRuns(ids as PackedIds);
  }

  private find(needsIds: boolean): Prefix | undefined {
    const { index, storeNodes } = this.setting;
    return index.find(this.key, needsIds, (labels, count) =>
      isWorthExtending(this.expr as PathExpr, labels, count, storeNodes),
    );
  }

  private isWhole(found: Prefix | undefined): found is Prefix & { isWhole: true } {
    return found?.labels === this.key.length;
  }

  private evaluate(prefix: Prefix | undefined): Ids {
    const ids = prefix
      ? this.setting.evaluator().select(this.idsOf(prefix), stepsAfter(this.expr as PathExpr, prefix.labels))
      : this.evaluated.nodes();
    this.addNodes(ids);
    return ids;
  }

  private streamFrom(prefix: Prefix): Iterable<Ids> {
    const steps = stepsAfter(this.expr as PathExpr, prefix.labels);
    return this.setting.evaluator().streamSelected(this.idsOf(prefix), steps);
  }

  private valueOf(found: Prefix, rows: number): Scalar {
    this.recordHit(found, { length: rows });
    return found.result.value;
  }

  private idsOf(found: Prefix, limit?: number): Ids {
    return this.recordHit(found, idsIn(found.result, limit));
  }

  /** Records a cache hit in the statistics and the plan. */
  private recordHit<Rows extends { length: number }>({ labels }: Prefix, rows: Rows): Rows {
    const { run } = this.setting;
    run.use('cache');
    const text = run.trace ? this.key.slice(0, labels).join('') || '/' : '';
    run.trace?.add({ key: this, text, estimatedRows: rows.length }, rows.length, ['cache']);
    return rows;
  }

  /**
   * Returns whether the ids can be cached. Namespace nodes cannot, because their fractional ids do not pack.
   */
  private canKeep(ids: Ids, total: number): boolean {
    return total * ID_BYTES <= this.setting.index.recent.largestResultBytes && !hasNamespaceNode(ids);
  }

  private addNodes(ids: Ids): void {
    const { recent } = this.setting.index;
    if (!this.canKeep(ids, ids.length)) this.add({ value: ids.length });
    else if (ids instanceof Int32Array && recent.hasRoomUnpacked(ids))
      this.add({ value: ids.length, ids: copyIds(ids) });
    else this.add({ value: ids.length, ids: packIds(ids) });
  }

  private add(result: Result): void {
    this.setting.index.recent.add(this.key, result);
  }

  /**
   * Passes the batches on, and caches the result at the end. Nothing is cached if the reader stops or fails.
   */
  private *streamAndCache(batches: Iterable<Ids>): Generator<Ids> {
    let pieces: PackedIds[] | undefined = [];
    let count = 0;
    for (const batch of batches) {
      count += batch.length;
      if (!this.canKeep(batch, count)) pieces = undefined;
      else if (batch.length > 0) pieces?.push(packIds(batch));
      yield batch;
    }
    this.add({ value: count, ids: pieces && joinPacked(pieces) });
  }
}
