import { POWERS_OF_TEN } from '../../../tapes/values/decimals.js';
import type { Stripe } from '../../../tapes/values/stripes.js';
import { parseNumber } from '../../../xpath/number.js';
import type { RowSet, RowSpace } from '../clusters.js';
import { groupByContext } from '../joins.js';
import type { RowScope } from '../row-scope.js';
import { NO_ROWS, Rows } from '../rows.js';
import { type RowStep, takeSteps } from '../steps.js';
import { TextReader } from './text-reader.js';
import type { ValueBytes } from './value-bytes.js';

/** The values that a path reaches from each of some contexts, in document order. Each form is read on first use. */
export class ValueLists {
  /** The values of the context at index `i` are at the indexes from `starts[i]` up to `starts[i + 1]`. */
  readonly starts: Int32Array;
  /**
   * This is set if every value is a packed number, and all are written alike. Two lists with the same spelling have
   * equal strings exactly where they have equal numbers.
   */
  readonly numberSpelling: string | undefined;
  private readonly space: RowSpace;
  private readonly scope: RowScope;
  private readonly reached: RowSet;
  private readonly stripes: Stripe[] = [];
  private lazyTexts: string[] | undefined = undefined;
  private lazyNumbers: Float64Array | undefined = undefined;

  /** The last of the steps must have at most one target. */
  constructor(space: RowSpace, scope: RowScope, contexts: RowSet, steps: readonly RowStep[]) {
    this.space = space;
    this.scope = scope;
    this.reached = takeSteps(space, scope, [contexts], steps)[0] ?? { ...contexts, rows: NO_ROWS };
    const { cluster, rows } = this.reached;
    const hasOneEach = rows.count === contexts.rows.count && steps.every(reachesAtMostOne);
    this.starts = hasOneEach ? countingUpTo(rows.count) : groupByContext(space, contexts.rows, rows);
    const column = space.columns.values.ofCluster(cluster.number);
    for (let rest: Rows = rows; rest.count > 0; rest = rest.between(column.stripeAt(rest.from).to, rest.to))
      this.stripes.push(column.stripeAt(rest.from));
    const spellings = new Set(
      this.stripes.map((each) => (each.entries === 0 ? `${each.minDigits}.${each.minDecimals}` : undefined)),
    );
    [this.numberSpelling] = spellings.size === 1 ? spellings : [];
    scope.run.use('values');
  }

  get texts(): readonly string[] {
    this.lazyTexts ??= this.readTexts();
    return this.lazyTexts;
  }

  /** Reads the values as UTF-8, into an object that the caller may use again. */
  readBytes(into: ValueBytes): ValueBytes {
    const { cluster, rows } = this.reached;
    return into.read(this.space.columns.values.ofCluster(cluster.number), rows);
  }

  /** Gives the strings of one context's values, from what `readBytes` gave. */
  textsOf(context: number, { bytes, from, to }: ValueBytes): string[] {
    const texts: string[] = [];
    for (let i = this.starts[context]; i < this.starts[context + 1]; i++) {
      const isInBytes = from[i] < to[i] || !this.hasOutside;
      texts.push(isInBytes ? bytes.toString('utf8', from[i], to[i]) : this.readOne(i));
    }
    return texts;
  }

  private get hasOutside(): boolean {
    return this.stripes.some(({ outside }) => outside > 0);
  }

  private readOne(index: number): string {
    return this.scope.stringValue(this.space.idOf(this.reached.rows.at(index))).toString();
  }

  /** Each is the XPath number of a value, which may be NaN. */
  get numbers(): Float64Array {
    this.lazyNumbers ??= this.numberSpelling
      ? this.readNumbers()
      : new Float64Array(this.texts.map(parseNumber));
    return this.lazyNumbers;
  }

  private readTexts(): string[] {
    const { space, scope } = this;
    const { cluster, rows } = this.reached;
    const texts = scope.remember(space, () => new TextReader(space)).ofRows(cluster, rows);
    for (let i = 0; i < texts.length; i++) texts[i] ??= this.readOne(i);
    return texts as string[];
  }

  private readNumbers(): Float64Array {
    const rows = this.reached.rows.toArray();
    const numbers = new Float64Array(rows.length);
    this.space.columns.values.codes.gatherExact(rows, numbers);
    let i = 0;
    for (const { to, least, scale } of this.stripes)
      for (; i < rows.length && rows[i] < to; i++) numbers[i] = (least + numbers[i]) / POWERS_OF_TEN[scale];
    return numbers;
  }
}

function reachesAtMostOne({ step, targets }: RowStep): boolean {
  return !step.deep && targets.length === 1 && !targets[0].cluster.hasSiblings;
}

const MOST_KEPT_INDEXES = 1 << 16;
let indexes: Int32Array = new Int32Array(0);

/** Gives the numbers from 0 to `last`. The caller must not change them. */
function countingUpTo(last: number): Int32Array {
  if (last < indexes.length) return indexes.subarray(0, last + 1);
  const numbers = Rows.range(0, last + 1).toArray();
  if (last <= MOST_KEPT_INDEXES) indexes = numbers;
  return numbers;
}

/** Counts the nodes that a path reaches from each of some contexts. */
export function countsAlong(
  space: RowSpace,
  scope: RowScope,
  contexts: RowSet,
  steps: readonly RowStep[],
): Int32Array {
  const counts = new Int32Array(contexts.rows.count);
  for (const { rows } of takeSteps(space, scope, [contexts], steps)) {
    const starts = groupByContext(space, contexts.rows, rows);
    for (let i = 0; i < counts.length; i++) counts[i] += starts[i + 1] - starts[i];
  }
  return counts;
}
