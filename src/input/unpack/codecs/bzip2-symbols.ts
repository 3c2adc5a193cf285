/**
 * Reads the bits of one bzip2 block, and undoes its Huffman and move-to-front coding. A block starts at any bit:
 *
 *   magic (48), CRC (32), 0 (1), row of the original text (24), the bytes in use (16, and 16 for each bit set),
 *   number of codes (3), number of selectors (15), selectors in unary, code lengths as differences, symbols
 */

/** The most bytes in a block before its runs are expanded. */
export const MAX_BLOCK_LENGTH = 900_000;

const SYMBOLS_PER_SELECTOR = 50;
const MAX_CODE_BITS = 20;
/** A code of at most this many bits is decoded by one lookup. */
const TABLE_BITS = 10;
/** Symbols 0 and 1 are the digits of a run's length. */
const LAST_RUN_SYMBOL = 1;

export class BadBlock extends Error {}

/** Reads bits, most significant first. Bits past the end are zeros, and the caller compares `position` with the end. */
export class BitReader {
  readonly bytes: Uint8Array;
  position: number;

  constructor(bytes: Uint8Array, position: number) {
    this.bytes = bytes;
    this.position = position;
  }

  /** `count` is at most 24. */
  read(count: number): number {
    const value = bitsAt(this.bytes, this.position) >>> (32 - count);
    this.position += count;
    return value;
  }

  readWord(): number {
    return (this.read(16) << 16) | this.read(16);
  }
}

/** Returns a word whose top 25 bits or more are those at `position`. */
function bitsAt(bytes: Uint8Array, position: number): number {
  const at = position >>> 3;
  return ((bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3]) << (position & 7);
}

/** A canonical Huffman code. An entry holds a symbol above five bits that give its code's length. */
class HuffmanCode {
  /** The entry for each value of the next TABLE_BITS bits, or 0 where the code is longer. */
  readonly table = new Uint16Array(1 << TABLE_BITS);
  /** For each length, the first value of MAX_CODE_BITS bits that starts with no code of that length or less. */
  private readonly limits = new Int32Array(MAX_CODE_BITS + 1);
  private readonly firstIndexes = new Int32Array(MAX_CODE_BITS + 1);
  private readonly entries: number[] = [];

  constructor(lengths: Uint8Array) {
    let value = 0;
    for (let length = 1; length <= MAX_CODE_BITS; length++) {
      this.firstIndexes[length] = this.entries.length;
      for (let symbol = 0; symbol < lengths.length; symbol++) {
        if (lengths[symbol] !== length) continue;
        const entry = (symbol << 5) | length;
        const next = value + (1 << (MAX_CODE_BITS - length));
        const shift = MAX_CODE_BITS - TABLE_BITS;
        if (length <= TABLE_BITS) this.table.fill(entry, value >>> shift, next >>> shift);
        this.entries.push(entry);
        value = next;
      }
      this.limits[length] = value;
    }
  }

  /** Returns the entry for a code that `table` lacks, or 0 if there is no such code. */
  longEntry(bits: number): number {
    const value = bits >>> (32 - MAX_CODE_BITS);
    for (let length = TABLE_BITS + 1; length <= MAX_CODE_BITS; length++) {
      if (value >= this.limits[length]) continue;
      const rank = (value - this.limits[length - 1]) >>> (MAX_CODE_BITS - length);
      return this.entries[this.firstIndexes[length] + rank];
    }
    return 0;
  }
}

function readBytesInUse(bits: BitReader): Uint8Array {
  const used: number[] = [];
  const groups = bits.read(16);
  for (let group = 0; group < 16; group++) {
    const members = groups & (0x8000 >> group) ? bits.read(16) : 0;
    for (let i = 0; i < 16; i++) if (members & (0x8000 >> i)) used.push(group * 16 + i);
  }
  return Uint8Array.from(used);
}

/** A selector names the code of 50 symbols, by its place in a move-to-front list. */
function readSelectors(bits: BitReader, codeCount: number): Uint8Array {
  const selectors = new Uint8Array(bits.read(15));
  const recent = Uint8Array.of(0, 1, 2, 3, 4, 5);
  for (let i = 0; i < selectors.length; i++) {
    let place = 0;
    while (bits.read(1) === 1) if (++place === codeCount) throw new BadBlock();
    selectors[i] = moveToFront(recent, place);
  }
  return selectors;
}

function readCode(bits: BitReader, symbolCount: number): HuffmanCode {
  const lengths = new Uint8Array(symbolCount);
  let length = bits.read(5);
  for (let symbol = 0; symbol < symbolCount; symbol++) {
    for (; length >= 1 && length <= MAX_CODE_BITS && bits.read(1) === 1; ) length += 1 - 2 * bits.read(1);
    if (length < 1 || length > MAX_CODE_BITS) throw new BadBlock();
    lengths[symbol] = length;
  }
  return new HuffmanCode(lengths);
}

function moveToFront(list: Uint8Array, place: number): number {
  const item = list[place];
  for (let i = place; i > 0; i--) list[i] = list[i - 1];
  list[0] = item;
  return item;
}

/**
 * Reads from the bytes in use to the end of the block. Writes the last column of the Burrows-Wheeler matrix to
 * `column`, adds the number of each byte to `counts`, and returns the column's length.
 */
export function readLastColumn(bits: BitReader, column: Uint8Array, counts: Int32Array): number {
  const recent = readBytesInUse(bits);
  const codeCount = bits.read(3);
  if (recent.length === 0 || codeCount < 2 || codeCount > 6) throw new BadBlock();
  const selectors = readSelectors(bits, codeCount);
  const codes = Array.from({ length: codeCount }, () => readCode(bits, recent.length + 2));
  const endSymbol = recent.length + 1;
  let length = 0;
  let digitWeight = 1;
  for (let group = 0; group < selectors.length; group++) {
    const code = codes[selectors[group]];
    for (let i = 0; i < SYMBOLS_PER_SELECTOR; i++) {
      const next = bitsAt(bits.bytes, bits.position);
      const entry = code.table[next >>> (32 - TABLE_BITS)] || code.longEntry(next);
      bits.position += entry & 31;
      const symbol = entry >>> 5;
      if (symbol === endSymbol) return length;
      const isRun = symbol <= LAST_RUN_SYMBOL;
      const count = isRun ? digitWeight << symbol : 1;
      const byte = isRun ? recent[0] : moveToFront(recent, symbol - 1);
      digitWeight = isRun ? digitWeight << 1 : 1;
      const end = length + count;
      if (entry === 0 || end > MAX_BLOCK_LENGTH) throw new BadBlock();
      counts[byte] += count;
      while (length < end) column[length++] = byte;
    }
  }
  throw new BadBlock();
}
