/** Hashes atomic values, under the two kinds of equality that XQuery has for keys. */

import { utcSeconds } from '../../xsd/date-time.js';
import {
  compareDecimals,
  type Decimal,
  fromDouble,
  fromInteger,
  nearestDouble,
  spellDecimal,
  toInteger,
} from '../../xsd/decimal.js';
import type { AnyBoxed, Atomic } from '../model/items.js';
import { type ComparisonRules, comparedText, isSameValue } from './compare.js';
import { FLOAT_RANK, isExact, isNumeric, type Numeric, rankOf, toDouble, toFloat } from './numbers.js';
import { spellAtomic } from './spell.js';

export type MapKey = string | number | boolean | bigint;

/** Starts the key of a value that is not a string. No XQuery string holds this character. */
const NOT_TEXT = '\0';

/** Gives keys that a JavaScript `Map` takes as equal exactly when the values are the same key of an XQuery map. */
export function mapKey(value: Atomic): MapKey {
  if (typeof value === 'bigint') return integerKey(value);
  if (typeof value !== 'object') return value;
  switch (value.kind) {
    case 'untyped':
    case 'string':
    case 'anyURI':
    case 'float':
      return value.value;
    case 'integer':
      return integerKey(value.value);
    case 'decimal':
      return decimalKey(value.value);
    case 'moment':
      return boxedKey(value, 0) + (value.value.zoneMinutes === undefined ? '' : 'Z');
    default:
      return boxedKey(value, 0);
  }
}

/** A number that a double holds exactly has that double as its key. */
function integerKey(value: bigint): MapKey {
  const double = Number(value);
  return Number.isSafeInteger(double) || (Number.isFinite(double) && BigInt(double) === value)
    ? double
    : value;
}

function decimalKey(value: Decimal): MapKey {
  const whole = toInteger(value);
  if (compareDecimals(fromInteger(whole), value) === 0) return integerKey(whole);
  const double = nearestDouble(value);
  const isDouble = Number.isFinite(double) && compareDecimals(fromDouble(double), value) === 0;
  return isDouble ? double : NOT_TEXT + spellDecimal(value);
}

function boxedKey(value: AnyBoxed, zoneMinutes: number): string {
  const start = `${NOT_TEXT}${value.type.primitive.name} `;
  switch (value.kind) {
    case 'moment':
      return `${start}${utcSeconds(value.value, zoneMinutes)}.${value.value.fraction}`;
    case 'duration':
      return `${start}${value.value.months} ${spellDecimal(value.value.seconds)}`;
    case 'QName':
      return start + value.value.key;
    default:
      return start + spellAtomic(value);
  }
}

interface Entry<Value> {
  readonly key: Atomic;
  value: Value;
  /** The next entry with the same hash. */
  next: Entry<Value> | undefined;
}

/** A hash table whose keys are equal under `isSameValue`. */
export class ValueTable<Value> {
  private readonly rules: ComparisonRules;
  /** Strings that are compared by code point are their own hashes, so they need no entries. */
  private readonly texts = new Map<string, Value>();
  /** A number's hash is the nearest double. */
  private readonly chains = new Map<MapKey, Entry<Value>>();
  /**
   * The entries of integers and decimals, by the nearest float. A float equals every one of them that rounds to
   * it, though their hashes differ. This is made when the table first meets a float.
   */
  private byFloat: Map<number, Entry<Value>> | undefined = undefined;
  private entryCount = 0;

  constructor(rules: ComparisonRules) {
    this.rules = rules;
  }

  get size(): number {
    return this.texts.size + this.entryCount;
  }

  get(key: Atomic): Value | undefined {
    const text = this.plainText(key);
    return text === undefined ? this.find(key, this.hash(key))?.value : this.texts.get(text);
  }

  set(key: Atomic, value: Value): void {
    const text = this.plainText(key);
    if (text !== undefined) {
      this.texts.set(text, value);
      return;
    }
    const hash = this.hash(key);
    const found = this.find(key, hash);
    if (found) found.value = value;
    else this.add({ key, value, next: undefined }, hash);
  }

  private plainText(key: Atomic): string | undefined {
    return this.rules.collation.isCodepoint ? comparedText(key) : undefined;
  }

  private hash(key: Atomic): MapKey {
    if (isNumeric(key)) return toDouble(key);
    const text = comparedText(key);
    if (text !== undefined) return this.rules.collation.key(text);
    return typeof key === 'object' ? boxedKey(key, this.rules.zoneMinutes) : key;
  }

  private find(key: Atomic, hash: MapKey): Entry<Value> | undefined {
    const entry = this.findInChain(key, hash);
    return entry || !isNumeric(key) ? entry : this.findAsFloat(key);
  }

  private findInChain(key: Atomic, hash: MapKey): Entry<Value> | undefined {
    let entry = this.chains.get(hash);
    while (entry && !isSameValue(entry.key, key, this.rules)) entry = entry.next;
    return entry;
  }

  private findAsFloat(key: Numeric): Entry<Value> | undefined {
    if (rankOf(key) !== FLOAT_RANK) return this.byFloat && this.findInChain(key, toFloat(key));
    if (!this.byFloat) {
      this.byFloat = new Map();
      for (const first of this.chains.values())
        for (let entry: Entry<Value> | undefined = first; entry; entry = entry.next) this.indexByFloat(entry);
    }
    return this.byFloat.get(toFloat(key));
  }

  private add(entry: Entry<Value>, hash: MapKey): void {
    let last = this.chains.get(hash);
    while (last?.next) last = last.next;
    if (last) last.next = entry;
    else this.chains.set(hash, entry);
    this.indexByFloat(entry);
    this.entryCount++;
  }

  private indexByFloat(entry: Entry<Value>): void {
    const { key } = entry;
    if (this.byFloat && isNumeric(key) && isExact(key) && !this.byFloat.has(toFloat(key)))
      this.byFloat.set(toFloat(key), entry);
  }
}
