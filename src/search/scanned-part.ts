/** Searches a part by reading the text of its records. It holds one piece of one value at a time. */

import type { QueryRun } from '../query/run.js';
import { PIECE_BYTES } from '../tapes/content/content.js';
import { isAttributeCode, isTextCode } from '../tapes/nodes.js';
import type { Part } from '../tapes/part.js';
import { characterStart, WordSplitter } from '../tapes/text/words.js';
import { PhraseMatcher } from './phrase-matcher.js';
import type { ParsedSearch, Phrase } from './phrases.js';
import { type PartResult, Tally } from './ranking.js';
import { MOST_OCCURRENCES, type Occurrence, type PlacedWord, type RecordText } from './snippet.js';

/** A record that the scan is inside. */
interface OpenRecord {
  readonly id: number;
  readonly last: number;
  /** The position of its first word. */
  readonly start: number;
  /** The count of each phrase. Those of a record inside this one are added when that record ends. */
  readonly counts: number[];
}

function hasWords(code: number): boolean {
  return isTextCode(code) || isAttributeCode(code);
}

/** Splits the value of a text node or an attribute, unless `isDone` stops it early. Returns the bytes that it read. */
function splitValue({ content }: Part, node: number, splitter: WordSplitter, isDone?: () => boolean): number {
  const { bytes, from, to } = content.stringValue(node, PIECE_BYTES);
  if (to - from < PIECE_BYTES) {
    splitter.split(bytes, from, to);
    return to - from;
  }
  let length = 0;
  for (const piece of wholeCharacters(content.stringValuePieces(node))) {
    splitter.write(piece);
    length += piece.length;
    if (isDone?.()) break;
  }
  splitter.end();
  return length;
}

/** A part of format 1 may cut a value inside a character, so each piece hands its last character on to the next. */
function* wholeCharacters(pieces: Iterable<Uint8Array>): Generator<Buffer> {
  let rest = Buffer.alloc(0);
  for (const piece of pieces) {
    const bytes = Buffer.concat([rest, piece]);
    const end = Math.max(0, characterStart(bytes, bytes.length - 1));
    yield bytes.subarray(0, end);
    rest = bytes.subarray(end);
  }
  yield rest;
}

/** Reads each node once, however the records nest. */
export function scanPart(part: Part, records: Int32Array, search: ParsedSearch, run: QueryRun): PartResult {
  const { nodes } = part;
  const { phrases, required } = search;
  const tally = new Tally(required);
  const open: OpenRecord[] = [];
  const matcher = new PhraseMatcher(phrases, (phrase, first) => {
    let depth = open.length - 1;
    while (depth >= 0 && open[depth].start > first) depth--;
    if (depth >= 0) open[depth].counts[phrase]++;
  });
  const splitter = new WordSplitter((bytes, from, to) => matcher.addWord(bytes, from, to));
  const close = ({ id, start, counts }: OpenRecord): void => {
    const length = matcher.position - start;
    let isMatch = true;
    tally.words += length;
    for (let phrase = 0; phrase < counts.length; phrase++) {
      if (counts[phrase] > 0 !== phrase < required) isMatch = false;
      if (counts[phrase] > 0 && phrase < required) tally.holders[phrase]++;
      if (open.length > 0) open[open.length - 1].counts[phrase] += counts[phrase];
    }
    if (isMatch) tally.rows.push(id, length, ...counts.slice(0, required));
  };
  run.startTextScan();
  for (let next = 0, node = 0; next < records.length || open.length > 0; node++) {
    if (open.length === 0) node = records[next];
    if (next < records.length && node === records[next]) {
      open.push({ id: node, last: nodes.last(node), start: matcher.position, counts: phrases.map(() => 0) });
      next++;
    }
    const code = nodes.code(node);
    if (hasWords(code)) {
      matcher.startValue(isAttributeCode(code));
      run.unindexedBytes += splitValue(part, node, splitter);
    }
    while (open.length > 0 && open[open.length - 1].last === node) close(open.pop() as OpenRecord);
    run.tick();
  }
  return { tally, textOf: (id, length) => scannedText(part, id, length, phrases.slice(0, required)) };
}

/** Reads a record of `wordCount` words again, for its snippet. */
export function scannedText(
  part: Part,
  id: number,
  wordCount: number,
  phrases: readonly Phrase[],
): RecordText {
  const occurrences: Occurrence[] = [];
  const counts = phrases.map(() => 0);
  const matcher = new PhraseMatcher(phrases, (phrase, first, last) => {
    if (counts[phrase]++ < MOST_OCCURRENCES) occurrences.push({ phrase, first, last });
  });
  const splitter = new WordSplitter((bytes, from, to) => matcher.addWord(bytes, from, to));
  const isDone = (): boolean => occurrences.length === phrases.length * MOST_OCCURRENCES;
  for (let node = id, last = part.nodes.last(id); node <= last && !isDone(); node++) {
    const code = part.nodes.code(node);
    if (!hasWords(code)) continue;
    matcher.startValue(isAttributeCode(code));
    splitValue(part, node, splitter, isDone);
  }
  return {
    wordCount,
    occurrences,
    words: (from, to) => scanWords(part, id, from, to),
    bytes: (node, from, to) => scanBytes(part, node, from, to),
  };
}

function scanWords(part: Part, id: number, from: number, to: number): PlacedWord[] {
  const words: PlacedWord[] = [];
  let position = 0;
  let node = id;
  let isAttribute = false;
  const splitter = new WordSplitter((_, wordFrom, wordTo, start) => {
    if (position >= from && position < to)
      words.push({ node, isAttribute, start, end: start + wordTo - wordFrom });
    position++;
  });
  const isDone = (): boolean => position >= to;
  for (const last = part.nodes.last(id); node <= last && !isDone(); node++) {
    const code = part.nodes.code(node);
    isAttribute = isAttributeCode(code);
    if (hasWords(code)) splitValue(part, node, splitter, isDone);
  }
  return words;
}

function scanBytes({ content }: Part, node: number, from: number, to: number): Buffer {
  const kept: Uint8Array[] = [];
  let offset = 0;
  for (const piece of content.stringValuePieces(node)) {
    if (offset + piece.length > from) kept.push(piece.subarray(Math.max(0, from - offset), to - offset));
    offset += piece.length;
    if (offset >= to) break;
  }
  return Buffer.concat(kept);
}
