import { XmlTapeError } from '../../support/errors.js';
import type { TapeFileWriter } from '../pages/tape-file-writer.js';
import type { Scratch } from '../spill/scratch.js';
import { SpillArray } from '../spill/spill-array.js';
import type { Spool } from '../spill/spool.js';
import * as layout from './column-layout.js';
import { packGroup } from './group-packer.js';

// V8 folds a module's own constants into its loops, but loads an imported one at every use.
const { ENTRY_BYTES, GROUP_SIZE, MAX_ROWS, MAX_TABLE_BYTES } = layout;
const ENTRY_WORDS = ENTRY_BYTES / 4;

/** The directory is copied to its file through this many bytes at a time. */
const directoryPiece: Buffer = Buffer.alloc(ENTRY_BYTES * 256);

interface Group {
  number: number;
  values: Float64Array;
  /** The number of places that `reserve` took and `fill` has not yet set. */
  blanks: number;
}

/** Packs a column (see column-layout.ts) into its table's spool of groups. */
export class ColumnWriter {
  length = 0;

  private readonly groups: Spool;
  private readonly isAligned: boolean;
  private readonly directory: SpillArray;
  private current: Group = { number: 0, values: new Float64Array(GROUP_SIZE), blanks: 0 };
  /** These are the full groups that wait for `fill`, oldest first, and the groups that are kept for reuse. */
  private readonly waiting: Group[] = [];
  private readonly unused: Group[] = [];

  /** With `isAligned`, no code straddles a byte. */
  constructor(scratch: Scratch, groups: Spool, isAligned: boolean) {
    this.isAligned = isAligned;
    this.groups = groups;
    this.directory = new SpillArray(scratch);
  }

  push(value: number): void {
    this.current.values[this.length++ & (GROUP_SIZE - 1)] = value;
    if ((this.length & (GROUP_SIZE - 1)) === 0) this.nextGroup();
  }

  /** Takes the next index for a value that is not known yet. The latest reserved is filled first. */
  reserve(): void {
    this.current.blanks++;
    this.push(0);
  }

  fill(index: number, value: number): void {
    const group = this.current.blanks > 0 ? this.current : this.waiting[this.waiting.length - 1];
    group.values[index & (GROUP_SIZE - 1)] = value;
    if (--group.blanks === 0 && group !== this.current) {
      this.pack(group);
      this.waiting.pop();
      this.unused.push(group);
    }
  }

  /** Packs the last group, and writes the directory. */
  writeTo(file: TapeFileWriter, name: string): void {
    const filled = this.length & (GROUP_SIZE - 1);
    if (filled > 0) {
      this.current.values.fill(this.current.values[filled - 1], filled);
      this.pack(this.current);
    }
    const words = Math.ceil(this.length / GROUP_SIZE) * ENTRY_WORDS;
    for (let word = 0; word < words; ) {
      let bytes = 0;
      for (; word < words && bytes < directoryPiece.length; bytes += 4) {
        directoryPiece.writeInt32LE(this.directory.get(word++), bytes);
      }
      file.append(directoryPiece.subarray(0, bytes));
    }
    this.directory.release();
    file.endTape(name, this.length);
  }

  private nextGroup(): void {
    const { number, blanks } = this.current;
    if (blanks === 0) {
      this.pack(this.current);
    } else {
      this.waiting.push(this.current);
      this.current = this.unused.pop() ?? { number, values: new Float64Array(GROUP_SIZE), blanks: 0 };
    }
    this.current.number = number + 1;
  }

  private pack({ number, values }: Group): void {
    if (this.length > MAX_ROWS) throw tableFull(`${MAX_ROWS.toLocaleString('en-US')} rows`);
    if (this.groups.length >= MAX_TABLE_BYTES) throw tableFull(`${MAX_TABLE_BYTES / 2 ** 30} GiB`);
    const { bytes, length, base, shape } = packGroup(values, this.isAligned);
    const entry = number * ENTRY_WORDS;
    this.directory.set(entry, this.groups.length / 4);
    this.directory.set(entry + 1, base | 0);
    this.directory.set(entry + 2, Math.floor(base / 2 ** 32) | (shape << 16));
    this.groups.append(bytes, 0, length);
  }
}

function tableFull(limit: string): XmlTapeError {
  return new XmlTapeError(
    'LIMIT_EXCEEDED',
    `the limit of ${limit} in one table of the index is exceeded\n` +
      'Nothing was changed. Split the input between several stores.',
  );
}
