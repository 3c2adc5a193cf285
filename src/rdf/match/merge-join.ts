import { IntList } from '../../storage/spill/int-list.js';
import type { QueryMeter } from '../../support/query-meter.js';
import type { Cursor } from '../tapes/cursor.js';
import { type Batch, gather, sortRows } from './batch.js';
import { ANY, type Position } from './pattern.js';

/** Batches start small, so that the first rows come soon, and grow, so that a merge has long runs. */
const FIRST_ROWS = 1 << 10;
const MOST_ROWS = 1 << 15;

/** Links a field of the cursor's key to a slot, a constant or another field. */
interface Link {
  readonly field: number;
  readonly to: number;
}

/**
 * A sort-merge join of rows with a cursor, on term ids. The rows are sorted by the cursor's prefix, and the
 * cursor skips ahead to each, so it reads only the leaves that can match.
 */
export class MergeJoin {
  private readonly cursor: Cursor;
  private readonly meter: QueryMeter;
  private readonly prefix: Int32Array;
  private readonly keySlots: Link[] = [];
  /** These three lists hold the equalities to check on the fields after the prefix. */
  private readonly constants: Link[] = [];
  private readonly repeats: Link[] = [];
  private readonly boundSlots: Link[] = [];
  private readonly outputs: (Link & { readonly values: IntList })[] = [];
  private readonly origins: IntList = new IntList();
  private limit: number = FIRST_ROWS;

  private keys: Int32Array[] = [];
  private bound: Int32Array[] = [];
  private order: Int32Array = new Int32Array(0);
  /** The rows that share the open prefix are `order[from..to)`. */
  private from = 0;
  private to = 0;
  private hasKey = false;

  /** `positions` are in the order of the cursor's key. */
  constructor(
    cursor: Cursor,
    positions: readonly Position[],
    prefixLength: number,
    bound: ReadonlySet<number>,
    meter: QueryMeter,
  ) {
    this.cursor = cursor;
    this.meter = meter;
    this.prefix = new Int32Array(prefixLength);
    for (const [field, position] of positions.entries()) {
      if (position === ANY) continue;
      const first = positions.indexOf(position);
      if (field < prefixLength && position >= 0) this.prefix[field] = position;
      else if (field < prefixLength) this.keySlots.push({ field, to: ~position });
      else if (position >= 0) this.constants.push({ field, to: position });
      else if (bound.has(~position)) this.boundSlots.push({ field, to: ~position });
      else if (first < field) this.repeats.push({ field, to: first });
      else this.outputs.push({ field, to: ~position, values: new IntList() });
    }
  }

  *run(input: Batch): Generator<Batch> {
    const columnsOf = (links: Link[]): Int32Array[] => links.map(({ to }) => input.columns[to] as Int32Array);
    this.keys = columnsOf(this.keySlots);
    this.bound = columnsOf(this.boundSlots);
    this.order = sortRows([...this.keys, ...this.bound], input.length);
    this.to = 0;
    this.hasKey = false;
    for (let isDone = false; !isDone; ) {
      this.origins.length = 0;
      for (const { values } of this.outputs) values.length = 0;
      isDone = this.fill();
      if (!isDone) this.limit = Math.min(this.limit * 8, MOST_ROWS);
      this.meter.tick(this.origins.length);
      if (this.origins.length === 0) continue;
      const output = gather(input, this.origins.items, this.origins.length);
      for (const { to, values } of this.outputs) output.columns[to] = values.items.slice(0, values.length);
      yield output;
    }
  }

  /** Collects output rows up to the limit, and returns whether the input is exhausted. */
  private fill(): boolean {
    const { cursor, origins, order } = this;
    while (origins.length < this.limit) {
      if (this.hasKey) {
        this.emit(cursor.key);
        this.hasKey = cursor.next();
      } else if (this.to < order.length) {
        this.hasKey = this.openGroup();
      } else {
        return true;
      }
    }
    return false;
  }

  private openGroup(): boolean {
    const { keys, keySlots, order, prefix } = this;
    const first = order[this.to];
    this.from = this.to++;
    for (let i = 0; i < keys.length; i++) prefix[keySlots[i].field] = keys[i][first];
    for (; this.to < order.length; this.to++) {
      let same = 0;
      while (same < keys.length && keys[same][order[this.to]] === keys[same][first]) same++;
      if (same < keys.length) break;
    }
    return this.cursor.open(prefix, prefix.length);
  }

  private emit(key: Int32Array): void {
    const { constants, repeats, outputs, order, to } = this;
    this.meter.tick();
    for (let i = 0; i < constants.length; i++) if (key[constants[i].field] !== constants[i].to) return;
    for (let i = 0; i < repeats.length; i++) if (key[repeats[i].field] !== key[repeats[i].to]) return;
    for (let at = this.firstRowFor(key); at < to && this.compareRow(order[at], key) === 0; at++) {
      this.origins.push(order[at]);
      for (let i = 0; i < outputs.length; i++) outputs[i].values.push(key[outputs[i].field]);
    }
  }

  /**
   * Finds the group's first row that can match `key`. A group is sorted by the variables bound after the
   * prefix.
   */
  private firstRowFor(key: Int32Array): number {
    let low = this.from;
    for (let high = this.bound.length > 0 ? this.to : low; low < high; ) {
      const middle = (low + high) >>> 1;
      if (this.compareRow(this.order[middle], key) < 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  private compareRow(row: number, key: Int32Array): number {
    const { bound, boundSlots } = this;
    for (let i = 0; i < bound.length; i++) {
      const difference = bound[i][row] - key[boundSlots[i].field];
      if (difference !== 0) return difference;
    }
    return 0;
  }
}
