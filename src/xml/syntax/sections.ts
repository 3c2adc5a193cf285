import { GREATER_THAN, HYPHEN, INCOMPLETE, QUESTION_MARK, skipSpace } from '../characters.js';
import { Fault } from '../fault.js';
import { skipBoundedName } from '../limits.js';
import { checkCharacters } from './legal-characters.js';

/** Markup whose content is free text up to a closing delimiter. */
export interface Section {
  readonly description: string;
  readonly opener: Buffer;
  readonly closer: Buffer;
}

function section(description: string, opener: string, closer: string): Section {
  return { description, opener: Buffer.from(opener), closer: Buffer.from(closer) };
}

export const COMMENT = section('a comment', '<!--', '-->');
export const CDATA = section('a CDATA section', '<![CDATA[', ']]>');
export const INSTRUCTION = section('a processing instruction', '<?', '?>');
export const XML_DECLARATION = section('the XML declaration', '<?xml', '?>');

export const CDATA_CLOSER_IN_TEXT = 'text cannot hold "]]>"; write "]]&gt;"';

/** The index past the section's closer, or INCOMPLETE. */
export function skipToCloser(bytes: Buffer, from: number, { closer }: Section): number {
  const found = bytes.indexOf(closer, from);
  return found < 0 ? INCOMPLETE : found + closer.length;
}

/** Throws if `bytes[from..to)`, which lies in a comment and may include its closer, holds a stray `--`. */
export function checkDashes(bytes: Buffer, from: number, to: number): void {
  for (let at = from + 2; at < to; at++) {
    if (bytes[at - 1] !== HYPHEN || bytes[at - 2] !== HYPHEN || bytes[at] === GREATER_THAN) continue;
    checkCharacters(bytes, from, at + 1);
    throw new Fault(at, 'a comment cannot hold "--"');
  }
}

/**
 * Returns the index where a closer that `end` cuts off could begin. A closer is a repeated byte, then `>`.
 */
export function partialCloserStart(bytes: Buffer, from: number, end: number, { closer }: Section): number {
  const earliest = Math.max(from, end - closer.length + 1);
  let at = end;
  while (at > earliest && bytes[at - 1] === closer[0]) at--;
  return at;
}

/**
 * The index past the target of the processing instruction at `start`, or INCOMPLETE. The caller checks
 * the target's characters.
 */
export function skipTarget(bytes: Buffer, start: number, end: number): number {
  const from = start + INSTRUCTION.opener.length;
  const to = skipBoundedName(bytes, from);
  if (to === end || (bytes[to] === QUESTION_MARK && to + 1 === end)) return INCOMPLETE;
  if (to === from) throw new Fault(from, 'expected the name of a processing instruction after "<?"');
  if (bytes.subarray(from, to).includes(':')) {
    throw new Fault(from, 'the name of a processing instruction cannot hold a colon');
  }
  const closes = bytes[to] === QUESTION_MARK && bytes[to + 1] === GREATER_THAN;
  if (!closes && skipSpace(bytes, to) === to) {
    throw new Fault(to, 'expected a space or "?>" after the name of a processing instruction');
  }
  return to;
}
