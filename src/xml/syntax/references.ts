import { HASH, hasAt, INCOMPLETE, isIllegalControl, SEMICOLON, skipName } from '../characters.js';
import { Fault, RepairableFault } from '../fault.js';
import { MAX_NAME_BYTES, tooLong } from '../limits.js';

const AMP = Buffer.from('&amp;');
const APOS = Buffer.from('&apos;');
const GT = Buffer.from('&gt;');
const LT = Buffer.from('&lt;');
const QUOT = Buffer.from('&quot;');
const LETTER_X = 0x78;
const MAX_CODE_POINT = 0x10ffff;

/** Returned in place of an index for an `&` that begins no reference. */
export const BARE = -2;

/**
 * The index past the reference whose `&` is at `at`, or INCOMPLETE, or BARE. The number in a character
 * reference is not checked.
 */
export function referenceEnd(bytes: Buffer, at: number, end: number): number {
  const isNumeric = bytes[at + 1] === HASH;
  const nameStart = at + (isNumeric ? 2 : 1);
  const nameEnd = skipName(bytes, nameStart);
  if (nameEnd === end) return INCOMPLETE;
  if (nameEnd === nameStart || bytes[nameEnd] !== SEMICOLON) return BARE;
  if (nameEnd - nameStart > MAX_NAME_BYTES) throw tooLong(at, 'this reference', MAX_NAME_BYTES);
  return nameEnd + 1;
}

/** Works like `referenceEnd`, but a bare `&` is a fault, and so is a reference to a forbidden character. */
export function skipReference(bytes: Buffer, at: number, end: number): number {
  const next = referenceEnd(bytes, at, end);
  if (next === BARE)
    throw new RepairableFault(at, 'this "&" does not begin a reference; write "&amp;" for an ampersand');
  if (next !== INCOMPLETE && bytes[at + 1] === HASH) checkNumber(bytes, at, next);
  return next;
}

function checkNumber(bytes: Buffer, at: number, end: number): void {
  const code = referencedCode(bytes, at, end);
  if (code >= 0 && !isIllegalControl(code) && !isSurrogate(code) && code !== 0xfffe && code !== 0xffff)
    return;
  const problem = 'this character reference is not the number of a character that XML allows';
  throw new (code >= 0 ? RepairableFault : Fault)(end - 1, problem);
}

export function isSurrogate(code: number): boolean {
  return code >= 0xd800 && code <= 0xdfff;
}

/** Returns the code point of the character reference at `bytes[at..end)`, or -1 if it spells none. */
export function referencedCode(bytes: Buffer, at: number, end: number): number {
  const from = at + '&#'.length;
  return bytes[from] === LETTER_X
    ? numberAt(bytes, from + 1, end - 1, 16)
    : numberAt(bytes, from, end - 1, 10);
}

/** Returns the code point that the digits spell, or -1 if they spell none. */
function numberAt(bytes: Buffer, from: number, to: number, radix: number): number {
  let code = from === to ? -1 : 0;
  for (let at = from; at < to; at++) {
    const byte = bytes[at];
    const digit = byte <= 0x39 ? byte - 0x30 : byte >= 0x41 ? (byte | 0x20) - 0x61 + 10 : -1;
    code = code * radix + digit;
    if (digit < 0 || digit >= radix || code > MAX_CODE_POINT) return -1;
  }
  return code;
}

/** Whether the whole reference at `at` needs a DTD: it is to neither a character nor a predefined entity. */
export function isEntityReference(bytes: Buffer, at: number): boolean {
  const first = bytes[at + 1];
  if (first === HASH) return false;
  if (first === LT[1]) return !hasAt(bytes, at, LT);
  if (first === GT[1]) return !hasAt(bytes, at, GT);
  if (first === QUOT[1]) return !hasAt(bytes, at, QUOT);
  return !hasAt(bytes, at, AMP) && !hasAt(bytes, at, APOS);
}
