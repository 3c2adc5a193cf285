import { QUOTE_MARK, SPACES } from '../syntax/patterns.js';
import { readAttlistDeclaration } from './attlist-declaration.js';
import type { Cursor, Frame } from './cursor.js';
import { readElementDeclaration } from './element-declaration.js';
import { readEntityDeclaration } from './entity-declaration.js';
import { type Tokens, UNREAD_ENTITY } from './tokens.js';

const DECLARATIONS: [opener: string, read: (tokens: Tokens) => void][] = [
  ['<!ELEMENT', readElementDeclaration],
  ['<!ATTLIST', readAttlistDeclaration],
  ['<!ENTITY', readEntityDeclaration],
  ['<!NOTATION', readNotationDeclaration],
];

/** Reads declarations to the end of the current text, or to the `]` that ends the internal subset. */
export function readSubset(tokens: Tokens): void {
  const { cursor } = tokens;
  const subset = cursor.frame;
  for (;;) {
    cursor.match(SPACES);
    if (cursor.frames.length === 1 && cursor.sees(']')) return;
    if (cursor.isAtEnd) {
      if (cursor.frame.openSections > 0) cursor.fail('a conditional section is not closed with ]]>');
      if (cursor.frame === subset) return;
      cursor.leave();
    } else if (cursor.sees('%')) tokens.reading.enterReference(true);
    else if (cursor.take('<!--')) readComment(cursor);
    else if (cursor.take('<?')) readInstruction(tokens);
    else if (cursor.sees('<![')) openSection(tokens);
    else if (wholeFrame(cursor).openSections > 0 && cursor.take(']]>')) wholeFrame(cursor).openSections--;
    else readDeclaration(tokens);
  }
}

function wholeFrame(cursor: Cursor): Frame {
  return cursor.frames.findLast((frame) => frame.isWhole) as Frame;
}

function readDeclaration(tokens: Tokens): void {
  const cursor: Cursor = tokens.cursor;
  const read = DECLARATIONS.find(([opener]) => cursor.take(opener))?.[1];
  if (read === undefined) cursor.fail('expected a declaration');
  try {
    read(tokens);
  } catch (error) {
    if (error !== UNREAD_ENTITY) throw error;
    skipPast(cursor, '>');
  }
}

function readNotationDeclaration(tokens: Tokens): void {
  tokens.space();
  tokens.plainName('the name of a notation');
  tokens.space();
  tokens.externalId('SYSTEM or PUBLIC', true);
  tokens.close('NOTATION');
}

function readComment(cursor: Cursor): void {
  cursor.until('--', 'a comment');
  if (!cursor.take('>')) cursor.fail('a comment cannot hold "--"');
}

function readInstruction(tokens: Tokens): void {
  const { cursor } = tokens;
  const { at } = cursor;
  if (tokens.plainName('the name of a processing instruction').toLowerCase() === 'xml') {
    cursor.fail('an XML declaration must be the very first thing in its file', at);
  }
  if (cursor.take('?>')) return;
  tokens.expect(SPACES, 'a space or "?>" after the name of a processing instruction');
  cursor.until('?>', 'a processing instruction');
}

function openSection(tokens: Tokens): void {
  const { cursor } = tokens;
  if (cursor.path === undefined) cursor.fail('the internal subset cannot hold a conditional section');
  cursor.take('<![');
  if (readSectionKeyword(tokens) === 'INCLUDE') wholeFrame(cursor).openSections++;
  else skipIgnoredSection(cursor);
}

/**
 * Reads a conditional section's keyword and `[`. A keyword in an entity that was not read counts as IGNORE.
 */
function readSectionKeyword(tokens: Tokens): string {
  try {
    tokens.skipSpace();
    const keyword = tokens.expect(/INCLUDE|IGNORE/y, 'INCLUDE or IGNORE');
    tokens.skipSpace();
    tokens.expect(/\[/y, `"[" after ${keyword}`);
    return keyword;
  } catch (error) {
    if (error !== UNREAD_ENTITY) throw error;
    skipPast(tokens.cursor, '[');
    return 'IGNORE';
  }
}

function skipIgnoredSection(cursor: Cursor): void {
  for (let depth = 1; depth > 0; ) {
    if (cursor.isAtEnd) leaveFrame(cursor, 'a conditional section is not closed with ]]>');
    else if (cursor.take('<![')) depth++;
    else if (cursor.take(']]>')) depth--;
    else cursor.match(/[^<\]]+|[<\]]/y);
  }
}

/** Skips markup whose grammar cannot be checked, minding only its quotes. */
function skipPast(cursor: Cursor, closer: '>' | '['): void {
  while (!cursor.take(closer)) {
    const quote = cursor.match(QUOTE_MARK);
    if (quote !== undefined) cursor.until(quote, 'a value');
    else if (cursor.isAtEnd) leaveFrame(cursor, `expected "${closer}"`);
    else cursor.match(/[^>["']+|[>[]/y);
  }
}

/** Leaves a text that ends inside markup. That is an error unless the text also began inside markup. */
function leaveFrame(cursor: Cursor, problem: string): void {
  if (cursor.frame.isWhole) cursor.fail(problem);
  cursor.leave();
}
