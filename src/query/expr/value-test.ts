/** Compares a node's string-value with a string, a number, or the values of many nodes. */

import { Slice } from '../../storage/pages/tape.js';
import type { Comparison } from '../../xpath/ast.js';
import { parseNumber, parseNumberBytes } from '../../xpath/number.js';
import { compareNumbers, isEquality } from '../../xpath/values.js';
import type { Ids } from '../ids.js';
import type { Scope } from './scope.js';

/** Tests a node by its value. */
export type ValueTest = (id: number) => boolean;

/** Reading this many bytes of a value is enough to rule out most values that are not numbers. */
const NUMBER_PREFIX_BYTES = 32;
const BYTES_PER_MEMBER = 80;

export function numberValue(scope: Scope, id: number): number {
  const { bytes, from, to } = scope.stringValue(id, NUMBER_PREFIX_BYTES);
  if (to - from < NUMBER_PREFIX_BYTES) return parseNumberBytes(bytes, from, to);
  for (let at = from; at < to; at++) if (bytes[at] > 0x39) return Number.NaN;
  const whole = scope.stringValue(id);
  return parseNumberBytes(whole.bytes, whole.from, whole.to);
}

export function hasBytesAt(bytes: Uint8Array, at: number, wanted: Uint8Array): boolean {
  for (let i = 0; i < wanted.length; i++) if (bytes[at + i] !== wanted[i]) return false;
  return true;
}

/** Makes a hash key from a value's bytes. Reading them as Latin-1 is faster than decoding UTF-8. */
function keyOf({ bytes, from, to }: Slice): string {
  return bytes.toString('latin1', from, to);
}

/** A growing set of values that keeps only what a comparison needs. It is the build side of a hash join. */
export class ValueSet {
  /** An estimate of the memory that the set holds. */
  bytes = 0;
  /** The least and the greatest of the values that are numbers. */
  private least: number = Number.NaN;
  private greatest: number = Number.NaN;
  private longest = 0;
  private readonly keys: Set<string> = new Set();
  private readonly numbers: Set<number> = new Set();
  private readonly keepsValues: boolean;

  /** Only `=` and `!=` need the values themselves. */
  constructor(operator: Comparison) {
    this.keepsValues = isEquality(operator);
  }

  static ofStrings(texts: readonly string[]): ValueSet {
    const set = new ValueSet('=');
    for (const text of texts) set.addValue(new Slice().set(utf8Of(text)));
    return set;
  }

  get size(): number {
    return this.keys.size;
  }

  *values(): Iterable<Buffer> {
    for (const key of this.keys) yield Buffer.from(key, 'latin1');
  }

  add(scope: Scope, id: number): void {
    if (this.keepsValues) {
      this.addValue(scope.stringValue(id));
      return;
    }
    const number = numberValue(scope, id);
    if (Number.isNaN(number)) return;
    if (!(number >= this.least)) this.least = number;
    if (!(number <= this.greatest)) this.greatest = number;
  }

  /** Returns whether `node operator member` holds for some member of the set. */
  matchesNode(operator: Comparison, scope: Scope, id: number): boolean {
    if (!this.keepsValues) return this.matchesNumber(operator, numberValue(scope, id));
    return this.matchesKey(operator, keyOf(scope.stringValue(id, this.longest + 1)));
  }

  /** Tells whether `value operator member` holds for some member, where the operator is `=` or `!=`. */
  matchesValue(operator: Comparison, value: Slice): boolean {
    return this.matchesKey(operator, keyOf(value));
  }

  /** Tells whether some member is this number, however it is written. */
  hasNumber(value: number): boolean {
    return this.numbers.has(value);
  }

  matchesScalar(operator: Comparison, value: string | number): boolean {
    if (typeof value === 'number') return this.matchesNumber(operator, value);
    return this.keepsValues
      ? this.matchesKey(operator, utf8Of(value).toString('latin1'))
      : this.matchesNumber(operator, parseNumber(value));
  }

  private addValue(value: Slice): void {
    this.longest = Math.max(this.longest, value.to - value.from);
    const { size } = this.keys;
    if (this.keys.add(keyOf(value)).size === size) return;
    this.bytes += BYTES_PER_MEMBER + value.to - value.from;
    this.numbers.add(parseNumberBytes(value.bytes, value.from, value.to));
  }

  private matchesKey(operator: Comparison, key: string): boolean {
    const { keys } = this;
    return operator === '=' ? keys.has(key) : keys.size > 1 || (keys.size === 1 && !keys.has(key));
  }

  private matchesNumber(operator: Comparison, value: number): boolean {
    if (!this.keepsValues) return compareNumbers(operator, value, this.bound(operator));
    const isMember = !Number.isNaN(value) && this.numbers.has(value);
    return operator === '=' ? isMember : this.numbers.size > (isMember ? 1 : 0);
  }

  /**
   * Returns the member that decides an order comparison: the greatest for `<` and `<=`, otherwise the least.
   */
  bound(operator: Comparison): number {
    return operator[0] === '<' ? this.greatest : this.least;
  }
}

export function valueSetOf(scope: Scope, nodes: Ids, operator: Comparison): ValueSet {
  const set = new ValueSet(operator);
  for (let i = 0; i < nodes.length; i++) set.add(scope, nodes[i]);
  return set;
}

export type Operand = string | number | ValueSet;

/** Makes the test `node operator operand`. */
export function valueTest(scope: Scope, operator: Comparison, operand: Operand): ValueTest {
  if (operand instanceof ValueSet) return (id) => operand.matchesNode(operator, scope, id);
  if (typeof operand === 'string' && isEquality(operator)) {
    const wanted = utf8Of(operand);
    const isEqual = operator === '=';
    return (id) => {
      const { bytes, from, to } = scope.stringValue(id, wanted.length + 1);
      return (to - from === wanted.length && hasBytesAt(bytes, from, wanted)) === isEqual;
    };
  }
  const bound = typeof operand === 'string' ? parseNumber(operand) : operand;
  return (id) => compareNumbers(operator, numberValue(scope, id), bound);
}

/**
 * Encodes text for comparison with stored values. Text with a lone surrogate becomes the byte 0xFF, which
 * matches nothing. The usual replacement, U+FFFD, could match real text.
 */
export function utf8Of(text: string): Buffer {
  return /\p{Cs}/u.test(text) ? Buffer.of(0xff) : Buffer.from(text);
}
