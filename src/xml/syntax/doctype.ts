// Finds the end of a document type declaration. The declarations inside are delimited, and dtd/ reads them.

import {
  APOSTROPHE,
  CLOSE_BRACKET,
  GREATER_THAN,
  hasAt,
  INCOMPLETE,
  isIllegalControl,
  LESS_THAN,
  mayBecome,
  OPEN_BRACKET,
  PERCENT,
  QUOTE,
  SEMICOLON,
  skipName,
  skipSpace,
} from '../characters.js';
import { brokenMarkup, Fault, firstMismatch, NO_DTD_ADVICE } from '../fault.js';
import { checkCharacters } from './legal-characters.js';
import {
  CDATA,
  COMMENT,
  checkDashes,
  INSTRUCTION,
  skipTarget,
  skipToCloser,
  XML_DECLARATION,
} from './sections.js';

export const DOCTYPE_OPENER = Buffer.from('<!DOCTYPE');
/** The openers that begin with `<!` and may occur outside the DOCTYPE. */
export const BANG_OPENERS = [COMMENT.opener, CDATA.opener, DOCTYPE_OPENER];

const DECLARATION_OPENERS = ['<!ELEMENT', '<!ATTLIST', '<!ENTITY', '<!NOTATION'].map((text) =>
  Buffer.from(text),
);
const SUBSET_OPENERS = [...DECLARATION_OPENERS, COMMENT.opener];

const SPACE = '[ \\t\\r\\n]';
const LITERAL = `(?:"[^"]*"|'[^']*')`;
const EXTERNAL_ID = `(?:SYSTEM|PUBLIC${SPACE}+${LITERAL})${SPACE}+${LITERAL}`;
/** Matches the text between the DOCTYPE keyword and the internal subset, read as Latin-1. */
const HEADER = new RegExp(
  `^${SPACE}+[:A-Z_a-z\\x80-\\xff][-.:\\w\\x80-\\xff]*(?:${SPACE}+${EXTERNAL_ID})?${SPACE}*$`,
);

/** Whether the markup at `at` is a declaration, a DOCTYPE or a start tag. */
export function beginsDocument(bytes: Buffer, at: number): boolean {
  return (
    [XML_DECLARATION.opener, DOCTYPE_OPENER].some((opener) => hasAt(bytes, at, opener)) ||
    skipName(bytes, at + 1) > at + 1
  );
}

/** The index past the DOCTYPE at `start`, or INCOMPLETE. `isLenient` lets its internal subset be malformed. */
export function skipDoctype(bytes: Buffer, start: number, end: number, isLenient: boolean): number {
  try {
    return doctypeEnd(bytes, start, end, isLenient);
  } catch (error) {
    // A forbidden character inside a closer shows only later, as some other fault.
    if (error instanceof Fault) checkCharacters(bytes, start, error.at);
    throw error;
  }
}

function doctypeEnd(bytes: Buffer, start: number, end: number, isLenient: boolean): number {
  const headerStart = start + DOCTYPE_OPENER.length;
  let at = nextDelimiter(bytes, headerStart, end);
  if (at === INCOMPLETE) return INCOMPLETE;
  if (!HEADER.test(bytes.toString('latin1', headerStart, at))) {
    const problem = 'a DOCTYPE takes a name, and then perhaps SYSTEM "file" or PUBLIC "id" "file"';
    throw brokenMarkup(start, problem, bytes.subarray(headerStart, at).find(isIllegalControl));
  }
  if (bytes[at] === OPEN_BRACKET) {
    at = skipInternalSubset(bytes, at + 1, end, isLenient);
    if (at === INCOMPLETE) return INCOMPLETE;
    at = skipSpace(bytes, at);
    if (at === end) return INCOMPLETE;
  }
  if (bytes[at] !== GREATER_THAN) throw new Fault(at, 'expected ">" to end the DOCTYPE');
  return at + 1;
}

/** The index of the next angle or square bracket outside quotes, or INCOMPLETE. */
function nextDelimiter(bytes: Buffer, from: number, end: number): number {
  for (let at = from; at < end; at++) {
    const byte = bytes[at];
    if (byte === LESS_THAN || byte === GREATER_THAN || byte === OPEN_BRACKET || byte === CLOSE_BRACKET) {
      return at;
    }
    if (byte === QUOTE || byte === APOSTROPHE) {
      at = bytes.indexOf(byte, at + 1);
      if (at < 0) break;
    }
  }
  return INCOMPLETE;
}

function skipInternalSubset(bytes: Buffer, from: number, end: number, isLenient: boolean): number {
  let at = from;
  try {
    while (at !== INCOMPLETE) {
      at = skipSpace(bytes, at);
      if (bytes[at] === CLOSE_BRACKET) return isLenient ? guessSubsetEnd(bytes, at, end) : at + 1;
      const next = skipSubsetItem(bytes, at, end);
      // A comment with a broken closer would otherwise take in the rest of the document.
      if (!isLenient && hasAt(bytes, at, COMMENT.opener))
        checkDashes(bytes, at + COMMENT.opener.length, next === INCOMPLETE ? end : next);
      at = next;
    }
    return INCOMPLETE;
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    if (isLenient) return guessSubsetEnd(bytes, at, end);
    error.message += NO_DTD_ADVICE;
    throw error;
  }
}

/**
 * Finds the end of a malformed subset, ignoring quotes. It is the first `]>` that closes no conditional
 * section.
 */
function guessSubsetEnd(bytes: Buffer, from: number, end: number): number {
  for (let at = from; at < end; at++) {
    if (bytes[at] !== CLOSE_BRACKET || bytes[at - 1] === CLOSE_BRACKET) continue;
    if (bytes[skipSpace(bytes, at + 1)] === GREATER_THAN) return at + 1;
  }
  return INCOMPLETE;
}

function skipSubsetItem(bytes: Buffer, at: number, end: number): number {
  if (hasAt(bytes, at, COMMENT.opener)) return skipToCloser(bytes, at + COMMENT.opener.length, COMMENT);
  if (hasAt(bytes, at, INSTRUCTION.opener)) {
    const targetEnd = skipTarget(bytes, at, end);
    return targetEnd === INCOMPLETE ? INCOMPLETE : skipToCloser(bytes, targetEnd, INSTRUCTION);
  }
  if (DECLARATION_OPENERS.some((opener) => hasAt(bytes, at, opener))) {
    const last = nextDelimiter(bytes, at + 1, end);
    if (last === INCOMPLETE) return INCOMPLETE;
    if (bytes[last] !== GREATER_THAN)
      throw new Fault(last, 'expected ">" to end a declaration in the DOCTYPE');
    return last + 1;
  }
  if (bytes[at] === PERCENT) {
    const nameEnd = skipName(bytes, at + 1);
    if (nameEnd === end) return INCOMPLETE;
    if (nameEnd > at + 1 && bytes[nameEnd] === SEMICOLON) return nameEnd + 1;
  }
  if (SUBSET_OPENERS.some((opener) => mayBecome(bytes, at, end, opener))) return INCOMPLETE;
  throw brokenMarkup(
    at,
    'expected a declaration or the closing "]" in the DOCTYPE',
    firstMismatch(bytes, at, SUBSET_OPENERS),
  );
}
