/** Chooses a table's columns when none were given, from the paths that the 1-index has below its records. */

import { liveNodes, type Tree } from '../query/nodes/tree.js';
import { ROOT_CHUNK } from '../tapes/chunks.js';
import { isElementCode, isTextCode } from '../tapes/nodes.js';
import type { Part } from '../tapes/part.js';
import { inOrderOfAppearance, type Tag } from '../tapes/tags.js';
import { formatName } from '../xpath/format.js';
import { ChunkFinder } from './chunk-finder.js';
import type { RecordSource } from './record-source.js';

export type Field = readonly [name: string, xpath: string];

const OWN_TEXT: Field = ['text', '.'];

interface Survey {
  /** The chunks of the records that are elements, for each part that has any. */
  chunks: Map<Tree, Set<number>>;
  /** Whether some record is not an element, or is one with text and no child element. */
  hasOwnText: boolean;
}

function isLeafWithText(tree: Tree, element: number): boolean {
  const { nodes } = tree.part;
  let hasText = false;
  for (let id = element + 1, last = nodes.last(element); id <= last; id++) {
    const code = nodes.code(id);
    if (isElementCode(code)) return false;
    hasText ||= isTextCode(code);
  }
  return hasText && /\S/.test(tree.stringValue(element).toString());
}

function survey(source: RecordSource): Survey {
  const found: Survey = { chunks: new Map(), hasOwnText: false };
  let current: { tree: Tree; finder: ChunkFinder; chunks: Set<number> } | undefined;
  for (const batch of source.records()) {
    for (const id of batch) {
      const { tree, base } = source.partOf(id);
      if (!Number.isInteger(id) || !isElementCode(tree.part.nodes.code(id - base))) {
        found.hasOwnText = true;
        continue;
      }
      if (current?.tree !== tree) {
        current = { tree, finder: new ChunkFinder(tree.part), chunks: new Set() };
        found.chunks.set(tree, current.chunks);
      }
      current.chunks.add(current.finder.chunkOf(id - base));
      found.hasOwnText ||= isLeafWithText(tree, id - base);
    }
  }
  return found;
}

function keyOf({ kind, local, uri }: Tag): string {
  return `${kind} ${local} ${uri}`;
}

/** A path of tags from the root, which is the same in every part. */
interface TagPath {
  hasRecords: boolean;
  readonly children: Map<string, TagPath>;
}

/** Gathers the paths of the records' chunks into a tree, and returns its root. */
function pathsOf(records: Survey['chunks']): TagPath {
  const root: TagPath = { hasRecords: false, children: new Map() };
  for (const [{ part }, chunks] of records) {
    const known = new Map([[ROOT_CHUNK, root]]);
    for (const chunk of chunks) {
      const unknown: number[] = [];
      let above = chunk;
      for (; !known.has(above); above = part.chunks.parent(above)) unknown.push(above);
      let path = known.get(above) as TagPath;
      for (const step of unknown.reverse()) {
        const key = keyOf(part.tags.get(part.chunks.tag(step)));
        const child = path.children.get(key) ?? { hasRecords: false, children: new Map() };
        path.children.set(key, child);
        known.set(step, child);
        path = child;
      }
      path.hasRecords = true;
    }
  }
  return root;
}

/** Finds the records' paths in every part, so that the columns do not depend on which parts hold the records. */
function inAllParts(records: Survey['chunks'], trees: readonly Tree[]): Survey['chunks'] {
  const root = pathsOf(records);
  const all: Survey['chunks'] = new Map();
  for (const tree of trees) {
    const { chunks, tags } = tree.part;
    const found = new Set<number>();
    const reached = new Map([[ROOT_CHUNK, root]]);
    // The loop also visits the entries that it adds.
    for (const [chunk, path] of reached) {
      if (path.hasRecords) found.add(chunk);
      if (path.children.size === 0) continue;
      for (const child of chunks.children(chunk)) {
        const childPath = path.children.get(keyOf(tags.get(chunks.tag(child))));
        if (childPath) reached.set(child, childPath);
      }
    }
    all.set(tree, found);
  }
  return all;
}

/** Returns the fraction of a chunk's d-nodes that have no child element. */
function leafShare({ chunks, segments, tags }: Part, chunk: number): number {
  let leaves = 0;
  const first = chunks.firstSegment(chunk);
  for (let segment = first, end = first + chunks.segmentCount(chunk); segment < end; segment++) {
    let block = segments.firstBlock(segment);
    const blocksEnd = segments.firstBlock(segment + 1);
    while (block < blocksEnd && tags.isAttribute(chunks.tag(segments.blockChunk(block, chunk)))) block++;
    if (block === blocksEnd) leaves += segments.firstExtent(segment + 1) - segments.firstExtent(segment);
  }
  return leaves / chunks.nodeCount(chunk);
}

/**
 * Returns the child tags whose nodes are mostly leaves. A title is thus still a column when a few titles
 * contain markup.
 */
function leafTagsBelow(parents: Survey['chunks']): Tag[] {
  const tallies = new Map<string, { tag: Tag; nodes: number; leaves: number }>();
  for (const [tree, chunks] of parents) {
    const { part } = tree;
    for (const chunk of [...chunks].flatMap((parent) => part.chunks.children(parent))) {
      const nodes = liveNodes(tree, chunk);
      if (nodes === 0) continue;
      const tag = part.tags.get(part.chunks.tag(chunk));
      const key = keyOf(tag);
      const tally = tallies.get(key) ?? { tag, nodes: 0, leaves: 0 };
      tally.nodes += nodes;
      tally.leaves += nodes * leafShare(part, chunk);
      tallies.set(key, tally);
    }
  }
  return [...tallies.values()].filter(({ nodes, leaves }) => leaves * 2 > nodes).map(({ tag }) => tag);
}

/**
 * Attributes, then leaf children, each in order of first appearance. The record's own text comes last, if some
 * records are leaves or there would be no column without it.
 */
export function defaultFields(source: RecordSource, ignoresNamespaces: boolean): Field[] {
  const { chunks, hasOwnText } = survey(source);
  const { trees } = source;
  const tagsOfParts = trees.map(({ part }) => part.tags);
  const tags = inOrderOfAppearance(leafTagsBelow(inAllParts(chunks, trees)), tagsOfParts);
  const spell = source.tagSpeller();
  const fieldOf = ({ kind, uri, local }: Tag): Field => {
    const name = spell({ uri, local });
    const isLocal = ignoresNamespaces || name.startsWith('Q{') || name.startsWith('*');
    return [
      isLocal ? local : name,
      (kind === 'attribute' ? '@' : '') + formatName(ignoresNamespaces ? '' : uri, local),
    ];
  };
  const byKind = (kind: Tag['kind']): Field[] => tags.filter((tag) => tag.kind === kind).map(fieldOf);
  const ownText = hasOwnText || (chunks.size > 0 && tags.length === 0) ? [OWN_TEXT] : [];
  return withDistinctNames([...byKind('attribute'), ...byKind('element'), ...ownText]);
}

function withDistinctNames(fields: readonly Field[]): Field[] {
  const taken = new Set<string>();
  return [...new Map(fields.map(([name, xpath]) => [xpath, name]))].map(([xpath, name]) => {
    let distinct = name;
    for (let number = 2; taken.has(distinct); number++) distinct = `${name}_${number}`;
    taken.add(distinct);
    return [distinct, xpath];
  });
}
