/** A query's result, a search's hits and a node's subtree, cut to the size of a response. */

import type { Matches, Store, XmlNode } from '../../index.js';
import { formatNumber } from '../../xpath/number.js';
import type { Excerpt, Hint, NodeAnswer, PageOfMatches, QueryAnswer, Scalar, SearchAnswer } from '../api.js';
import { MAX_ANCESTORS, MAX_MATCH_BYTES, MAX_SCALAR_BYTES, MAX_SUBTREE_BYTES } from '../limits.js';
import type { Page } from '../tasks.js';
import type { TimeLimit } from './time-limit.js';

/** What `Store.hint` puts between the reason and the corrected query. */
const HINT_SEPARATOR = '. Try:\n  ';

/** Decodes at most `maxBytes` from the pieces, leaving out a character that the cut would split. */
function leadingText(pieces: Iterable<Uint8Array>, maxBytes: number): [text: string, truncated: boolean] {
  const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
  let text = '';
  let room = maxBytes;
  for (const piece of pieces) {
    text += decoder.decode(piece.subarray(0, room), { stream: true });
    room -= piece.length;
    if (room < 0) return [text, true];
  }
  return [text, false];
}

export function leadingString(text: string, maxBytes: number): [text: string, truncated: boolean] {
  // A character takes at least a byte, so one more than the limit is enough to show a cut.
  return leadingText([Buffer.from(text.slice(0, maxBytes + 1))], maxBytes);
}

function excerptOf(node: XmlNode, maxBytes: number): Excerpt {
  const { id, document, kind, name } = node;
  const [xml, truncated] = leadingText(node.bytes(), maxBytes);
  return { id, document, kind, name, xml, truncated };
}

function scalarOf(result: string | number | boolean): Scalar {
  const whole = typeof result === 'number' ? formatNumber(result) : String(result);
  const [value, truncated] = leadingString(whole, MAX_SCALAR_BYTES);
  return { type: typeof result as Scalar['type'], value, truncated };
}

function pageOf(page: Matches, { offset, limit }: Page, countAll: () => number): PageOfMatches {
  const matches = Array.from(page, (node) => excerptOf(node, MAX_MATCH_BYTES));
  const reachesEnd = matches.length < limit && (matches.length > 0 || offset === 0);
  return { type: 'nodes', total: reachesEnd ? offset + matches.length : countAll(), offset, limit, matches };
}

export function splitHint(hint: string | undefined): Hint | undefined {
  if (hint === undefined) return undefined;
  const at = hint.indexOf(HINT_SEPARATOR);
  return at < 0
    ? { reason: hint }
    : { reason: hint.slice(0, at), xpath: hint.slice(at + HINT_SEPARATOR.length) };
}

export function hintFor(store: Store, xpath: string, isEmpty: boolean): Hint | undefined {
  return splitHint(store.hint(xpath, {}, { isEmpty }));
}

export function answerQuery(store: Store, xpath: string, page: Page, time: TimeLimit): QueryAnswer {
  const countAll = (): number => store.query(xpath, time.left()).count();
  const value = store.evaluate(xpath, { offset: page.offset, limit: page.limit, ...time.left() });
  const result = typeof value === 'object' ? pageOf(value, page, countAll) : scalarOf(value);
  const { milliseconds } = time;
  const isEmpty = result.type === 'nodes' ? result.total === 0 : !value;
  return { ...result, hint: hintFor(store, xpath, isEmpty), milliseconds };
}

export function answerSearch(
  store: Store,
  search: { words: string; in: string } & Page,
  time: TimeLimit,
): SearchAnswer {
  const { offset, limit } = search;
  const found = store.search(search.words, { in: search.in, offset, limit, ...time.left() });
  const hits = found.map(({ node: { id, document, name }, score, snippet, marks }) => ({
    id,
    document,
    name,
    score,
    snippet,
    marks,
  }));
  const { total, searched } = found;
  const { milliseconds } = time;
  return {
    total,
    searched,
    offset,
    limit,
    hits,
    hint: hintFor(store, search.in, searched === 0),
    milliseconds,
  };
}

export function answerNode(store: Store, nodeId: number): NodeAnswer {
  const node = store.node(nodeId);
  const above = node.query(`ancestor::*[position() <= ${MAX_ANCESTORS}]`);
  return {
    ...excerptOf(node, MAX_SUBTREE_BYTES),
    ancestors: Array.from(above, ({ id, name }) => ({ id, name })),
  };
}
