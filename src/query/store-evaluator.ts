import type { Slice } from '../storage/pages/tape.js';
import { lowerBound } from '../support/lower-bound.js';
import type { Expr, Step } from '../xpath/ast.js';
import { Evaluator, type Start } from './expr/evaluator.js';
import type { Prepared, PreparedNodes } from './expr/scope.js';
import { between, concatenate, type Ids, shifted } from './ids.js';
import type { ExpandedName } from './nodes/names.js';
import type { PartEvaluator } from './part-evaluator.js';
import type { ValueLists } from './rows/values/value-lists.js';
import type { QueryRun } from './run.js';

/** Consecutive documents of one part. Their store-wide ids are in the range [from, to). */
export interface DocumentRange {
  readonly evaluator: PartEvaluator;
  /** The store-wide id of the part's first node. */
  readonly base: number;
  readonly from: number;
  readonly to: number;
}

/**
 * Evaluates a query over several document ranges. No step leaves its document, so each range is evaluated
 * separately.
 */
export class StoreEvaluator extends Evaluator {
  private readonly ranges: readonly DocumentRange[];
  private readonly ends: number[];

  constructor(run: QueryRun, ranges: readonly DocumentRange[]) {
    const keep = ranges[0]?.evaluator.keepConstant;
    super(
      run,
      ranges.length > 0 ? ranges[0].base + ranges[0].evaluator.focus.node : -1,
      // A part's evaluator keeps node-sets too, with ids that count from its own first node.
      keep && ((form, expr, make) => keep(form === 'nodes' ? 'store-nodes' : form, expr, make)),
    );
    this.ranges = ranges;
    this.ends = ranges.map((range) => range.to);
  }

  get hasSeveralRoots(): boolean {
    return this.ranges.length > 1;
  }

  stringValue(id: number, enough?: number): Slice {
    const { evaluator, base } = this.rangeOf(id);
    return evaluator.stringValue(id - base, enough);
  }

  stringValuePieces(id: number): Iterable<Uint8Array> {
    const { evaluator, base } = this.rangeOf(id);
    return evaluator.stringValuePieces(id - base);
  }

  valueContains(id: number, needle: Buffer): boolean {
    const { evaluator, base } = this.rangeOf(id);
    return evaluator.valueContains(id - base, needle);
  }

  expandedName(id: number): ExpandedName {
    const { evaluator, base } = this.rangeOf(id);
    return evaluator.expandedName(id - base);
  }

  xmlOf(id: number): string {
    const { evaluator, base } = this.rangeOf(id);
    return evaluator.xmlOf(id - base);
  }

  qualifiedName(id: number): string {
    const { evaluator, base } = this.rangeOf(id);
    return evaluator.qualifiedName(id - base);
  }

  languageOf(id: number): string | undefined {
    const range = this.rangeOf(id);
    return range?.evaluator.languageOf(id - range.base);
  }

  elementsWithIds(ids: readonly string[]): Ids {
    return this.collect((range) => range.evaluator.elementsWithIds(ids));
  }

  filter(nodes: Ids, predicate: Expr): Ids {
    return this.collect((range) => range.evaluator.filter(inRange(range, nodes), predicate));
  }

  preparePredicate(predicate: Expr, contexts: Ids): Prepared<boolean> {
    return this.prepareByRange(contexts, (evaluator, local) => evaluator.preparePredicate(predicate, local));
  }

  prepareValues(expr: Expr, contexts: Ids): Prepared<string[]> {
    return this.prepareByRange(contexts, (evaluator, local) => evaluator.prepareValues(expr, local));
  }

  valueLists(expr: Expr, contexts: Ids): ValueLists | undefined {
    const range = this.rangeOf(contexts[0]);
    const isInOneRange = contexts.length > 0 && contexts[contexts.length - 1] < range.to;
    return isInOneRange ? range.evaluator.valueLists(expr, inRange(range, contexts)) : undefined;
  }

  select(start: Start, steps: readonly Step[]): Ids {
    return this.collect((range) => range.evaluator.select(startIn(range, start), steps));
  }

  countSelected(start: Start, steps: readonly Step[]): number {
    return this.ranges.reduce(
      (total, range) => total + range.evaluator.countSelected(startIn(range, start), steps),
      0,
    );
  }

  *streamSelected(start: Start, steps: readonly Step[]): Generator<Ids> {
    for (const range of this.ranges) {
      for (const batch of range.evaluator.streamSelected(startIn(range, start), steps))
        yield shifted(batch, range.base);
    }
  }

  selectsAny(start: Start, steps: readonly Step[]): boolean {
    return this.ranges.some((range) => range.evaluator.selectsAny(startIn(range, start), steps));
  }

  protected override selectEnd(start: Start, steps: readonly Step[], count: number): Ids {
    const found: Ids[] = [];
    for (let index = this.ranges.length - 1, missing = count; index >= 0 && missing > 0; index--) {
      const range = this.ranges[index];
      const ids = range.evaluator.select(startIn(range, start), steps).subarray(-missing);
      found.push(shifted(ids, range.base));
      missing -= ids.length;
    }
    return concatenate(found.reverse());
  }

  protected prepareRelativePath(): PreparedNodes {
    throw new Error('a predicate was prepared outside its range');
  }

  private prepareByRange<Value>(
    contexts: Ids,
    prepare: (evaluator: PartEvaluator, local: Ids) => Prepared<Value>,
  ): Prepared<Value> {
    let current: { range: DocumentRange; prepared: Prepared<Value> } | undefined;
    return (focus) => {
      const range = this.rangeOf(focus.node);
      if (current?.range !== range)
        current = { range, prepared: prepare(range.evaluator, inRange(range, contexts)) };
      return current.prepared({ ...focus, node: focus.node - range.base });
    };
  }

  private rangeOf(id: number): DocumentRange {
    return this.ranges[lowerBound(this.ends, Math.floor(id) + 1)];
  }

  private collect(find: (range: DocumentRange) => Ids): Ids {
    return concatenate(this.ranges.map((range) => shifted(find(range), range.base)));
  }
}

function inRange({ from, to, base }: DocumentRange, nodes: Ids): Ids {
  return shifted(between(nodes, from, to), -base);
}

function startIn(range: DocumentRange, start: Start): Start {
  return typeof start === 'string' ? start : inRange(range, start);
}
