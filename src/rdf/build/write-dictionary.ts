/**
 * Gives every collected term an id. A term keeps its id from a kept part, and new terms are numbered by
 * descending frequency.
 */

import { TableWriter } from '../../storage/columns/table-writer.js';
import { ExternalSorter } from '../../storage/spill/external-sorter.js';
import { XmlTapeError } from '../../support/errors.js';
import { WordWriter } from '../tapes/bits.js';
import { NO_TERM, TERM_TEXT, TERMS } from '../tapes/dictionary.js';
import { TERM_CODE, TermCode } from '../tapes/term-code.js';
import { MAX_TERMS } from '../tapes/triple-index.js';
import { addWithText, textBytes } from './collector.js';
import { countsByLength, type FrequencyRun } from './huffman.js';
import type { Writing } from './writing.js';

const MOST_FREQUENT = 2 ** 31 - 1;

export interface Numbering {
  readonly code: TermCode;
  /**
   * Each record is a group, a term's number in it, and the term's id. An unknown term that occurs only in
   * removals has no record.
   */
  readonly ids: ExternalSorter;
}

interface DistinctTerm {
  readonly key: string;
  frequency: number;
  /** Where the term occurs, as pairs of a group and the term's number in that group. */
  readonly places: number[];
}

export async function writeDictionary(writing: Writing, collected: ExternalSorter): Promise<Numbering> {
  const ids = new ExternalSorter(writing.scratch, 1);
  const byFrequency = await findNewTerms(writing, collected, ids);
  const counts = countsByLength(await writeTerms(writing, byFrequency, ids));
  const out = new WordWriter(writing.file);
  for (const count of counts) out.word(count);
  out.flush();
  writing.file.endTape(TERM_CODE, counts.length);
  return { code: new TermCode(counts, writing.kept.termCount), ids };
}

function addIds(ids: ExternalSorter, places: ArrayLike<number>, from: number, to: number, id: number): void {
  for (let i = from; i < to; i += 2) {
    const at = ids.add(3);
    ids.words[at] = places[i];
    ids.words[at + 1] = places[i + 1];
    ids.words[at + 2] = id;
  }
}

/**
 * Returns the terms that no kept part has, most frequent first. A record holds MOST_FREQUENT minus the
 * frequency, the first pair of `places`, the hash, the length of `places`, all of `places`, and the key.
 */
async function findNewTerms(
  { kept, scratch, checkpoints }: Writing,
  collected: ExternalSorter,
  ids: ExternalSorter,
): Promise<ExternalSorter> {
  // Equally frequent terms keep the order in which they came, so that neighbours in the input stay neighbours.
  const byFrequency = new ExternalSorter(scratch, 3);
  const sameHash = new Map<string, DistinctTerm>();
  let hash = 0;
  const flushSameHash = (): void => {
    for (const { key, frequency, places } of sameHash.values()) {
      const id = kept.idOf(key, hash);
      if (id !== NO_TERM) addIds(ids, places, 0, places.length, id);
      if (id !== NO_TERM || frequency === 0) continue;
      const head = [
        MOST_FREQUENT - Math.min(frequency, MOST_FREQUENT),
        places[0],
        places[1],
        hash,
        places.length,
      ];
      const at = addWithText(byFrequency, head.length + places.length, key);
      byFrequency.words.set(head, at);
      byFrequency.words.set(places, at + head.length);
    }
    sameHash.clear();
  };
  await checkpoints.drain(collected, (words, at) => {
    if (words[at] !== hash) flushSameHash();
    hash = words[at];
    const key = textBytes(words, at + 4).toString();
    const term = sameHash.get(key) ?? { key, frequency: 0, places: [] };
    sameHash.set(key, term);
    term.frequency += words[at + 3];
    term.places.push(words[at + 1], words[at + 2]);
  });
  flushSameHash();
  collected.dropMemory();
  return byFrequency;
}

async function writeTerms(
  { kept, file, scratch, checkpoints }: Writing,
  byFrequency: ExternalSorter,
  ids: ExternalSorter,
): Promise<FrequencyRun[]> {
  const table = new TableWriter(scratch, TERMS);
  const { start, hash, byHash } = table.columns;
  const hashes = new ExternalSorter(scratch, 1);
  const runs: FrequencyRun[] = [];
  await checkpoints.drain(byFrequency, (words, at) => {
    const [place, frequency, placesEnd] = [start.length, MOST_FREQUENT - words[at], at + 5 + words[at + 4]];
    if (kept.termCount + place >= MAX_TERMS - 1)
      throw new XmlTapeError('LIMIT_EXCEEDED', 'a store holds at most 2^30 distinct terms\nSplit the data.');
    if (runs.at(-1)?.frequency !== frequency) runs.push({ frequency, terms: 0 });
    runs[runs.length - 1].terms++;
    addIds(ids, words, at + 5, placesEnd, kept.termCount + place);
    const pair = hashes.add(2);
    hashes.words[pair] = words[at + 3];
    hashes.words[pair + 1] = place;
    start.push(file.tapeBytes);
    file.append(textBytes(words, placesEnd));
  });
  start.push(file.tapeBytes);
  file.endTape(TERM_TEXT);
  await checkpoints.drain(hashes, (words, at) => {
    hash.push(words[at]);
    byHash.push(words[at + 1]);
  });
  table.writeTo(file);
  return runs;
}
