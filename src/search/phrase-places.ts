/**
 * Finds a phrase of several words in the text index. Inside one node, its words have consecutive positions. From one
 * text node to the next they may not, because the words of attributes are numbered too, and a phrase passes over them.
 */

import type { QueryMeter } from '../support/query-meter.js';
import { isAttributeCode, type Nodes } from '../tapes/nodes.js';
import type { TextIndex } from '../tapes/text/text-index.js';
import type { TermRange } from '../tapes/text/vocabulary.js';

/** The places where a phrase occurs. Each list of positions ascends. */
export interface PhrasePlaces {
  /** The first word of each occurrence that lies inside one node. */
  readonly inner: Float64Array;
  /** The first word and the last of each occurrence that runs over several text nodes. */
  readonly firsts: Float64Array;
  readonly lasts: Float64Array;
}

export const NO_POSITIONS: Float64Array = new Float64Array(0);

/** `words` has the terms that each word of the phrase stands for. */
export function findPhrase(
  index: TextIndex,
  nodes: Nodes,
  words: readonly TermRange[],
  meter: QueryMeter,
): PhrasePlaces {
  const frequencies = words.map((terms) => index.frequency(terms));
  const [rarest, ...others] = [...words.keys()].sort((a, b) => frequencies[a] - frequencies[b]);
  const anchors = index.positions(words[rarest]);
  // Each of these has the position that every word would have, for an anchor that is near the edge of its text node.
  let spans: number[][] = [];
  let innerCount = 0;
  for (let i = 0, node = 0; i < anchors.length; ) {
    node = index.nodeAt(anchors[i], node);
    const start = index.wordsBefore(node);
    const end = index.wordsBefore(node + 1);
    for (; i < anchors.length && anchors[i] < end; i++) {
      const first = anchors[i] - rarest;
      if (first >= start && first + words.length <= end) anchors[innerCount++] = anchors[i];
      else if (!isAttributeCode(nodes.code(node)))
        spans.push(textPositionsAround(index, nodes, node, anchors[i], rarest, words.length));
    }
    meter.tick();
  }
  spans = spans.filter((span) => span[0] >= 0 && span[words.length - 1] < index.wordCount);

  let inner = anchors.subarray(0, innerCount);
  for (const word of others) {
    if (inner.length > 0) inner = index.followedBy(inner, words[word], word - rarest);
    if (spans.length === 0) continue;
    const found = index.followedBy(column(spans, word), words[word], 0);
    let next = 0;
    spans = spans.filter((span) => next < found.length && span[word] === found[next] && ++next > 0);
  }
  for (let i = 0; i < inner.length; i++) inner[i] -= rarest;
  return { inner, firsts: column(spans, 0), lasts: column(spans, words.length - 1) };
}

function column(spans: readonly number[][], word: number): Float64Array {
  const positions = new Float64Array(spans.length);
  for (let i = 0; i < spans.length; i++) positions[i] = spans[i][word];
  return positions;
}

/** Lists the positions of `count` words of text, with `position` at index `at`. Some may be outside the part. */
function textPositionsAround(
  index: TextIndex,
  nodes: Nodes,
  textNode: number,
  position: number,
  at: number,
  count: number,
): number[] {
  const positions: number[] = new Array(count).fill(position);
  for (let i = at + 1, node = textNode; i < count; i++) {
    let next = positions[i - 1] + 1;
    while (next < index.wordCount && next >= index.wordsBefore(node + 1)) {
      node = index.nodeAt(next, node + 1);
      if (isAttributeCode(nodes.code(node))) next = index.wordsBefore(node + 1);
    }
    positions[i] = next;
  }
  for (let i = at - 1, node = textNode; i >= 0; i--) {
    let next = positions[i + 1] - 1;
    while (next >= 0 && next < index.wordsBefore(node)) {
      node--;
      if (isAttributeCode(nodes.code(node))) next = index.wordsBefore(node) - 1;
    }
    positions[i] = next;
  }
  return positions;
}
