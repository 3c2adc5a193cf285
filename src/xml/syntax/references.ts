import { HASH, hasAt, INCOMPLETE, isIllegalControl, SEMICOLON, skipName } from '../characters.js';
import { RepairableFault } from '../fault.js';
import { MAX_NAME_BYTES, tooLong } from '../limits.js';

const PREDEFINED = ['&amp;', '&lt;', '&gt;', '&quot;', '&apos;'].map((text) => Buffer.from(text));

/** Returned in place of an index for an `&` that begins no reference. */
export const BARE = -2;

/**
 * The index past the reference whose `&` is at `at`, or INCOMPLETE, or BARE. The number in a character
 * reference is left to the checker.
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

/** Works like `referenceEnd`, but a bare `&` is a fault. */
export function skipReference(bytes: Buffer, at: number, end: number): number {
  const next = referenceEnd(bytes, at, end);
  if (next !== BARE) return next;
  throw new RepairableFault(at, 'this "&" does not begin a reference; write "&amp;" for an ampersand');
}

/** Whether the text between a reference's `&` and `;` is the number of an illegal control character. */
export function isControlReference(body: string): boolean {
  return /^#(?:\d+|x[\da-fA-F]+)$/.test(body) && isIllegalControl(Number(`0${body.slice(1)}`));
}

/** Whether the whole reference at `at` needs a DTD: it is to neither a character nor a predefined entity. */
export function isEntityReference(bytes: Buffer, at: number): boolean {
  if (bytes[at + 1] === HASH) return false;
  for (const reference of PREDEFINED) {
    if (hasAt(bytes, at, reference)) return false;
  }
  return true;
}
