/** Finds a needle in bytes that come in pieces. */

import { Slice, type Tape } from '../../storage/pages/tape.js';
import { hasBytesAt } from '../expr/value-test.js';
import type { QueryRun } from '../run.js';

export const NOT_FOUND = -1;
/** A loop searches fewer bytes than this sooner than a call into Node does. */
const SHORT_BYTES = 96;
/** Node finds a string of up to 7 bytes by `memchr` of its first, which is several times quicker if that byte is rare. */
const LONGEST_PROBE = 7;
const SHORTEST_PROBE = 4;
const RARE_SHARE = 1 / 48;
const MOST_PROBE_MISSES = 8;
/** A probe is chosen from a piece of this many bytes or more, and chosen again after each stretch of text. */
const SAMPLE_BYTES = 2048;
const BYTES_PER_SAMPLE = 1 << 20;
/** A longer needle is left to Node, which can skip ahead by its length. */
const LONGEST_WORD_NEEDLE = 32;
const PLACES_AT_ONCE = 8;
/** These words have the lowest bit, or the highest, of each byte. */
const LOW_BITS = 0x01010101;
const HIGH_BITS = 0x80808080 | 0;
const NO_VIEW: DataView = new DataView(new ArrayBuffer(0));
/** Searching this many bytes counts as one tick of the query's clock. */
const BYTES_PER_TICK = 256;

/** Gives the index of the first match that lies wholly in `bytes[from..to)`. */
export function findIn(bytes: Buffer, from: number, to: number, needle: Buffer): number {
  if (to - from > SHORT_BYTES) {
    const at = Buffer.prototype.indexOf.call(
      new Uint8Array(bytes.buffer, bytes.byteOffset + from, to - from),
      needle,
    );
    return at < 0 ? NOT_FOUND : from + at;
  }
  for (let at = from, lead = needle[0]; at <= to - needle.length; at++)
    if (bytes[at] === lead && hasBytesAt(bytes, at, needle)) return at;
  return NOT_FOUND;
}

/** A few bytes of a needle, which start `offset` bytes into it. */
interface Probe {
  readonly offset: number;
  readonly bytes: Buffer;
}

/** Chooses the probe that starts with the byte which is rarest in a sample, unless even that one is common. */
function chooseProbe(needle: Buffer, sample: Buffer): Probe | undefined {
  const counts = new Int32Array(256);
  for (let i = 0; i < sample.length; i++) counts[sample[i]]++;
  let offset = 0;
  for (let i = 1; i + SHORTEST_PROBE <= needle.length; i++)
    if (counts[needle[i]] < counts[needle[offset]]) offset = i;
  const isRare = counts[needle[offset]] < sample.length * RARE_SHARE;
  return isRare ? { offset, bytes: needle.subarray(offset, offset + LONGEST_PROBE) } : undefined;
}

function findByProbe(bytes: Buffer, from: number, to: number, needle: Buffer, probe: Probe): number {
  let start = from;
  for (let misses = 0; misses < MOST_PROBE_MISSES; misses++) {
    const at = findIn(bytes, start + probe.offset, to, probe.bytes);
    start = at - probe.offset;
    if (at === NOT_FOUND || start + needle.length > to) return NOT_FOUND;
    if (hasBytesAt(bytes, start, needle)) return start;
    start++;
  }
  return findIn(bytes, start, to, needle);
}

/** Finds a needle with no call into Node. It tests eight places at once for the needle's first and last bytes. */
class WordSearch {
  private readonly needle: Buffer;
  /** These words hold four copies of the needle's first byte, and four of its last. */
  private readonly firsts: number;
  private readonly lasts: number;
  private viewed: Buffer | undefined = undefined;
  private view: DataView = NO_VIEW;

  constructor(needle: Buffer) {
    this.needle = needle;
    this.firsts = Math.imul(needle[0], LOW_BITS);
    this.lasts = Math.imul(needle[needle.length - 1], LOW_BITS);
  }

  find(bytes: Buffer, from: number, to: number): number {
    const { needle } = this;
    const reach = (needle.length - 1) | 0;
    const lastBlock = (to - reach - PLACES_AT_ONCE) | 0;
    if (lastBlock < from) return findIn(bytes, from, to, needle);
    if (bytes !== this.viewed) {
      this.viewed = bytes;
      this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    }
    const { view } = this;
    const firsts = this.firsts | 0;
    const lasts = this.lasts | 0;
    // The last block overlaps the one before it, so that no place is left over.
    for (let at = from | 0; ; at = Math.min((at + PLACES_AT_ONCE) | 0, lastBlock)) {
      const end = (at + reach) | 0;
      // A byte of these words is zero where both ends of the needle match.
      const low = (view.getInt32(at, true) ^ firsts) | (view.getInt32(end, true) ^ lasts);
      const high =
        (view.getInt32((at + 4) | 0, true) ^ firsts) | (view.getInt32((end + 4) | 0, true) ^ lasts);
      if (((((low - LOW_BITS) & ~low) | ((high - LOW_BITS) & ~high)) & HIGH_BITS) !== 0) {
        for (let start = at; start < at + PLACES_AT_ONCE; start++)
          if (bytes[start] === needle[0] && hasBytesAt(bytes, start, needle)) return start;
      }
      if (at === lastBlock) return NOT_FOUND;
    }
  }
}

