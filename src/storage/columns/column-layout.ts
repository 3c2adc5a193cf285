/*
 * A column holds integers from 0 to 2^48 - 1, packed in groups of 128 so that any one can be read without
 * decoding the others. The columns of a table keep their groups on one tape, `<table>.groups`, in the order
 * in which they were filled, so the fields of a row are mostly on one page. The tape `<table>.<field>` is a
 * column's directory, with an entry for each group:
 *
 *   entry   u32  the group's offset on its tape, divided by 4
 *           u48  base, the group's least value
 *           u8   width in bits, which is 0 to 25 or 32 to 48; plus 128 if the group is sloped
 *           u8   the number of outliers
 *
 * A flat group stores each value less the base:
 *
 *   128 codes of `width` bits, lowest bit first
 *   per outlier, u8 its place in the group and u48 its value; then zeros to a multiple of 4
 *
 * In a group with outliers, the code with every bit set (2^31 - 1 at width 32) stands for one. A group that
 * is wider than 32 bits has no outliers.
 *
 * A sloped group suits ids and offsets, which ascend. It stores how far each value is from a straight line:
 *
 *   u32  slope, the line's rise over 128 places
 *   u32  drop, how far below the base the line starts
 *   128 codes, so that value = base - drop + floor(place * slope / 128) + code
 *
 * Numbers are little-endian. Format 1 has no sloped groups, and none wider than 32 bits.
 */
export const GROUP_BITS = 7;
export const GROUP_SIZE: number = 1 << GROUP_BITS;
export const ENTRY_BYTES = 12;
export const ENTRY_BASE_LOW = 4;
export const ENTRY_BASE_HIGH_AND_SHAPE = 8;
export const OUTLIER_BYTES = 7;
/** The widest code that one unaligned 32-bit load can fetch. */
export const MAX_PACKED_WIDTH = 25;
export const WORD_WIDTH = 32;
export const MAX_WIDTH = 48;
/** A code wider than a word is read as this many low bits, and then the rest. */
export const LOW_BITS = 24;
export const SLOPED_FLAG = 128;
export const SLOPE_BYTES = 8;
/** A slope times a place must fit a signed 32-bit integer. */
export const MAX_SLOPE: number = 2 ** 24 - 1;
export const MAX_GROUP_BYTES: number = GROUP_SIZE * (WORD_WIDTH / 8 + OUTLIER_BYTES);

/** A directory entry can point no further into a table's tape of groups. */
export const MAX_TABLE_BYTES: number = 2 ** 32 * 4;
/** Readers keep a row's number, and a count of rows, in a signed 32-bit integer. */
export const MAX_ROWS: number = 2 ** 31 - GROUP_SIZE;

export function codeBytes(width: number): number {
  return width * (GROUP_SIZE / 8);
}

export function codeMask(width: number): number {
  return width === WORD_WIDTH ? 0x7fffffff : (1 << width) - 1;
}

/** The least width of at least `bits` whose codes never straddle a byte, so that DEFLATE sees them repeat. */
export function alignedWidth(bits: number): number {
  if (bits <= 2) return bits;
  return bits <= 4 ? 4 : (bits + 7) & ~7;
}
