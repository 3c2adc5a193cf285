/**
 * Inverts the Burrows-Wheeler transform. Each row of the matrix links to the row that starts one byte later, and
 * following the links spells the text. Nearly every step misses the cache, so the chain is cut into stretches,
 * and several lanes each follow one. The processor then waits for all their misses at once.
 */

import { MAX_BLOCK_LENGTH } from './bzip2-symbols.js';

const LANES = 16;
/** A stretch starts at each row whose low bits, this many, are those of the text's own row. */
const STRETCH_BITS = 9;
const STRETCH_MASK = (1 << STRETCH_BITS) - 1;
const MOST_STRETCHES = (MAX_BLOCK_LENGTH >> STRETCH_BITS) + 1;

/** For each row, the next row above the row's first byte. */
const links = new Int32Array(MAX_BLOCK_LENGTH);
/** Each lane has room for a whole block, but usually touches only its share. */
const spelled = new Uint8Array(LANES * MAX_BLOCK_LENGTH);
// Each stretch has its bounds in `spelled`, and the stretch that follows it.
const starts = new Int32Array(MOST_STRETCHES);
const ends = new Int32Array(MOST_STRETCHES);
const successors = new Int32Array(MOST_STRETCHES);
// Each lane has its row, its place in `spelled`, and its stretch.
const rows = new Int32Array(LANES);
const places = new Int32Array(LANES);
const stretches = new Int32Array(LANES);

/** Overwrites the matrix's last column with the text. `counts` gives the number of each byte in it. */
export function invertTransform(column: Uint8Array, counts: Int32Array, textRow: number): void {
  linkRows(column, counts);
  spellStretches(column.length, textRow & STRETCH_MASK);
  // A text that repeats itself has a short chain, which is followed several times round.
  for (let at = 0, stretch = textRow >> STRETCH_BITS; at < column.length; stretch = successors[stretch]) {
    const size = Math.min(ends[stretch] - starts[stretch], column.length - at);
    column.set(spelled.subarray(starts[stretch], starts[stretch] + size), at);
    at += size;
  }
}

function linkRows(column: Uint8Array, counts: Int32Array): void {
  const nextRows = new Int32Array(256);
  for (let byte = 1; byte < 256; byte++) nextRows[byte] = nextRows[byte - 1] + counts[byte - 1];
  for (let row = 0; row < column.length; row++) {
    const byte = column[row];
    links[nextRows[byte]++] = (row << 8) | byte;
  }
}

function spellStretches(length: number, firstRow: number): void {
  let unstarted = firstRow;
  const start = (lane: number): void => {
    rows[lane] = unstarted;
    stretches[lane] = unstarted >> STRETCH_BITS;
    starts[stretches[lane]] = places[lane];
    unstarted += 1 << STRETCH_BITS;
  };
  let busy = 0;
  for (; busy < LANES && unstarted < length; busy++) {
    places[busy] = busy * MAX_BLOCK_LENGTH;
    start(busy);
  }
  while (busy > 0) {
    const lane = stepUntilOneEnds(busy, firstRow);
    ends[stretches[lane]] = places[lane];
    successors[stretches[lane]] = rows[lane] >> STRETCH_BITS;
    if (unstarted < length) start(lane);
    else {
      busy--;
      for (const list of [rows, places, stretches]) list[lane] = list[busy];
    }
  }
}

/** Advances the lanes in turn, and returns the first that reaches the start of a stretch. */
function stepUntilOneEnds(busy: number, firstRow: number): number {
  for (;;) {
    for (let lane = 0; lane < busy; lane++) {
      const link = links[rows[lane]];
      spelled[places[lane]++] = link;
      rows[lane] = link >> 8;
      if (((link >> 8) & STRETCH_MASK) === firstRow) return lane;
    }
  }
}
