/** Searches a part through its text index. */

import type { QueryRun } from '../query/run.js';
import type { QueryMeter } from '../support/query-meter.js';
import { isAttributeCode } from '../tapes/nodes.js';
import type { Part } from '../tapes/part.js';
import { PostingCursor } from '../tapes/text/postings.js';
import { firstAtLeast, type TextIndex } from '../tapes/text/text-index.js';
import type { TermRange } from '../tapes/text/vocabulary.js';
import { WordSplitter } from '../tapes/text/words.js';
import { findPhrase, NO_POSITIONS, type PhrasePlaces } from './phrase-places.js';
import type { ParsedSearch, Phrase } from './phrases.js';
import { type PartResult, Tally } from './ranking.js';
import { type Holders, RecordRanges } from './record-ranges.js';
import { scannedText } from './scanned-part.js';
import { MOST_OCCURRENCES, type Occurrence, type PlacedWord, type RecordText } from './snippet.js';

/** Opening one term's list takes about as long as reading this many words of text. */
const WORDS_PER_LIST = 50;
const MOST_LISTED_TERMS = 256;
const MOST_HOLDER_COUNTS = 4096;

/** A phrase's places, or for a common word only its terms, since its places are too many to be worth listing. */
type Found = PhrasePlaces | TermRange;

/** Some records of a part that has a text index. It serves any number of searches. */
export class IndexedPart {
  private readonly part: Part;
  private readonly index: TextIndex;
  private readonly ids: Int32Array;
  private readonly ranges: RecordRanges;
  private readonly cursor: PostingCursor;
  /** How many records hold each common word that has been searched for. The index does not store this. */
  private readonly holderCounts: Map<string, number> = new Map();

  constructor(part: Part, index: TextIndex, ids: Int32Array, meter: QueryMeter) {
    this.part = part;
    this.index = index;
    this.ids = ids;
    this.ranges = new RecordRanges(index, part.nodes, ids, meter);
    this.cursor = new PostingCursor(index.postings);
  }

  search({ phrases, required }: ParsedSearch, meter: QueryRun): PartResult {
    meter.use('text-index');
    const found = phrases.map((phrase) => this.find(phrase, meter));
    const listed = found.map((each) => ('inner' in each ? this.ranges.holdersOfPlaces(each) : undefined));
    let candidates: number[] | undefined;
    for (const each of listed.slice(0, required))
      if (each && each.counts.length < (candidates?.length ?? Infinity)) candidates = each.records;

    const tally = new Tally(required);
    const holders = found.map((each, phrase) => {
      const isRequired = phrase < required;
      const result = listed[phrase] ?? this.holdersOfCommon(each as TermRange, isRequired, candidates);
      if (isRequired)
        tally.holders[phrase] =
          'inner' in each ? result.counts.length : (this.holderCounts.get(keyOf(each)) as number);
      meter.tick(result.counts.length);
      return result;
    });
    this.addMatches(tally, holders);
    return {
      tally,
      textOf: (id, length) => this.textOf(id, length, phrases.slice(0, required), found.slice(0, required)),
    };
  }

  /** A common word is counted only in the candidates, unless the score still needs its number of holders. */
  private holdersOfCommon(terms: TermRange, isRequired: boolean, candidates: number[] | undefined): Holders {
    const { ranges, holderCounts } = this;
    if (!isRequired || holderCounts.has(keyOf(terms))) return ranges.holdersOfTerms(terms, candidates);
    const holders = ranges.holdersOfTerms(terms);
    if (holderCounts.size === MOST_HOLDER_COUNTS) holderCounts.clear();
    holderCounts.set(keyOf(terms), holders.counts.length);
    return holders;
  }

  private find(phrase: Phrase, meter: QueryMeter): Found {
    const { index } = this;
    const words = phrase.map(({ folded, isPrefix }) => index.termsOf(folded, isPrefix));
    if (words.length > 1) return findPhrase(index, this.part.nodes, words, meter);
    const [terms] = words;
    // A prefix of many terms is taken to be common, because counting would open each list one more time.
    const isCommon =
      terms.to - terms.from > MOST_LISTED_TERMS || index.frequency(terms) > 2 * this.ids.length;
    if (isCommon) return terms;
    return { inner: index.positions(terms), firsts: NO_POSITIONS, lasts: NO_POSITIONS };
  }

