/** Comparing a node's string-value with a string, a number, or the values of many nodes. */

import type { Slice } from '../../storage/tape.js';
import type { Comparison } from '../../xpath/ast.js';
import { parseNumber, parseNumberBytes } from '../../xpath/number.js';
import { compareNumbers, isEquality } from '../../xpath/values.js';
import type { Ids } from '../ids.js';
import type { Scope } from './scope.js';

export type ValueTest = (value: Slice) => boolean;

export function numberOf({ bytes, from, to }: Slice): number {
  return parseNumberBytes(bytes, from, to);
}

export function hasBytesAt(bytes: Uint8Array, at: number, wanted: Uint8Array): boolean {
  for (let i = 0; i < wanted.length; i++) if (bytes[at + i] !== wanted[i]) return false;
  return true;
}

/** A string for use as a key, which is quicker to make than the decoded one. */
function keyOf({ bytes, from, to }: Slice): string {
  return bytes.toString('latin1', from, to);
}

/** What comparisons need of a growing set of values: the build side of a hash join. */
export class ValueSet {
  /** The least and the greatest of those that are numbers. */
  least: number = Number.NaN;
  greatest: number = Number.NaN;
  private readonly keys: Set<string> = new Set();
  private readonly numbers: Set<number> = new Set();
  private readonly keepsValues: boolean;

  /** Only `=` and `!=` need the values themselves. */
  constructor(operator: Comparison) {
    this.keepsValues = isEquality(operator);
  }

  get size(): number {
    return this.keys.size;
  }

  *values(): Iterable<Buffer> {
    for (const key of this.keys) yield Buffer.from(key, 'latin1');
  }

  add(value: Slice): void {
    const number = numberOf(value);
    if (this.keepsValues) {
      this.keys.add(keyOf(value));
      this.numbers.add(number);
    }
    if (Number.isNaN(number)) return;
    if (!(number >= this.least)) this.least = number;
    if (!(number <= this.greatest)) this.greatest = number;
  }

  /** Whether `value operator member` holds for some member. */
  matches(operator: Comparison, value: Slice): boolean {
    if (!this.keepsValues) return this.matchesNumber(operator, numberOf(value));
    const { keys } = this;
    return operator === '='
      ? keys.has(keyOf(value))
      : keys.size > 1 || (keys.size === 1 && !keys.has(keyOf(value)));
  }

  matchesNumber(operator: Comparison, value: number): boolean {
    if (!this.keepsValues) return compareNumbers(operator, value, this.bound(operator));
    const isMember = !Number.isNaN(value) && this.numbers.has(value);
    return operator === '=' ? isMember : this.numbers.size > (isMember ? 1 : 0);
  }

  /** The one member that decides an order comparison. */
  bound(operator: Comparison): number {
    return operator[0] === '<' ? this.greatest : this.least;
  }
}

export function valueSetOf(scope: Scope, nodes: Ids, operator: Comparison): ValueSet {
  const set = new ValueSet(operator);
  for (let i = 0; i < nodes.length; i++) set.add(scope.stringValue(nodes[i]));
  return set;
}

export type Operand = string | number | ValueSet;

/** The test `value operator operand`. */
export function valueTest(operator: Comparison, operand: Operand): ValueTest {
  if (operand instanceof ValueSet) return (value) => operand.matches(operator, value);
  if (typeof operand === 'string' && isEquality(operator)) {
    const wanted = utf8Of(operand);
    const isEqual = operator === '=';
    return ({ bytes, from, to }) =>
      (to - from === wanted.length && hasBytesAt(bytes, from, wanted)) === isEqual;
  }
  const bound = typeof operand === 'string' ? parseNumber(operand) : operand;
  return (value) => compareNumbers(operator, numberOf(value), bound);
}

/** Half a surrogate pair becomes a byte that no text holds, and not U+FFFD, which some may. */
export function utf8Of(text: string): Buffer {
  return /\p{Cs}/u.test(text) ? Buffer.of(0xff) : Buffer.from(text);
}
