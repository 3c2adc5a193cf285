import { sliceBatches } from '../../query/batches.js';
import type { Shard } from '../../support/shard.js';
import type { Branch } from '../outline/branch.js';
import type { Outline } from '../outline/outline.js';
import { metered, type RecordSource, recordsOfShard } from '../record-source.js';
import { BATCH_CHARACTERS, type Column, type Row, type Rows, type Shape, TEXT } from '../rows.js';
import { PartReading } from './element-reader.js';
import { isPlain, membersOf, notesOn } from './members.js';

function columnsOf(branch: Branch, outline: Outline): Column[] {
  return membersOf(branch, outline).map((member) => {
    if (member.kind !== 'child') return { name: member.name, shape: TEXT };
    const child = member.branch;
    const item: Shape = isPlain(child) ? TEXT : { kind: 'struct', members: columnsOf(child, outline) };
    return { name: member.name, shape: child.repeats ? { kind: 'list', item } : item };
  });
}

/** A row for each record, in which children are structs, and children that repeat are lists. */
export class NestedRows implements Rows {
  readonly columns: readonly Column[];
  readonly notes: readonly string[];
  private readonly source: RecordSource;
  private readonly outline: Outline;

  constructor(source: RecordSource, outline: Outline) {
    this.source = source;
    this.outline = outline;
    this.columns = columnsOf(outline.record, outline);
    this.notes = notesOn(outline, 'members');
  }

  batches(shard?: Shard): Iterable<readonly Row[]> {
    return metered(this.source, this.read(shard));
  }

  private *read(shard: Shard | undefined): Generator<Row[]> {
    const { source, outline } = this;
    const { offset, limit } = recordsOfShard(source, shard);
    let reading: PartReading | undefined;
    let rows: Row[] = [];
    for (const records of sliceBatches(source.records(), offset, limit)) {
      for (const id of records) {
        const { tree, base } = source.partOf(id);
        if (reading?.tree !== tree) {
          if (rows.length > 0) yield rows.splice(0);
          reading = new PartReading(tree, outline, source.recordMeter, true);
        }
        rows.push(reading.readerOf(outline.record).read(id - base));
        if (reading.characters < BATCH_CHARACTERS) continue;
        yield rows;
        rows = [];
        reading.characters = 0;
      }
    }
    if (rows.length > 0) yield rows;
  }
}
