import { isOutside } from '../../../tapes/values/stripes.js';
import type { EntryList } from '../../../tapes/values/values.js';
import { hasBytesAt } from '../../expr/value-test.js';
import { seek } from '../../ids.js';
import type { ValueCondition } from './conditions.js';

/**
 * Marks with 1 those of the first `count` entries that pass a condition. OUTSIDE never passes. If `needed` is given,
 * the marks of the entries that it does not list mean nothing.
 */
export function judgeEntries(
  entries: EntryList,
  count: number,
  condition: ValueCondition,
  needed: Int32Array | undefined,
): Uint8Array {
  const { form } = condition;
  const verdicts = new Uint8Array(count);
  if (form.kind === 'infix') markContaining(entries, form.needle, verdicts);
  else if (form.kind === 'prefix') markStartingWith(entries, form.needle, verdicts);
  else markPassing(entries, condition, needed, verdicts);
  return verdicts;
}

/** Searches the bytes of all the entries at once, and maps only the hits to entries. */
function markContaining(entries: EntryList, needle: Buffer, verdicts: Uint8Array): void {
  const offsets = entries.offsets.subarray(0, verdicts.length + 1);
  const text = entries.bytes.subarray(0, offsets[verdicts.length]);
  for (let at = text.indexOf(needle), next = 0; at >= 0; at = text.indexOf(needle, offsets[next])) {
    next = seek(offsets, at + 1, next);
    // If the first match runs past its entry, no later match that starts in the entry fits either.
    verdicts[next - 1] = Number(at + needle.length <= offsets[next]);
    if (next >= verdicts.length) break;
  }
}

/** Most entries are ruled out by their first word, without a branch that depends on each byte. */
function markStartingWith({ bytes, view, offsets }: EntryList, needle: Buffer, verdicts: Uint8Array): void {
  const headBytes = Math.min(needle.length, 4);
  const mask = -1 >>> (32 - headBytes * 8);
  const head = needle.readUIntLE(0, headBytes) | 0;
  for (let i = 0; i < verdicts.length; i++) {
    const start = offsets[i];
    if ((view.getInt32(start, true) & mask) !== head) continue;
    verdicts[i] = Number(offsets[i + 1] - start >= needle.length && hasBytesAt(bytes, start, needle));
  }
}

function markPassing(
  { bytes, offsets }: EntryList,
  condition: ValueCondition,
  needed: Int32Array | undefined,
  verdicts: Uint8Array,
): void {
  for (let i = 0, count = (needed ?? verdicts).length; i < count; i++) {
    const entry = needed ? needed[i] : i;
    const from = offsets[entry];
    const to = offsets[entry + 1];
    verdicts[entry] = Number(!isOutside(bytes, from, to) && condition.passes(bytes, from, to));
  }
}
