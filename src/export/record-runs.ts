import type { Ids } from '../query/ids.js';
import { SplitContent } from '../tapes/content/split-content.js';
import type { RecordSource } from './record-source.js';

const FIRST_RUN_RECORDS = 1024;
const MOST_RECORDS = 8192;
const MOST_NODES = 1 << 18;
const MOST_CHARACTERS = 1 << 22;

/** Cuts records into runs whose values fit in memory, because a field reads all its values for a run at once. */
export class RecordRuns {
  private readonly source: RecordSource;
  private mostRecords: number = FIRST_RUN_RECORDS;

  constructor(source: RecordSource) {
    this.source = source;
  }

  /** Returns the run that starts at the index `from`. It has at least one record. */
  next(records: Ids, from: number): Ids {
    let count = Math.min(this.mostRecords, records.length - from);
    while (count > 1 && !this.isSmall(records[from], records[from + count - 1])) count = Math.ceil(count / 2);
    return records.subarray(from, from + count);
  }

  /** Limits the next run by the characters that the last one held, because `isSmall` cannot see the values tape. */
  learn(records: number, characters: number): void {
    this.mostRecords = Math.min(MOST_RECORDS, Math.ceil((records * MOST_CHARACTERS) / characters));
  }

  /** Whether there are few nodes, and little on the document tape, from one record to the end of another. */
  private isSmall(first: number, last: number): boolean {
    const { tree, base } = this.source.partOf(first);
    if (this.source.partOf(last).tree !== tree) return false;
    const { nodes, content } = tree.part;
    const start = Math.floor(first - base);
    const end = nodes.last(Math.floor(last - base)) + 1;
    if (end - start > MOST_NODES) return false;
    // Format 1 has no columns, so its values are read one by one.
    if (!(content instanceof SplitContent)) return true;
    return content.text.starts.get(end) - content.text.starts.get(start) <= MOST_CHARACTERS;
  }
}
