/** Writes collected statements as a part: first the dictionary, then the trees, then the filters. */

import { bytesOf } from '../../storage/file-io.js';
import { END, ExternalSorter } from '../../storage/spill/external-sorter.js';
import { NO_TERM } from '../tapes/dictionary.js';
import { FAMILIES, FIELDS, GRAPH_NAMES, TIME_HIGH } from '../tapes/trees.js';
import type { ChangeReport } from '../types.js';
import { type Collector, RECORD_WORDS } from './collector.js';
import { EdgeCensus } from './edge-census.js';
import { writeDictionary } from './write-dictionary.js';
import { writeFamily } from './write-family.js';
import { writeFilters } from './write-filters.js';
import type { Writing } from './writing.js';

const READ_RECORDS = 1 << 14;

export async function writePart(writing: Writing, collector: Collector): Promise<ChangeReport> {
  collector.endGroup();
  const { code, ids } = await writeDictionary(writing, collector.terms);
  const sorters = await sortByFamily(writing, collector, ids);
  const census = new EdgeCensus(writing, collector.hasTimes || writing.kept.hasFilters);
  const total = { added: 0, removed: 0 };
  for (const [number, family] of FAMILIES.entries()) {
    const { added, removed } = await writeFamily({ ...writing, code, census }, family, sorters[number]);
    if (family === GRAPH_NAMES) continue;
    total.added += added;
    total.removed += removed;
  }
  census.writePredicates();
  if (census.changes) await writeFilters(writing, census.changes);
  return total;
}

/** Replaces each group's local term numbers with ids, and puts each record in the sorter of its family. */
async function sortByFamily(
  { scratch, checkpoints }: Writing,
  { groups, records, total }: Collector,
  ids: ExternalSorter,
): Promise<ExternalSorter[]> {
  const sorters = FAMILIES.map(([first]) => new ExternalSorter(scratch, first.fields.length));
  const piece = new Int32Array(Math.min(total, READ_RECORDS) * RECORD_WORDS);
  ids.sort();
  let [at, position] = [ids.next(), 0];
  for (const [number, group] of groups.entries()) {
    const idOf = new Int32Array(group.terms).fill(NO_TERM);
    for (; at !== END && ids.words[at] === number; at = ids.next())
      idOf[ids.words[at + 1]] = ids.words[at + 2];
    for (let left = group.records; left > 0; left -= READ_RECORDS) {
      const words = Math.min(left, READ_RECORDS) * RECORD_WORDS;
      records.read(position, bytesOf(piece, 0, words));
      position += words * 4;
      for (let record = 0; record < words; record += RECORD_WORDS) addRecord(piece, record, idOf, sorters);
      await checkpoints.pause();
    }
  }
  records.release();
  ids.dropMemory();
  return sorters;
}

function addRecord(words: Int32Array, record: number, idOf: Int32Array, sorters: ExternalSorter[]): void {
  const { fields } = FAMILIES[words[record + FIELDS]][0];
  for (const field of fields) {
    if (field < TIME_HIGH) words[record + field] = idOf[words[record + field]];
    // Only a removal can have an unknown term, and then there is nothing to remove.
    if (words[record + field] === NO_TERM) return;
  }
  const sorter = sorters[words[record + FIELDS]];
  const at = sorter.add(fields.length + 1);
  for (let i = 0; i < fields.length; i++) sorter.words[at + i] = words[record + fields[i]];
  sorter.words[at + fields.length] = words[record + FIELDS + 1];
}
