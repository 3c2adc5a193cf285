/** Searches a node's string-value as bytes, and reads no more of it than necessary. */

import type { Scope } from './scope.js';
import { hasBytesAt } from './value-test.js';

const SHORT_VALUE_BYTES = 96;
const LONG_VALUE_BYTES = 1 << 16;

export function valueStartsWith(scope: Scope, id: number, needle: Buffer): boolean {
  const { bytes, from, to } = scope.stringValue(id, needle.length);
  return to - from >= needle.length && hasBytesAt(bytes, from, needle);
}

export function valueEndsWith(scope: Scope, id: number, needle: Buffer): boolean {
  const { bytes, from, to } = scope.stringValue(id);
  return to - from >= needle.length && hasBytesAt(bytes, to - needle.length, needle);
}

export function valueContains(scope: Scope, id: number, needle: Buffer): boolean {
  const { bytes, from, to } = scope.stringValue(id, LONG_VALUE_BYTES);
  if (to - from <= SHORT_VALUE_BYTES) {
    for (let at = from, lead = needle[0]; at <= to - needle.length; at++) {
      if (bytes[at] === lead && hasBytesAt(bytes, at, needle)) return true;
    }
    return false;
  }
  if (bytes.subarray(from, to).includes(needle)) return true;
  if (to - from < LONG_VALUE_BYTES) return false;
  let seen = Buffer.alloc(0);
  for (const piece of scope.stringValuePieces(id)) {
    seen = Buffer.concat([seen.subarray(Math.max(0, seen.length - needle.length)), piece]);
    if (seen.includes(needle)) return true;
  }
  return false;
}
