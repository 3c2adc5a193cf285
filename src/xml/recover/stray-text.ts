// Finds the end of text that lies before or after the root element.

import {
  GREATER_THAN,
  hasAt,
  LESS_THAN,
  LINE_FEED,
  mayBecome,
  SLASH,
  skipName,
  skipSpace,
} from '../characters.js';
import { MAX_NAME_BYTES } from '../limits.js';
import { DOCTYPE_OPENER } from '../syntax/doctype.js';
import { NAME } from '../syntax/patterns.js';
import { COMMENT, XML_DECLARATION } from '../syntax/sections.js';

/** Text that comes before any record is judged by this much of what follows it. */
export const TRIAL_BYTES: number = 2 ** 16;
/** `looksLikeJson` examines this many bytes. */
export const JSON_OPENING_BYTES = 64;
const PROLOG_OPENERS = [XML_DECLARATION.opener, DOCTYPE_OPENER];
const OPENERS = [...PROLOG_OPENERS, COMMENT.opener];

/** JSON is not taken for a banner, because the markup in one of its strings would become the document. */
export function looksLikeJson(bytes: Buffer, at: number, end: number): boolean {
  const opening = bytes.toString('latin1', at, Math.min(end, at + JSON_OPENING_BYTES));
  return /^(?:\{\s*["}]|\[\s*(?:[{["]|-?[\d.]+\s*,))/.test(opening);
}

/** Whether the `<` at `at` begins a declaration, a DOCTYPE, a comment or a start tag. It is undefined if more text must tell. */
export function beginsXml(bytes: Buffer, at: number, end: number): boolean | undefined {
  if (OPENERS.some((opener) => hasAt(bytes, at, opener))) return true;
  if (OPENERS.some((opener) => mayBecome(bytes, at, end, opener))) return undefined;
  const nameEnd = skipName(bytes, at + 1);
  if (nameEnd - at > MAX_NAME_BYTES) return false;
  const last = bytes[nameEnd] === SLASH ? nameEnd + 1 : nameEnd;
  if (last >= end) return undefined;
  NAME.lastIndex = 0;
  if (!NAME.test(bytes.toString('utf8', at + 1, nameEnd))) return false;
  return bytes[last] === GREATER_THAN || skipSpace(bytes, nameEnd) > nameEnd;
}

/** Whether the tag at `at` is a word in a line of a banner, as in "usage: dump <file>", and a prolog comes next. */
function isWordOfBanner(bytes: Buffer, at: number, end: number): boolean | undefined {
  if (bytes[at - 1] === LINE_FEED || skipName(bytes, at + 1) === at + 1) return false;
  const limit = at + MAX_NAME_BYTES;
  const next = bytes.subarray(0, Math.min(end, limit)).indexOf(LESS_THAN, at + 1);
  if (next < 0) return end < limit ? undefined : false;
  if (PROLOG_OPENERS.some((opener) => mayBecome(bytes, next, end, opener))) return undefined;
  return PROLOG_OPENERS.some((opener) => hasAt(bytes, next, opener));
}

/** Whether a start tag begins soon after `at`. If none does, a root has no records to save. */
export function startTagFollows(bytes: Buffer, at: number, end: number): boolean {
  return /<[:A-Z_a-z\x80-\xff]/.test(bytes.toString('latin1', at, Math.min(end, at + TRIAL_BYTES)));
}

export interface StrayText {
  /** The index up to which the text is stray. */
  end: number;
  /** False if the stray text may go on. */
  isComplete: boolean;
}

/** Skips stray text from `from` on. `isLast` is true if no text follows `end`. */
export function skipStrayText(
  bytes: Buffer,
  from: number,
  end: number,
  isLast: boolean,
  isBeforeRoot: boolean,
): StrayText {
  for (let at = bytes.indexOf(LESS_THAN, from); at >= 0 && at < end; at = bytes.indexOf(LESS_THAN, at + 1)) {
    const isXml = beginsXml(bytes, at, end);
    const isWord = isXml === true && isBeforeRoot && isWordOfBanner(bytes, at, end);
    if (!isLast && (isXml === undefined || isWord === undefined)) return { end: at, isComplete: false };
    if (isXml === true && isWord !== true) return { end: at, isComplete: true };
  }
  return { end, isComplete: isLast };
}
