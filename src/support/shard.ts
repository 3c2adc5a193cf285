import { check, isRecord } from './checks.js';

/** One of several shares of a piece of work. */
export interface Shard {
  /** The number of this share, from 1 to `count`. */
  index: number;
  /** The number of shares. */
  count: number;
}

/** Reads the option `shard`, which is a text such as `2/8` or a `Shard`. */
export function parseShard(option: unknown): Shard | undefined {
  if (option === undefined) return undefined;
  const text = typeof option === 'string' ? /^(\d+)\/(\d+)$/.exec(option) : null;
  const shard = text ? { index: Number(text[1]), count: Number(text[2]) } : option;
  check(isShard(shard), 'shard', 'I/N with I from 1 to N, such as 2/8', option);
  const { index, count } = shard as Shard;
  return { index, count };
}

export function isShard(value: unknown): value is Shard {
  if (!isRecord(value)) return false;
  const { index, count } = value as Shard;
  return Number.isSafeInteger(index) && Number.isSafeInteger(count) && index >= 1 && index <= count;
}
