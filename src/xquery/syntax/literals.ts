/** Reads numbers, strings and the references inside text. */

import type { Span } from '../../support/query-error.js';
import { parseDecimal } from '../../xsd/decimal.js';
import { collapseSpace } from '../atomic/lexical.js';
import { type Atomic, decimal } from '../model/items.js';
import type { Cursor } from './cursor.js';
import { codePointName, shorten } from './slips.js';

const ENTITIES: Readonly<Record<string, string>> = { lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" };
const REFERENCE = /&(?:lt|gt|amp|quot|apos|#\d+|#x[\da-fA-F]+);/y;
const NOT_XML_CHARACTER = /[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u;

export function checkCharacters(cursor: Cursor): void {
  const found = NOT_XML_CHARACTER.exec(cursor.query);
  if (!found) return;
  const at = { start: found.index, end: found.index + 1 };
  throw cursor.syntaxError(at, `a query cannot hold the character ${codePointName(found[0])}`);
}

/** Line ends are normalised in each piece of text, and not in the whole query, so that spans stay true. */
export function normalizeLineEnds(text: string): string {
  return text.replace(/\r\n?/g, '\n');
}

export function readNumber(cursor: Cursor): Atomic {
  const { text, end } = cursor.advance();
  const next = cursor.token;
  const isJoined =
    next.start === end && next.text[0] !== '*' && (next.kind !== 'symbol' || next.text[0] === '.');
  if (isJoined && next.kind !== 'end') throw cursor.unexpected('a space or an operator after the number');
  if (/[eE]/.test(text)) return Number(text);
  return text.includes('.') ? decimal(parseDecimal(text)) : BigInt(text);
}

export function readString(cursor: Cursor): string {
  if (!cursor.isString()) throw cursor.unexpected('a string in quotes');
  const opening = cursor.token;
  const quote = opening.text;
  const plain = quote === '"' ? /[^"&]*/y : /[^'&]*/y;
  let value = '';
  cursor.offset = opening.end;
  for (;;) {
    value += normalizeLineEnds(cursor.readText(plain));
    if (cursor.acceptText(quote + quote)) value += quote;
    else if (cursor.acceptText(quote)) break;
    else if (cursor.offset < cursor.query.length) value += readReference(cursor);
    else throw cursor.syntaxError(opening, 'this string is not closed', `End it with ${quote}.`);
  }
  cursor.leaveText();
  return value;
}

export function readUri(cursor: Cursor): string {
  return collapseSpace(readString(cursor));
}

/** Reads the entity or character reference at the cursor's offset. */
export function readReference(cursor: Cursor): string {
  const start = cursor.offset;
  const reference = cursor.readText(REFERENCE);
  if (reference === '') throw badReference(cursor, { start, end: start + 1 });
  if (reference[1] !== '#') return ENTITIES[reference.slice(1, -1)];
  const code = Number(`0${reference.slice(2, -1)}`);
  if (code <= 0x10ffff && !NOT_XML_CHARACTER.test(String.fromCodePoint(code)))
    return String.fromCodePoint(code);
  cursor.report('XQST0090', { start, end: cursor.offset }, `${shorten(reference)} is not a character of XML`);
  return '';
}

function badReference(cursor: Cursor, at: Span): unknown {
  const entity = cursor.readText(/&\w+;/y);
  if (entity === '')
    return cursor.syntaxError(at, 'this "&" does not start a reference', 'Write &amp; for an ampersand.');
  return cursor.syntaxError(
    { start: at.start, end: cursor.offset },
    `the entity ${shorten(entity)} is not defined`,
    'XQuery has &lt; &gt; &amp; &quot; and &apos;. Write any other character itself, or by number, as in &#160;.',
  );
}

/** Gives the URI of the name `Q{uri}local` that starts at `start`. */
export function bracedUriAt(cursor: Cursor, start: number): string {
  const resume = cursor.offset;
  cursor.offset = start + 'Q{'.length;
  let uri = cursor.readText(/[^&}]*/y);
  while (!cursor.acceptText('}')) uri += readReference(cursor) + cursor.readText(/[^&}]*/y);
  cursor.offset = resume;
  return collapseSpace(uri);
}