  private addMatches(tally: Tally, holders: readonly Holders[]): void {
    const { starts, ends, words } = this.ranges;
    const required = tally.holders.length;
    tally.words = words;
    const lists = holders.map(({ records }) => records);
    const fewest = lists.slice(0, required).reduce((a, b) => (b.length < a.length ? b : a));
    const places = lists.map(() => 0);
    for (let i = 0; i < fewest.length; i++) {
      const record = fewest[i];
      let phrase = 0;
      for (; phrase < lists.length; phrase++) {
        const list = lists[phrase];
        let place = places[phrase];
        while (place < list.length && list[place] < record) place++;
        places[phrase] = place;
        if ((place < list.length && list[place] === record) !== phrase < required) break;
      }
      if (phrase < lists.length) continue;
      tally.rows.push(this.ids[record], ends[record] - starts[record]);
      for (phrase = 0; phrase < required; phrase++) tally.rows.push(holders[phrase].counts[places[phrase]]);
    }
  }

  private textOf(
    id: number,
    wordCount: number,
    phrases: readonly Phrase[],
    found: readonly Found[],
  ): RecordText {
    const { index } = this;
    const start = index.wordsBefore(id);
    const end = start + wordCount;
    const lists = found.reduce((total, each) => total + ('inner' in each ? 0 : each.to - each.from), 0);
    const occurrences =
      lists * WORDS_PER_LIST > wordCount
        ? scannedText(this.part, id, wordCount, phrases).occurrences
        : found.flatMap((each, phrase) => {
            const places = 'inner' in each ? each : this.firstPlaces(each, start, end);
            return firstOccurrences(places, phrase, phrases[phrase].length, start, end);
          });
    return {
      wordCount,
      occurrences,
      words: (from, to) => this.wordsBetween(id, start + from, start + to),
      bytes: (node, from, to) => {
        const value = index.valueBytes(node, from, to);
        return value.bytes.subarray(value.from, value.to);
      },
    };
  }

  /** Lists enough of the terms' positions from `start` up to `end` to include the first MOST_OCCURRENCES. */
  private firstPlaces(terms: TermRange, start: number, end: number): PhrasePlaces {
    const positions: number[] = [];
    for (let term = terms.from; term < terms.to; term++) {
      const cursor = this.cursor.open(term);
      const most = positions.length + MOST_OCCURRENCES;
      for (let at = cursor.seek(start); at < end && positions.length < most; at = cursor.seek(at + 1))
        positions.push(at);
    }
    return { inner: new Float64Array(positions).sort(), firsts: NO_POSITIONS, lasts: NO_POSITIONS };
  }

  /** Splits only the stretch of each value that the index's samples place around the words. */
  private wordsBetween(record: number, from: number, to: number): PlacedWord[] {
    const { index } = this;
    const words: PlacedWord[] = [];
    let node = record;
    let isAttribute = false;
    let position = 0;
    let offset = 0;
    const splitter = new WordSplitter((_, wordFrom, wordTo, wordOffset) => {
      const start = offset + wordOffset;
      if (position >= from && position < to)
        words.push({ node, isAttribute, start, end: start + wordTo - wordFrom });
      position++;
    });
    for (let next = from; next < to; next = index.wordsBefore(node + 1)) {
      node = index.nodeAt(next, node);
      isAttribute = isAttributeCode(this.part.nodes.code(node));
      ({ position, offset } = index.landmarkBefore(node, next));
      const value = index.valueBytes(node, offset, index.offsetAfter(node, to - 1));
      splitter.split(value.bytes, value.from, value.to);
    }
    return words;
  }
}

function keyOf({ from, to }: TermRange): string {
  return `${from} ${to}`;
}

/** Lists the first occurrences from `start` up to `end` of a phrase of `length` words, counting from `start`. */
function firstOccurrences(
  { inner, firsts, lasts }: PhrasePlaces,
  phrase: number,
  length: number,
  start: number,
  end: number,
): Occurrence[] {
  const found: Occurrence[] = [];
  const add = (first: number, last: number): number =>
    found.push({ phrase, first: first - start, last: last - start });
  let from = firstAtLeast(inner, start, 0);
  let to = Math.min(firstAtLeast(inner, end, from), from + MOST_OCCURRENCES);
  for (let i = from; i < to; i++) add(inner[i], inner[i] + length - 1);
  from = firstAtLeast(firsts, start, 0);
  to = Math.min(firstAtLeast(lasts, end, from), from + MOST_OCCURRENCES);
  for (let i = from; i < to; i++) add(firsts[i], lasts[i]);
  // A scan meets occurrences in the order in which they end.
  return found.length > MOST_OCCURRENCES
    ? found.sort((a, b) => a.last - b.last).slice(0, MOST_OCCURRENCES)
    : found;
}
