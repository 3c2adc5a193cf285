/** Finds the paths of the 1-index on which a table's records lie. */

import type { Tree } from '../../query/nodes/tree.js';
import { ROOT_CHUNK } from '../../tapes/chunks.js';
import { DOCUMENT, isElementCode, isTextCode, NO_CODE } from '../../tapes/nodes.js';
import type { Tag } from '../../tapes/tags.js';
import type { RecordSource } from '../record-source.js';
import { ChunkFinder } from './chunk-finder.js';

export type ChunksByPart = Map<Tree, Set<number>>;

export interface RecordPaths {
  /** The chunks of every path on which some record is an element, in every part. */
  readonly chunks: ChunksByPart;
  /** Whether some record is an element. */
  hasElements: boolean;
  /** Whether some record is a document node. */
  hasDocuments: boolean;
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

export function recordPaths(source: RecordSource): RecordPaths {
  const found: RecordPaths = {
    chunks: new Map(),
    hasElements: false,
    hasDocuments: false,
    hasOwnText: false,
  };
  let current: { tree: Tree; finder: ChunkFinder; chunks: Set<number> } | undefined;
  for (const batch of source.records()) {
    for (const id of batch) {
      const { tree, base } = source.partOf(id);
      const code = Number.isInteger(id) ? tree.part.nodes.code(id - base) : NO_CODE;
      if (!isElementCode(code)) {
        found.hasDocuments ||= code === DOCUMENT;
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
  return { ...found, hasElements: found.chunks.size > 0, chunks: inAllParts(found.chunks, source.trees) };
}

export function keyOf({ kind, local, uri }: Tag): string {
  return `${kind} ${local} ${uri}`;
}

/** A path of tags from the root, which is the same in every part. */
interface TagPath {
  hasRecords: boolean;
  readonly children: Map<string, TagPath>;
}

/** Gathers the paths of the records' chunks into a tree, and returns its root. */
function pathsOf(records: ChunksByPart): TagPath {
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
function inAllParts(records: ChunksByPart, trees: readonly Tree[]): ChunksByPart {
  const root = pathsOf(records);
  const all: ChunksByPart = new Map();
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
