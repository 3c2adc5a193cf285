/** Gives a finished part a text index. It is made from the part's own tapes, and has a file of its own. */

import { TableWriter, type WriterOf } from '../../storage/columns/table-writer.js';
import type { Manifest, PartEntry } from '../../storage/commit/manifest.js';
import type { Transaction } from '../../storage/commit/transaction.js';
import { byteTapeWriters } from '../../storage/compression/byte-tape-writer.js';
import type { Checkpoints } from '../../storage/spill/checkpoints.js';
import type { Scratch } from '../../storage/spill/scratch.js';
import { SplitContent } from '../../tapes/content/split-content.js';
import { TERM_TEXT, UNICODE_VERSION, WORDS } from '../../tapes/text/layout.js';
import { PartWords, type WordSink } from '../../tapes/text/part-words.js';
import { withOldParts } from '../old-parts.js';
import { Inverter } from './inverter.js';
import { TermsWriter } from './terms-writer.js';

/** Each step of reading or merging counts as this much work between pauses. */
const WORK_PER_STEP = 1 << 16;

class WordCollector implements WordSink {
  readonly table: WriterOf<typeof WORDS>;
  readonly inverter: Inverter;

  constructor(scratch: Scratch) {
    this.table = new TableWriter(scratch, WORDS);
    this.inverter = new Inverter(scratch);
  }

  addWordsBefore(count: number): void {
    this.table.columns.before.push(count);
  }

  addSample(offset: number): void {
    this.table.columns.offset.push(offset);
  }

  addOccurrence(spelling: Buffer, from: number, to: number, position: number): void {
    this.inverter.add(spelling, from, to, position);
  }
}

/** Returns the part's entry with the new file in it. A part of format 1 cannot have the index, and is left as it is. */
export function withTextIndex(
  entry: PartEntry,
  transaction: Transaction,
  { pageSize, compress }: Pick<Manifest, 'pageSize' | 'compress'>,
  checkpoints: Checkpoints,
): Promise<PartEntry> {
  const { folder, scratch } = transaction;
  return withOldParts(folder, pageSize, [entry], async ([{ part }]) => {
    if (!(part.content instanceof SplitContent)) return entry;
    const collector = new WordCollector(scratch);
    const words = new PartWords(part.nodes, part.content.text, collector);
    while (words.step()) await checkpoints.after(WORK_PER_STEP);
    const file = transaction.createFile(pageSize);
    collector.table.writeTo(file);
    file.append(Buffer.from(process.versions.unicode ?? ''));
    file.endTape(UNICODE_VERSION);
    const spellings = byteTapeWriters(pageSize, compress !== false, scratch)(file, TERM_TEXT);
    const terms = new TermsWriter(spellings, words.count, scratch);
    collector.inverter.startMerge();
    while (collector.inverter.mergeSome(terms)) await checkpoints.after(WORK_PER_STEP);
    terms.finish(file);
    return { ...entry, files: [...entry.files, await file.finish()] };
  });
}
