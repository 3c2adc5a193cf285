/*
 * A dynamic count filter over the edge labels of one node: a Bloom filter of counters, so a label can be taken out
 * again. A counter is four base bits, and as many overflow bits as the filter's greatest counter needs.
 *
 *   u32   11 bits: the labels that it is sized for; 11: those that it holds; 5: the width of an overflow counter
 *   u32…  the base counters, lowest first
 *   u32…  the overflow counters, lowest bit first
 *
 * A first word of 0 is a node with too many labels to filter.
 */
import type { Tape } from '../../storage/pages/tape.js';

export const MOST_LABELS = 1024;

/** The paper's m / n and k for 0.1% false positives. */
const COUNTERS_PER_LABEL = -Math.log(0.001) / Math.LN2 ** 2;
const HASHES = 10;
const BASE_LIMIT = 16;
const FIELD_MASK = 2 ** 11 - 1;

/** Encodes a predicate and the direction of its edge as one number. */
export function edgeLabel(predicate: number, isIncoming: boolean): number {
  return predicate * 2 + Number(isIncoming);
}

/** Returns a label's hash number `index`, as a fraction that is at least 0 and below 1. */
function hashOf(label: number, index: number): number {
  let hash = Math.imul(label + 1, 0x9e3779b1) + Math.imul(index, 0x7feb352d);
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return ((hash ^ (hash >>> 16)) >>> 0) / 2 ** 32;
}

/**
 * Returns the hashes of the labels. Every label's first hash comes first, since a missing label usually fails
 * on it.
 */
export function hashesOf(labels: readonly number[]): Float64Array {
  return Float64Array.from({ length: labels.length * HASHES }, (_, i) =>
    hashOf(labels[i % labels.length], Math.floor(i / labels.length)),
  );
}

function countersFor(capacity: number): number {
  return Math.ceil((capacity * COUNTERS_PER_LABEL) / 8) * 8;
}

function baseAt(tape: Tape, start: number, counter: number): number {
  return (tape.word(start + 4 + (counter >> 3) * 4) >>> ((counter & 7) * 4)) & (BASE_LIMIT - 1);
}

function overflowAt(tape: Tape, start: number, counters: number, width: number, counter: number): number {
  if (width === 0) return 0;
  const bit = counter * width;
  const offset = start + 4 + counters / 2 + (bit >> 5) * 4;
  const spilled = (bit & 31) + width > 32 ? tape.word(offset + 4) << (32 - (bit & 31)) : 0;
  return ((tape.word(offset) >>> (bit & 31)) | spilled) & (2 ** width - 1);
}

/** Returns false only if the filter at `start` definitely lacks one of the labels with these hashes. */
export function mayHoldAll(tape: Tape, start: number, hashes: Float64Array): boolean {
  const header = tape.word(start);
  const counters = countersFor(header & FIELD_MASK);
  for (let i = 0; i < hashes.length && counters > 0; i++) {
    const counter = (hashes[i] * counters) | 0;
    if (baseAt(tape, start, counter) === 0 && overflowAt(tape, start, counters, header >>> 22, counter) === 0)
      return false;
  }
  return true;
}

/** A filter in memory, to be changed and written. */
export class CountFilter {
  readonly capacity: number;
  readonly counts: number[];
  /**
   * The approximate number of labels held. A label that was a false positive when it was added is not
   * counted.
   */
  private labels: number;

  /** A filter with a capacity of 0 holds nothing and lets everything pass. */
  constructor(capacity: number, labels = 0) {
    this.capacity = capacity;
    this.labels = labels;
    this.counts = new Array<number>(countersFor(capacity)).fill(0);
  }

  /** Leaves spare room for later labels, and because the sizing formula is optimistic for small filters. */
  static sizedFor(labels: number): CountFilter {
    return new CountFilter(labels > MOST_LABELS ? 0 : labels + 1 + (labels >> 3));
  }

  static read(tape: Tape, start: number): CountFilter {
    const header = tape.word(start);
    const filter = new CountFilter(header & FIELD_MASK, (header >>> 11) & FIELD_MASK);
    const { counts } = filter;
    for (let i = 0; i < counts.length; i++) counts[i] = baseAt(tape, start, i);
    for (let i = 0; i < counts.length; i++)
      counts[i] += overflowAt(tape, start, counts.length, header >>> 22, i) * BASE_LIMIT;
    return filter;
  }

  get isOverfull(): boolean {
    return this.labels > this.capacity;
  }

  /** Adds `change`, which may be negative, to the count of edges with this label. */
  add(label: number, change: number): void {
    const { counts } = this;
    if (counts.length === 0) return;
    let [wasHeld, isHeld] = [true, true];
    for (let index = 0; index < HASHES; index++) {
      const counter = (hashOf(label, index) * counts.length) | 0;
      wasHeld &&= counts[counter] > 0;
      counts[counter] += change;
      isHeld &&= counts[counter] > 0;
    }
    this.labels = Math.max(0, this.labels + Number(isHeld) - Number(wasHeld));
  }

  toWords(): number[] {
    const { counts } = this;
    const width = 32 - Math.clz32(counts.reduce((most, count) => Math.max(most, count), 0) / BASE_LIMIT);
    const firstOverflow = 1 + counts.length / 8;
    const words = new Array<number>(firstOverflow + Math.ceil((counts.length * width) / 32)).fill(0);
    words[0] = this.capacity | (this.labels << 11) | (width << 22);
    for (let i = 0, bit = 0; i < counts.length; i++, bit += width) {
      words[1 + (i >> 3)] |= (counts[i] % BASE_LIMIT) << ((i & 7) * 4);
      const overflow = Math.floor(counts[i] / BASE_LIMIT);
      if (overflow === 0) continue;
      words[firstOverflow + (bit >> 5)] |= overflow << (bit & 31);
      if ((bit & 31) + width > 32) words[firstOverflow + (bit >> 5) + 1] |= overflow >>> (32 - (bit & 31));
    }
    return words;
  }
}
