// These limits apply to one document. Sizes are UTF-8 bytes as written. dtd/budget.ts limits entities.

import { skipName } from './characters.js';
import { Fault } from './fault.js';

const MIB = 2 ** 20;

/** The longest text node, comment or processing instruction, without its delimiters. */
export const MAX_TEXT_BYTES: number = 256 * MIB;
export const MAX_ATTRIBUTE_VALUE_BYTES: number = 64 * MIB;
/** The longest tag, reference or DOCTYPE. Each of these is held whole in memory. */
export const MAX_MARKUP_BYTES: number = 256 * MIB;
/** The longest namespace URI, or name including its prefix. */
export const MAX_NAME_BYTES = 8000;
/** The most attributes on one element, including namespace declarations. */
export const MAX_ATTRIBUTES = 100_000;
export const MAX_NAMESPACES_IN_SCOPE = 100_000;
/** The most distinct prefixes that one document may declare. */
export const MAX_PREFIXES = 1_000_000;
/** The most text that `recover` buffers, in case the input ends inside a record. */
export const MAX_RECORD_BYTES: number = 32 * MIB;

export function tooLong(at: number, what: string, limit: number): Fault {
  const size = limit < MIB ? `${limit.toLocaleString('en-US')} bytes` : `${limit / MIB} MiB`;
  return new Fault(at, `${what} is longer than the limit of ${size}`, 'LIMIT_EXCEEDED');
}

export function tooMany(at: number, what: string, limit: number): Fault {
  return new Fault(at, `the limit of ${limit.toLocaleString('en-US')} ${what} is exceeded`, 'LIMIT_EXCEEDED');
}

/** Works like `skipName`, but refuses a name that is past the limit, even an unfinished one. */
export function skipBoundedName(bytes: Buffer, from: number): number {
  const to = skipName(bytes, from);
  if (to - from > MAX_NAME_BYTES) throw tooLong(from, 'this name', MAX_NAME_BYTES);
  return to;
}
