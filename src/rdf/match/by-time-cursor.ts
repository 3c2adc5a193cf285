import { IntList } from '../../storage/spill/int-list.js';
import { type Cursor, copyKey, type TreeCursor } from '../tapes/cursor.js';
import { byTime, PREDICATE, type TreeLayout } from '../tapes/trees.js';
import type { TripleIndex } from '../tapes/triple-index.js';
import { DAY_BITS, OPEN_END, type Period } from '../valid-time.js';
import { sortRows } from './batch.js';

const LAST_CLASS = 12;
const FIRST_ROW: Int32Array = new Int32Array(1);

/** Returns the lowest high word in a length class whose period can still include `day`. */
function earliestIn(lengthClass: number, day: number): number {
  return (lengthClass << DAY_BITS) | Math.max(0, day - (1 << (lengthClass * 2)));
}

/**
 * Counts a term's statements in the ranges of time codes that can overlap the period. At least half of them
 * are likely to overlap it.
 */
export function countNear(index: TripleIndex, role: number, term: number, { first, last }: Period): number {
  let count = 0;
  for (let lengthClass = 1; lengthClass <= LAST_CLASS; lengthClass++) {
    const end = ((lengthClass << DAY_BITS) | last) + 1;
    count += index.countBetween(byTime(role), [term, earliestIn(lengthClass, first)], [term, end]);
  }
  return count;
}

/**
 * Acts as a cursor on a timed tree, but yields only the statements that overlap a period. It reads one term's
 * statements from the tree ordered by time, and sorts them. Every prefix must include that term, in `role`.
 */
export class ByTimeCursor implements Cursor {
  readonly key: Int32Array;

  private readonly source: TreeCursor;
  private readonly period: Period;
  /** Only statements with this predicate are kept, unless it is negative. */
  private readonly predicate: number;
  private readonly predicateAt: number;
  private readonly termAt: number;
  /**
   * For each field of `key`, `places` holds its index in the source's key and `columns` holds its loaded
   * values.
   */
  private readonly places: number[];
  private readonly columns: IntList[];
  private readonly target: Int32Array = Int32Array.of(-1, 0);
  private readonly prefix: Int32Array;
  private prefixLength = 0;
  private order: Int32Array = new Int32Array(0);
  private row = 0;

  constructor(index: TripleIndex, role: number, { fields }: TreeLayout, predicate: number, period: Period) {
    const sourceFields = byTime(role).fields;
    this.source = index.cursor(byTime(role));
    this.period = period;
    this.predicate = predicate;
    this.predicateAt = sourceFields.indexOf(PREDICATE);
    this.termAt = fields.indexOf(role);
    this.places = fields.map((field) => sourceFields.indexOf(field));
    this.columns = fields.map(() => new IntList());
    this.key = new Int32Array(fields.length);
    this.prefix = new Int32Array(fields.length);
  }

  open(prefix: Int32Array, length: number): boolean {
    if (prefix[this.termAt] !== this.target[0]) this.load(prefix[this.termAt]);
    copyKey(prefix, this.prefix, length);
    this.prefixLength = length;
    let low = 0;
    for (let high = this.columns[0].length; low < high; ) {
      const middle = (low + high) >>> 1;
      if (this.compare(middle) < 0) low = middle + 1;
      else high = middle;
    }
    this.row = low - 1;
    return this.next();
  }

  next(): boolean {
    const { columns, key } = this;
    if (++this.row >= columns[0].length || this.compare(this.row) !== 0) return false;
    for (let i = 0; i < key.length; i++) key[i] = columns[i].items[this.order[this.row]];
    return true;
  }

  private compare(row: number): number {
    for (let i = 0; i < this.prefixLength; i++) {
      const difference = this.columns[i].items[this.order[row]] - this.prefix[i];
      if (difference !== 0) return difference;
    }
    return 0;
  }

  private load(term: number): void {
    const { source, period, target, columns, places, predicate, predicateAt } = this;
    const { key } = source;
    for (const column of columns) column.length = 0;
    target[0] = term;
    for (let has = source.open(target, 1); has; ) {
      const [lengthClass, first] = [key[1] >> DAY_BITS, key[1] & OPEN_END];
      target[1] = earliestIn(first > period.last ? lengthClass + 1 : lengthClass, period.first);
      if (key[1] < target[1]) {
        has = source.skipTo(target, 2);
        continue;
      }
      if (first + key[2] >= period.first && (predicate < 0 || key[predicateAt] === predicate))
        for (let i = 0; i < places.length; i++) columns[i].push(key[places[i]]);
      has = source.next();
    }
    const { length } = columns[0];
    if (length > 1) this.order = sortRows([columns[0].items, columns[1].items, columns[2].items], length);
    else if (length === 1) this.order = FIRST_ROW;
  }
}
