/** Words a syntax error, and recognises the slips that people make when they come from other languages. */

import { nearest } from '../../support/spelling.js';
import type { Token } from './tokens.js';

const LONGEST_QUOTE = 40;

const STRAIGHT_QUOTES = `Use straight quotes, " or ', in place of curly ones.`;
const COMMENTS = 'Write a comment as (: ... :).';

/** Maps a token that does not fit where it stands to advice. */
const HINTS: ReadonlyMap<string, string> = new Map([
  ['==', 'Write "=" to compare.'],
  ['&&', 'Write "and".'],
  ['&', 'Write "and" to join conditions, or "||" to join strings.'],
  ['%', 'Write "mod" for a remainder.'],
  ['!', 'Write not(...) for a negation.'],
  ['#', COMMENTS],
  ['\\', 'Steps are joined by "/". To put a quote in a string, write it twice.'],
  [';', 'Only a declaration ends with ";". Join expressions with ",".'],
  ['\u2018', STRAIGHT_QUOTES],
  ['\u2019', STRAIGHT_QUOTES],
  ['\u201c', STRAIGHT_QUOTES],
  ['\u201d', STRAIGHT_QUOTES],
  ['elseif', 'Write "else if".'],
  ['elif', 'Write "else if".'],
  ['desc', 'Write "descending".'],
  ['asc', 'Write "ascending".'],
  ['limit', 'To keep the first ten, write (for ... return ...)[position() <= 10].'],
  ['having', 'Write "where" after "group by".'],
]);

/** Truncates a long text, to keep a message short. */
export function shorten(text: string): string {
  const characters = Array.from(text.slice(0, 2 * LONGEST_QUOTE + 2));
  return characters.length > LONGEST_QUOTE ? `${characters.slice(0, LONGEST_QUOTE).join('')}...` : text;
}

export function codePointName(character: string): string {
  return `U+${(character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0')}`;
}

/** Completes the message "expected ..., but". */
export function describeFound(text: string): string {
  if (text === '') return 'the query ends';
  if (text === '"' || text === "'") return 'found a string';
  if (/^[ \t\r\n]/.test(text)) return 'found a space';
  if (/^[\p{C}\p{Z}]/u.test(text)) return `found the invisible character ${codePointName(text)}`;
  return `found "${shorten(text)}"`;
}

/** Gives advice on the unexpected token `found`. `expected` names the keywords that would fit, in quotes. */
export function hintFor(query: string, previous: Token, found: Token, expected: string): string | undefined {
  const isAdjacent = previous.end === found.start;
  if (HINTS.has(found.text)) return HINTS.get(found.text);
  if (isAdjacent && previous.text === '<' && found.text === '>') return 'Write "!=" for "not equal".';
  if (isAdjacent && previous.text === '/' && found.text === '*') return COMMENTS;
  if (
    /^(return|for|let|where)$/.test(previous.text) &&
    /(^|[\s=(,])\/\s+$/.test(query.slice(0, previous.start))
  )
    return `Write the root as (/), or "${previous.text}" is read as the name of its child.`;
  if (isAdjacent && /\\["']$/.test(query.slice(previous.end - 2, previous.end)))
    return 'A backslash escapes nothing. To put a quote in a string, write it twice.';
  if (found.kind === 'name') {
    if (/^(AND|OR)$/.test(found.text)) return `Write "${found.text.toLowerCase()}" in lower case.`;
    const keywords = Array.from(expected.matchAll(/"([a-z-]+)"/g), (match) => match[1]);
    const meant = found.text.length > 1 && nearest(found.text, keywords);
    if (meant) return `Did you mean "${meant}"?`;
  }
  if (found.text === '$' && previous.kind === 'name') {
    const meant = nearest(previous.text, ['for', 'let', 'some', 'every']);
    if (meant && meant !== previous.text) return `Did you mean "${meant}" for "${shorten(previous.text)}"?`;
  }
  if (/^(for|let|some|every)$/.test(previous.text)) {
    if (found.text === '$') return `Put the "${previous.text}" expression in parentheses.`;
    return 'A variable starts with "$". Inside double quotes a shell replaces it, so put the query in single quotes.';
  }
  return undefined;
}
