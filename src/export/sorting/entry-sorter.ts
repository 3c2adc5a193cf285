/** A stable sort in bounded memory. Sorted runs wait in a temporary file, as blocks of JSON, and are merged. */

import { closeSync, openSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';
import { readFully, writeFully } from '../../storage/file-io.js';
import { XmlTapeError } from '../../support/errors.js';
import { compareKeys, type SortKey, sortKey } from './sort-key.js';

/** What is carried along with a key: a row as JSON, or a row's number. */
export type Payload = string | number;

interface Entry<Item> {
  readonly key: SortKey;
  /** The text that `key` was made from. */
  readonly text: string;
  readonly item: Item;
}

/** The place of one block in the temporary file. */
interface Block {
  readonly position: number;
  readonly length: number;
}

export interface SorterOptions {
  isDescending: boolean;
  /** Only this many entries from the start of the order will be read, so later ones may be dropped. */
  wanted: number;
  /** The estimated memory that entries may take before they are written as a run. */
  runBytes?: number;
}

const RUN_BYTES = 32 * 2 ** 20;
const BLOCK_BYTES = 64 * 2 ** 10;
/** The estimated memory of an entry, apart from its characters, which may take two bytes each. */
const ENTRY_BYTES = 80;
/** Unwanted entries are dropped only once there are at least this many, so that sorts are not too frequent. */
const LEAST_DROPPED = 1024;

function bytesOfEntry({ text, item }: Entry<Payload>): number {
  return ENTRY_BYTES + 2 * (text.length + (typeof item === 'string' ? item.length : 0));
}

/** Call `add` for each entry, read `sorted` once, and always call `close`. */
export class EntrySorter<Item extends Payload> {
  /** The number of entries that have been added. */
  count = 0;

  private readonly options: SorterOptions;
  private readonly runs: Block[][] = [];
  private entries: Entry<Item>[] = [];
  private entryBytes = 0;
  /** Once enough entries are known to precede it, an entry that does not come before this key is unwanted. */
  private lastWanted: SortKey | undefined = undefined;
  private file: number | undefined = undefined;
  private fileBytes = 0;

  constructor(options: SorterOptions) {
    this.options = options;
  }

  add(text: string, item: Item): void {
    const { isDescending, wanted, runBytes = RUN_BYTES } = this.options;
    const key = sortKey(text);
    this.count++;
    if (this.lastWanted !== undefined && compareKeys(key, this.lastWanted, isDescending) >= 0) return;
    const entry = { key, text, item };
    this.entries.push(entry);
    this.entryBytes += bytesOfEntry(entry);
    if (this.entryBytes >= runBytes) this.writeRun();
    else if (this.entries.length >= wanted * 2 + LEAST_DROPPED) this.sortEntries();
  }

  /** Yields the items in order. Those after the wanted ones may be incomplete. */
  *sorted(): Generator<Item> {
    this.sortEntries();
    const sources = [...this.runs.map((run) => this.readRun(run)), this.entries.values()];
    for (const { item } of this.merge(sources)) yield item;
  }

  close(): void {
    if (this.file !== undefined) closeSync(this.file);
    this.file = undefined;
  }

  /** Sorts the entries that are in memory, and drops the unwanted ones. */
  private sortEntries(): void {
    const { entries } = this;
    const { isDescending, wanted } = this.options;
    entries.sort((a, b) => compareKeys(a.key, b.key, isDescending));
    if (entries.length <= wanted) return;
    entries.length = wanted;
    this.lastWanted = entries.at(-1)?.key;
    this.entryBytes = entries.reduce((sum, entry) => sum + bytesOfEntry(entry), 0);
  }

  private writeRun(): void {
    this.sortEntries();
    const run: Block[] = [];
    let pending: Payload[] = [];
    let pendingBytes = 0;
    for (const entry of this.entries) {
      pending.push(entry.text, entry.item);
      pendingBytes += bytesOfEntry(entry);
      if (pendingBytes < BLOCK_BYTES) continue;
      run.push(this.writeBlock(pending));
      pending = [];
      pendingBytes = 0;
    }
    this.runs.push([...run, this.writeBlock(pending)]);
    this.entries = [];
    this.entryBytes = 0;
  }

  /** A block is a JSON array in which texts and items alternate. */
  private writeBlock(values: readonly Payload[]): Block {
    const bytes = Buffer.from(JSON.stringify(values));
    const block = { position: this.fileBytes, length: bytes.length };
    const folder = process.getBuiltinModule('node:os').tmpdir();
    try {
      if (this.file === undefined) {
        const path = join(folder, `xmltape-sort-${crypto.randomUUID()}`);
        this.file = openSync(path, 'wx+', 0o600);
        // The open file needs no name, so nothing is left behind however the process ends.
        unlinkSync(path);
      }
      writeFully(this.file, bytes, block.position);
    } catch (error) {
      const problem = `the sort cannot keep rows in ${folder}: ${(error as Error).message}`;
      throw new XmlTapeError('IO_ERROR', `${problem}\nSet TMPDIR to a folder with room for the table.`);
    }
    this.fileBytes += bytes.length;
    return block;
  }

  private *readRun(run: readonly Block[]): Generator<Entry<Item>> {
    for (const { position, length } of run) {
      const bytes = Buffer.alloc(length);
      readFully(this.file as number, bytes, position);
      const values = JSON.parse(bytes.toString());
      for (let at = 0; at < values.length; at += 2)
        yield { key: sortKey(values[at]), text: values[at], item: values[at + 1] };
    }
  }

  /** Merges each half of the sources, and then the halves. On a tie the earlier source wins. */
  private *merge(sources: readonly IterableIterator<Entry<Item>>[]): Generator<Entry<Item>> {
    if (sources.length === 1) return yield* sources[0];
    const middle = sources.length >> 1;
    const later = this.merge(sources.slice(middle));
    let next = later.next();
    for (const entry of this.merge(sources.slice(0, middle))) {
      while (!next.done && compareKeys(next.value.key, entry.key, this.options.isDescending) < 0) {
        yield next.value;
        next = later.next();
      }
      yield entry;
    }
    for (; !next.done; next = later.next()) yield next.value;
  }
}
