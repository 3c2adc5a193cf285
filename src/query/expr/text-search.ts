/** Searches of a node's string-value as bytes, which read no more of it than they must. */

import type { Scope } from './scope.js';
import { hasBytesAt } from './value-test.js';

const SHORT_VALUE_BYTES = 96;
const LONG_VALUE_BYTES = 1 << 16;

export function valueStartsWith(scope: Scope, id: number, part: Buffer): boolean {
  const { bytes, from, to } = scope.stringValue(id, part.length);
  return to - from >= part.length && hasBytesAt(bytes, from, part);
}

export function valueEndsWith(scope: Scope, id: number, part: Buffer): boolean {
  const { bytes, from, to } = scope.stringValue(id);
  return to - from >= part.length && hasBytesAt(bytes, to - part.length, part);
}

export function valueContains(scope: Scope, id: number, part: Buffer): boolean {
  if (scope.surelyLacks(id, part)) return false;
  const { bytes, from, to } = scope.stringValue(id, LONG_VALUE_BYTES);
  if (to - from <= SHORT_VALUE_BYTES) {
    for (let at = from, lead = part[0]; at <= to - part.length; at++) {
      if (bytes[at] === lead && hasBytesAt(bytes, at, part)) return true;
    }
    return false;
  }
  if (bytes.subarray(from, to).includes(part)) return true;
  if (to - from < LONG_VALUE_BYTES) return false;
  let seen = Buffer.alloc(0);
  for (const piece of scope.stringValuePieces(id)) {
    seen = Buffer.concat([seen.subarray(Math.max(0, seen.length - part.length)), piece]);
    if (seen.includes(part)) return true;
  }
  return false;
}
