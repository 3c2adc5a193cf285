import { HASH, hasAt, INCOMPLETE, SEMICOLON, skipName } from './characters.js';
import { Fault } from './fault.js';

const PREDEFINED = ['&amp;', '&lt;', '&gt;', '&quot;', '&apos;'].map((text) => Buffer.from(text));

/**
 * The index past the reference whose `&` is at `at`, or INCOMPLETE. The number in a character reference
 * is left to the checker.
 */
export function skipReference(bytes: Buffer, at: number, end: number): number {
  const isNumeric = bytes[at + 1] === HASH;
  const nameStart = at + (isNumeric ? 2 : 1);
  const nameEnd = skipName(bytes, nameStart);
  if (nameEnd === end) return INCOMPLETE;
  if (nameEnd === nameStart || bytes[nameEnd] !== SEMICOLON) {
    throw new Fault(at, 'this "&" does not begin a reference; write "&amp;" for an ampersand');
  }
  return nameEnd + 1;
}

/** Whether the whole reference at `at` needs a DTD: it is to neither a character nor a predefined entity. */
export function isEntityReference(bytes: Buffer, at: number): boolean {
  if (bytes[at + 1] === HASH) return false;
  for (const reference of PREDEFINED) {
    if (hasAt(bytes, at, reference)) return false;
  }
  return true;
}
