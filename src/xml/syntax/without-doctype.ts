import { TextWindow } from '../bytes/text-window.js';
import { hasAt, INCOMPLETE, mayBecome, skipSpace } from '../characters.js';
import { Fault } from '../fault.js';
import { DOCTYPE_OPENER, skipDoctype } from './doctype.js';
import { COMMENT, INSTRUCTION, skipToCloser } from './sections.js';

/**
 * Yields a document's bytes without its DOCTYPE. Each piece is valid until the next. A DOCTYPE whose end cannot be
 * found is left in.
 */
export function* withoutDoctype(pieces: Iterable<Uint8Array>): Generator<Uint8Array> {
  const prolog = new TextWindow();
  let isInProlog = true;
  let retryLength = 0;
  for (const piece of pieces) {
    if (!isInProlog) {
      yield piece;
      continue;
    }
    prolog.append(piece);
    if (prolog.end < retryLength) continue;
    isInProlog = yield* takeProlog(prolog);
    retryLength = 2 * prolog.end;
  }
  if (isInProlog && (yield* takeProlog(prolog))) yield prolog.bytes.subarray(0, prolog.end);
}

/** Yields what it can of the window. Returns true if a DOCTYPE may still begin in the rest. */
function* takeProlog(window: TextWindow): Generator<Uint8Array, boolean> {
  const { bytes, end } = window;
  for (let at = 0, next = 0; ; at = next) {
    at = skipSpace(bytes, at);
    const section = [COMMENT, INSTRUCTION].find(({ opener }) => hasAt(bytes, at, opener));
    next = section ? skipToCloser(bytes, at + section.opener.length, section) : doctypeEnd(bytes, at, end);
    if (section && next !== INCOMPLETE) continue;
    yield bytes.subarray(0, at);
    if (next === INCOMPLETE) window.release(at);
    else yield bytes.subarray(next, end);
    return next === INCOMPLETE;
  }
}

/** Returns the index past the DOCTYPE at `at`, or INCOMPLETE, or `at` if there is none. */
function doctypeEnd(bytes: Buffer, at: number, end: number): number {
  if ([DOCTYPE_OPENER, COMMENT.opener].some((opener) => mayBecome(bytes, at, end, opener))) return INCOMPLETE;
  try {
    return hasAt(bytes, at, DOCTYPE_OPENER) ? skipDoctype(bytes, at, end, true) : at;
  } catch (error) {
    if (error instanceof Fault) return at;
    throw error;
  }
}
