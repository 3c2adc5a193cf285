// An entity's text has to be well-formed only where it is used, so each use is checked when it first occurs.

import {
  AMPERSAND,
  BANG,
  GREATER_THAN,
  hasAt,
  INCOMPLETE,
  LESS_THAN,
  SLASH,
  skipName,
  skipSpace,
} from '../characters.js';
import { Fault } from '../fault.js';
import { StartTag } from '../start-tag.js';
import { checkName } from '../syntax/legal-characters.js';
import { isEntityReference, skipReference } from '../syntax/references.js';
import { CDATA, CDATA_CLOSER_IN_TEXT, COMMENT, INSTRUCTION, skipToCloser } from '../syntax/sections.js';
import type { Entity } from './entities.js';

const UNBALANCED = 'each element, tag and reference must begin and end inside it';
const MARKUP_OR_RETURN =
  /<!--[\s\S]*?-->|<\?[\s\S]*?\?>|<!\[CDATA\[[\s\S]*?\]\]>|<[^>"']*(?:(?:"[^"]*"|'[^']*')[^>"']*)*>|\r/g;

/**
 * Returns the text to store for a reference in content, followed by a zero byte. A fault is reported at `at`.
 */
export function contentOf(entity: Entity, at: number): Buffer {
  if (entity.content === undefined) {
    const text = entity.bytes.toString();
    check(entity, true, at);
    const stored = text.includes('\r') ? text.replace(MARKUP_OR_RETURN, protectReturns) : text;
    entity.content = Buffer.from(`${stored}\0`);
  }
  return entity.content;
}

export function checkForAttribute(entity: Entity, at: number): void {
  if (entity.fitsAttribute) return;
  if (entity.bytes.includes(LESS_THAN)) {
    throw new Fault(at, `the entity &${entity.name}; holds "<", so it cannot be used in an attribute value`);
  }
  check(entity, false, at);
  entity.fitsAttribute = true;
}

/** Checks that the text consists of whole constructs. The scanner checks the rest as it reads them. */
function check(entity: Entity, isContent: boolean, origin: number): void {
  const end = entity.bytes.length;
  const bytes = Buffer.concat([entity.bytes], end + 1);
  const open: string[] = [];
  try {
    for (let at = 0; at < end; ) {
      if (isContent && hasAt(bytes, at, CDATA.closer)) throw new Fault(at, CDATA_CLOSER_IN_TEXT);
      if (bytes[at] === AMPERSAND) at = skipNamedReference(bytes, at, end);
      else at = bytes[at] === LESS_THAN ? skipMarkup(bytes, at, end, open) : at + 1;
      if (at === INCOMPLETE) throw new Fault(end, UNBALANCED);
    }
    if (open.length > 0) throw new Fault(end, UNBALANCED);
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    throw new Fault(origin, `the entity &${entity.name}; is not well-formed: ${error.message}`, error.code);
  }
}

function skipNamedReference(bytes: Buffer, at: number, end: number): number {
  const next = skipReference(bytes, at, end);
  if (next !== INCOMPLETE && isEntityReference(bytes, at))
    checkName(bytes, at + 1, next - 1, 'an entity name');
  return next;
}

/** Returns the index past the markup at `at`, or INCOMPLETE. `open` has the names of the open elements. */
function skipMarkup(bytes: Buffer, at: number, end: number, open: string[]): number {
  const section = [COMMENT, CDATA, INSTRUCTION].find(({ opener }) => hasAt(bytes, at, opener));
  if (section !== undefined) return skipToCloser(bytes, at + section.opener.length, section);
  if (bytes[at + 1] === BANG) throw new Fault(at, 'this "<!" does not begin a comment or a CDATA section');
  if (bytes[at + 1] === SLASH) {
    const nameEnd = skipName(bytes, at + 2);
    const last = skipSpace(bytes, nameEnd);
    const closes = bytes[last] === GREATER_THAN && open.pop() === bytes.toString('utf8', at + 2, nameEnd);
    return closes ? last + 1 : INCOMPLETE;
  }
  const tag = new StartTag();
  const next = tag.parse(bytes, at, end);
  if (next !== INCOMPLETE && !tag.isEmptyElement) open.push(bytes.toString('utf8', at + 1, tag.nameEnd));
  return next;
}

/**
 * Keeps carriage returns in an entity's text from being read back as line ends, since they came from
 * character references. A comment or a processing instruction cannot escape one, and gets a line feed.
 */
function protectReturns(piece: string): string {
  if (piece === '\r') return '&#13;';
  if (piece.startsWith('<![')) return piece.replaceAll('\r', ']]>&#13;<![CDATA[');
  return piece.replaceAll('\r', /^<[!?]/.test(piece) ? '\n' : ' ');
}
