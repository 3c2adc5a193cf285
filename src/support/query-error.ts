import { type ErrorCode, XmlTapeError } from './errors.js';

/** Where a piece of the query starts and ends, in UTF-16 code units, for carets and hints. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** At most `WINDOW` characters of a long line are shown, normally with `LEAD` of them before the caret. */
const WINDOW = 100;
const LEAD = 60;

const INDENT = '  ';
const ELLIPSIS = '...';

const ZERO_WIDTH = /[\p{Mn}\p{Me}\p{Cf}]/u;
const DOUBLE_WIDTH =
  /[\p{sc=Han}\p{sc=Hangul}\p{Emoji_Presentation}\u3000-\u30ff\uff01-\uff60\uffe0-\uffe6]/u;

/** Makes an error of three lines: `message`, the query's line that holds `at`, and carets under `at`. */
export function queryError(code: ErrorCode, query: string, at: Span, message: string): XmlTapeError {
  const lineStart = query.slice(0, at.start).lastIndexOf('\n') + 1;
  const lineBreak = query.indexOf('\n', at.start);
  const lineEnd = lineBreak < 0 ? query.length : lineBreak;

  const latestStart = Math.min(at.start - LEAD, lineEnd - WINDOW);
  const from = characterStart(query, Math.max(lineStart, latestStart));
  const to = characterStart(query, Math.min(lineEnd, from + WINDOW));

  const before = (from > lineStart ? ELLIPSIS : '') + printable(query.slice(from, at.start));
  const rest = printable(query.slice(at.start, to)) + (to < lineEnd ? ELLIPSIS : '');
  const marked = printable(query.slice(at.start, Math.min(at.end, to)));
  const line = (INDENT + before + rest).trimEnd();
  const carets = INDENT + ' '.repeat(columns(before)) + '^'.repeat(Math.max(1, columns(marked)));
  return new XmlTapeError(code, `${message}\n${line}\n${carets}`);
}

/** Steps back from the middle of a surrogate pair. */
function characterStart(text: string, at: number): number {
  return (text.codePointAt(at - 1) ?? 0) > 0xffff ? at - 1 : at;
}

/** Replaces tabs and other control characters, which would misalign the text and its carets. */
function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, ' ');
}

/** Returns the number of terminal columns that a text occupies. */
function columns(text: string): number {
  let width = 0;
  for (const character of text) {
    if (!ZERO_WIDTH.test(character)) width += DOUBLE_WIDTH.test(character) ? 2 : 1;
  }
  return width;
}
