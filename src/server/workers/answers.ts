/** A query's result and a node's subtree, cut to the size of a response. */

import type { Matches, Store, XmlNode } from '../../index.js';
import { formatNumber } from '../../xpath/number.js';
import type { Excerpt, Hint, NodeAnswer, PageOfMatches, QueryAnswer, Scalar } from '../api.js';
import { MAX_ANCESTORS, MAX_MATCH_BYTES, MAX_SCALAR_BYTES, MAX_SUBTREE_BYTES } from '../limits.js';

interface PageOptions {
  offset: number;
  limit: number;
  timeoutMs: number;
}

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

function excerptOf(node: XmlNode, maxBytes: number): Excerpt {
  const { id, document, kind, name } = node;
  const [xml, truncated] = leadingText(node.bytes(), maxBytes);
  return { id, document, kind, name, xml, truncated };
}

function scalarOf(result: string | number | boolean): Scalar {
  const whole = typeof result === 'number' ? formatNumber(result) : String(result);
  // A character takes at least a byte, so one more than the limit is enough to show a cut.
  const [value, truncated] = leadingText(
    [Buffer.from(whole.slice(0, MAX_SCALAR_BYTES + 1))],
    MAX_SCALAR_BYTES,
  );
  return { type: typeof result as Scalar['type'], value, truncated };
}

function pageOf(page: Matches, { offset, limit }: PageOptions, countAll: () => number): PageOfMatches {
  const matches = Array.from(page, (node) => excerptOf(node, MAX_MATCH_BYTES));
  const reachesEnd = matches.length < limit && (matches.length > 0 || offset === 0);
  return { type: 'nodes', total: reachesEnd ? offset + matches.length : countAll(), offset, limit, matches };
}

function hintFor(store: Store, xpath: string, isEmpty: boolean): Hint | undefined {
  const hint = store.hint(xpath, {}, { isEmpty });
  if (hint === undefined) return undefined;
  const at = hint.indexOf(HINT_SEPARATOR);
  return at < 0
    ? { reason: hint }
    : { reason: hint.slice(0, at), xpath: hint.slice(at + HINT_SEPARATOR.length) };
}

/** Evaluates a query for the page. Fetching the matches and counting them share one time limit. */
export function answerQuery(store: Store, xpath: string, options: PageOptions): QueryAnswer {
  const startedAt = performance.now();
  const spentMs = (): number => performance.now() - startedAt;
  const countAll = (): number =>
    store.query(xpath, { timeoutMs: Math.max(0, options.timeoutMs - spentMs()) }).count();
  const value = store.evaluate(xpath, options);
  const result = typeof value === 'object' ? pageOf(value, options, countAll) : scalarOf(value);
  const milliseconds = Number(spentMs().toFixed(2));
  const isEmpty = result.type === 'nodes' ? result.total === 0 : !value;
  return { ...result, hint: hintFor(store, xpath, isEmpty), milliseconds };
}

export function answerNode(store: Store, nodeId: number): NodeAnswer {
  const node = store.node(nodeId);
  const above = node.query(`ancestor::*[position() <= ${MAX_ANCESTORS}]`);
  return {
    ...excerptOf(node, MAX_SUBTREE_BYTES),
    ancestors: Array.from(above, ({ id, name }) => ({ id, name })),
  };
}
