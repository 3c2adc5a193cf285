/** A page of an XQuery's items, as the command prints them, cut to the size of a response. */

import type { Store } from '../../index.js';
import type { XQueryAnswer } from '../api.js';
import { MAX_ITEM_BYTES } from '../limits.js';
import type { Page } from '../tasks.js';
import { leadingString, splitHint } from './answers.js';
import type { TimeLimit } from './time-limit.js';

/** No XML or JSON text can hold this character, so it marks where each item ends. */
const END = '\0';

/** Yields the start of each item. A query with `output:` options of its own may give one text with no `END`. */
function* itemStarts(pieces: Iterable<string>): Generator<string> {
  let start = '';
  for (const piece of pieces) {
    for (const [index, part] of piece.split(END).entries()) {
      if (index > 0) {
        yield start;
        start = '';
      }
      if (start.length <= MAX_ITEM_BYTES) start += part;
    }
  }
  if (start !== '') yield start;
}

/** The query runs only as far as the first item after the page, so the total is known only on the last page. */
export function answerXQuery(
  store: Store,
  query: string,
  { offset, limit }: Page,
  time: TimeLimit,
): XQueryAnswer {
  const result = store.xquery(query, { limit: offset + limit + 1, ...time.left() });
  const items: XQueryAnswer['items'] = [];
  let seen = 0;
  for (const start of itemStarts(result.serialize({ end: END }))) {
    if (seen++ < offset || items.length === limit) continue;
    const [text, truncated] = leadingString(start, MAX_ITEM_BYTES);
    items.push({ text, truncated });
  }
  const { milliseconds } = time;
  const total = seen > offset + limit ? undefined : seen;
  return { total, offset, limit, items, hint: splitHint(result.hint({ isEmpty: seen === 0 })), milliseconds };
}
