/** Splits records into tables: one for the record, and one for each branch of the outline that repeats. */

import { sliceBatches } from '../../query/batches.js';
import type { Shard } from '../../support/shard.js';
import { DOCUMENT } from '../../tapes/nodes.js';
import { DistinctNames } from '../names.js';
import { PartReading } from '../nested/element-reader.js';
import { isPlain, membersOf } from '../nested/members.js';
import type { Branch } from '../outline/branch.js';
import type { Outline } from '../outline/outline.js';
import { metered, type RecordSource, recordsOfShard } from '../record-source.js';
import { BATCH_CHARACTERS, type Cell, type Column, INTEGER, type Row, type Rows, TEXT } from '../rows.js';

/** The rows of a table are numbered from 1 in this column. */
export const KEY = '_key';
/** This column has the key of the row, in the table above, that a row belongs to. */
export const PARENT_KEY = '_parent';

/** A column that is taken from an element's struct. `path` has the index of the member at each level. */
interface Flattened extends Column {
  readonly path: readonly number[];
}

/**
 * Lists the columns for a branch and for the branches below it that do not repeat. An element that can be
 * there and yet fill none of those columns gets one of its own, which holds 1 if it is there.
 */
function flattened(branch: Branch, outline: Outline, prefix: string, above: readonly number[]): Flattened[] {
  return membersOf(branch, outline).flatMap((member, index): Flattened[] => {
    const path = [...above, index];
    const name = prefix === '' ? member.name : `${prefix}_${member.name}`;
    if (member.kind === 'text' && branch !== outline.record)
      return [{ name: prefix || branch.name, shape: TEXT, path }];
    if (member.kind !== 'child') return [{ name, shape: TEXT, path }];
    const child = member.branch;
    if (child.repeats) return [];
    if (isPlain(child)) return [{ name, shape: TEXT, path }];
    const presence = child.canBeBare && !child.hasText ? [{ name, shape: INTEGER, path }] : [];
    return [...presence, ...flattened(child, outline, name, path)];
  });
}

function cellAt(struct: Row, { path }: Flattened): Cell {
  let cell: Cell = struct;
  for (let level = 0; level < path.length && cell !== null; level++) cell = (cell as Row)[path[level]];
  return Array.isArray(cell) ? 1 : cell;
}

/**
 * The rows of one table. Each pass walks from the records down to the table's elements and counts what it
 * meets, so the keys agree between tables, and no more than a batch of rows is ever held.
 */
export class LinkedRows implements Rows {
  readonly columns: readonly Column[];
  readonly notes: readonly string[] = [];
  /** The branches from the record down to the one whose nodes are the rows. */
  readonly branches: readonly Branch[];
  readonly parent: LinkedRows | undefined;
  private readonly source: RecordSource;
  private readonly outline: Outline;
  private readonly values: readonly Flattened[];

  constructor(source: RecordSource, outline: Outline, branches: readonly Branch[], parent?: LinkedRows) {
    this.source = source;
    this.outline = outline;
    this.branches = branches;
    this.parent = parent;
    this.values = flattened(branches[branches.length - 1], outline, '', []);
    const keys = (parent ? [KEY, PARENT_KEY] : [KEY]).map((name) => ({ name, shape: INTEGER }));
    const names = new DistinctNames();
    this.columns = [...keys, ...this.values].map(({ name, shape }) => ({
      name: names.takeForSql(name),
      shape,
    }));
  }

  /** A share has the rows under its records, with the keys that they have in the whole table. */
  batches(shard?: Shard): Iterable<readonly Row[]> {
    return metered(this.source, this.read(shard));
  }

  private *read(shard: Shard | undefined): Generator<Row[]> {
    const { source, outline, branches, parent } = this;
    const { offset, limit } = recordsOfShard(source, shard);
    const walk = new Walk(branches);
    const { counts } = walk;
    let reading: PartReading | undefined;
    let rows: Row[] = [];
    for (const records of sliceBatches(source.records(), 0, offset + limit)) {
      for (const record of records) {
        const { tree, base } = source.partOf(record);
        if (reading?.tree !== tree) {
          if (rows.length > 0) yield rows.splice(0);
          reading = new PartReading(tree, outline, source.recordMeter, false);
        }
        const reader = reading.readerOf(branches[branches.length - 1]);
        for (let id = walk.first(reading, record - base); id !== undefined; id = walk.next(reading)) {
          if (counts[0] <= offset) continue;
          const struct = reader.read(id);
          const row: Cell[] = [counts[branches.length - 1]];
          if (parent) row.push(counts[parent.branches.length - 1]);
          for (const column of this.values) row.push(cellAt(struct, column));
          rows.push(row);
          reading.characters += row.length;
          if (reading.characters < BATCH_CHARACTERS) continue;
          yield rows;
          rows = [];
          reading.characters = 0;
        }
      }
    }
    if (rows.length > 0) yield rows;
  }
}

/** Visits the nodes under a record that are at the end of a chain of branches. */
class Walk {
  /** For each branch, the number of its nodes that have been met. */
  readonly counts: number[];
  private readonly branches: readonly Branch[];
  /** For each open element, its next child and the last id under it. */
  private readonly nexts: number[] = [];
  private readonly lasts: number[] = [];
  private level = 0;

  constructor(branches: readonly Branch[]) {
    this.branches = branches;
    this.counts = branches.map(() => 0);
  }

  first(reading: PartReading, record: number): number | undefined {
    this.counts[0]++;
    this.level = -1;
    if (this.branches.length === 1) return record;
    if (Number.isInteger(record)) this.open(record, reading.tree.part.nodes.last(record));
    reading.meter.tick();
    return this.next(reading);
  }

  next(reading: PartReading): number | undefined {
    const { branches, nexts, lasts } = this;
    const { nodes } = reading.tree.part;
    while (this.level >= 0) {
      const { level } = this;
      const child = nexts[level];
      if (child > lasts[level]) {
        this.level--;
        continue;
      }
      const code = nodes.code(child);
      const last = code < DOCUMENT ? child : nodes.last(child);
      nexts[level] = last + 1;
      if (code < DOCUMENT || reading.stepOf(code) !== branches[level + 1].step) continue;
      this.counts[level + 1]++;
      if (level + 2 === branches.length) return child;
      this.open(child, last);
    }
    return undefined;
  }

  private open(element: number, last: number): void {
    this.level++;
    this.nexts[this.level] = element + 1;
    this.lasts[this.level] = last;
  }
}

/** Lists the tables, each before those below it. */
export function linkedRows(source: RecordSource, outline: Outline): LinkedRows[] {
  const tables: LinkedRows[] = [];
  const visit = (branches: readonly Branch[], parent?: LinkedRows): void => {
    const branch = branches[branches.length - 1];
    const table = !parent || branch.repeats ? new LinkedRows(source, outline, branches, parent) : parent;
    if (table !== parent) tables.push(table);
    for (const child of branch.children.values()) visit([...branches, child], table);
  };
  visit([outline.record]);
  return tables;
}