/** Searches a text that is given piece by piece. A match may span any number of pieces. */
export class PieceSearch {
  /** The number of bytes that have been given since `reset`. */
  length = 0;
  private readonly needle: Buffer;
  /** This holds the end of the text so far, from where a match may have begun, and has room for a needle more. */
  private readonly seam: Buffer;
  private kept = 0;
  private probe: Probe | undefined = undefined;
  private bytesUntilSample: number = SAMPLE_BYTES * 16;
  private readonly words: WordSearch | undefined;

  constructor(needle: Buffer) {
    this.needle = needle;
    this.seam = Buffer.allocUnsafe(needle.length * 2);
    this.words = needle.length <= LONGEST_WORD_NEEDLE ? new WordSearch(needle) : undefined;
  }

  reset(): void {
    this.length = 0;
    this.kept = 0;
  }

  /** Gives the offset in the whole text of the first match that ends in this piece. After a match, call `reset`. */
  add(bytes: Buffer, from: number, to: number): number {
    const { needle, seam, kept, length } = this;
    const overlap = needle.length - 1;
    const head = Math.min(overlap, to - from);
    this.length += to - from;
    if (kept > 0) {
      for (let i = 0; i < head; i++) seam[kept + i] = bytes[from + i];
      const inSeam = findIn(seam, 0, kept + head, needle);
      if (inSeam !== NOT_FOUND) return length - kept + inSeam;
    }
    const inPiece = this.findInPiece(bytes, from, to);
    if (inPiece !== NOT_FOUND) return length + inPiece - from;
    if (kept > 0 && head < overlap) this.keepEnd(seam, Math.max(0, kept + head - overlap), kept + head);
    else this.keepEnd(bytes, to - head, to);
    return NOT_FOUND;
  }

  private keepEnd(bytes: Buffer, from: number, to: number): void {
    const lead = this.needle[0];
    let start = from;
    while (start < to && bytes[start] !== lead) start++;
    this.kept = to - start;
    for (let i = start; i < to; i++) this.seam[i - start] = bytes[i];
  }

  private findInPiece(bytes: Buffer, from: number, to: number): number {
    const { needle, words } = this;
    if (to - from < SAMPLE_BYTES)
      return words ? words.find(bytes, from, to) : findIn(bytes, from, to, needle);
    this.bytesUntilSample -= to - from;
    if (this.bytesUntilSample <= 0) {
      this.probe = chooseProbe(needle, bytes.subarray(from, from + SAMPLE_BYTES));
      this.bytesUntilSample = BYTES_PER_SAMPLE;
    }
    return this.probe ? findByProbe(bytes, from, to, needle, this.probe) : findIn(bytes, from, to, needle);
  }
}

/**
 * Searches ranges of a tape. It reads on to the end of the page and remembers the outcome, so the many short values
 * on one page cost one search together.
 */
export class TapeSearch {
  /** The number of bytes that have been searched so far. */
  searchedBytes = 0;
  private readonly run: QueryRun;
  private readonly tape: Tape;
  private readonly needleBytes: number;
  private readonly pieces: PieceSearch;
  private readonly piece: Slice = new Slice();
  /** `pieces` has been given the tape from this offset on. */
  private origin = 0;
  /** The offset of the first match from `origin` on, if the search has reached it. */
  private match: number = NOT_FOUND;

  constructor(run: QueryRun, tape: Tape, needle: Buffer) {
    this.run = run;
    this.tape = tape;
    this.needleBytes = needle.length;
    this.pieces = new PieceSearch(needle);
  }

  /** Gives the offset of the first match that lies wholly from `start` up to `end`. */
  find(start: number, end: number): number {
    const { pieces, needleBytes } = this;
    if (end - start < needleBytes) return NOT_FOUND;
    const reach = this.match === NOT_FOUND ? this.origin + pieces.length : this.match;
    if (start < this.origin || start > reach) this.restartAt(start);
    while (this.match === NOT_FOUND && this.origin + pieces.length < end) {
      this.searchNextPiece(end);
      if (this.match !== NOT_FOUND && this.match < start) this.restartAt(start);
    }
    return this.match + needleBytes <= end ? this.match : NOT_FOUND;
  }

  private restartAt(start: number): void {
    this.origin = start;
    this.match = NOT_FOUND;
    this.pieces.reset();
  }

  private searchNextPiece(end: number): void {
    const { pieces, origin } = this;
    const before = pieces.length;
    const { bytes, from, to } = this.tape.scanPiece(origin + before, end, this.piece);
    const at = pieces.add(bytes, from, to);
    if (at !== NOT_FOUND) this.match = origin + at;
    const searched = at === NOT_FOUND ? to - from : at + this.needleBytes - before;
    this.searchedBytes += searched;
    this.run.tick(Math.ceil(searched / BYTES_PER_TICK));
  }
}
