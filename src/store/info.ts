import { filesOf, oldestFormat } from '../storage/commit/manifest.js';
import { ROOT_CHUNK } from '../tapes/chunks.js';
import type { Part } from '../tapes/part.js';
import type { Catalog } from './catalog.js';
import { outline } from './outline.js';
import type { StoreInfo } from './types.js';

/** Maps a table of the format to its tape, where their names differ. */
const TAPE_OF_TABLE: Readonly<Record<string, string>> = {
  documents: 'names',
  tags: 'names',
  segments: 'tags',
  blocks: 'tags',
  chunks: 'oneIndex',
  clusters: 'levels',
  families: 'levels',
  levelSizes: 'levels',
  levelParents: 'levels',
  marks: 'nodes',
  regions: 'nodes',
  markups: 'markup',
  entries: 'values',
  stripes: 'values',
  words: 'textIndex',
  terms: 'textIndex',
  postings: 'textIndex',
  skips: 'textIndex',
  trie: 'queryIndex',
};

function countPaths(catalog: Catalog): Pick<StoreInfo, 'tags' | 'oneIndexNodes'> {
  const tree = catalog.parts.length === 1 ? catalog.parts[0].tree : undefined;
  if (tree && !tree.hasRemoved)
    return { tags: tree.part.tags.length - 1, oneIndexNodes: tree.part.chunks.length - 1 };
  const names = new Set<string>();
  let oneIndexNodes = 0;
  for (const { name } of outline(catalog)) {
    names.add(name);
    oneIndexNodes++;
  }
  return { tags: names.size, oneIndexNodes };
}

export function describeStore(catalog: Catalog): StoreInfo {
  const { pageSize, parts, shard } = catalog.manifest;
  const sumOverParts = (count: (part: Part) => number): number =>
    catalog.parts.reduce((sum, { tree }) => sum + count(tree.part), 0);
  const sumOverDocuments = (count: (part: Part, document: number) => number): number => {
    let sum = 0;
    for (const { tree } of catalog.parts)
      for (const document of tree.liveDocuments()) sum += count(tree.part, document);
    return sum;
  };
  const files = filesOf(catalog.manifest);
  const tapes: Record<string, number> = {};
  for (const [name, [, bytes]] of files.flatMap((file) => Object.entries(file.tapes))) {
    const table = name.slice(0, name.indexOf('.'));
    const tape = TAPE_OF_TABLE[table] ?? table;
    tapes[tape] = (tapes[tape] ?? 0) + bytes;
  }
  const elements = sumOverDocuments(({ documents }, document) => documents.columns.elements.get(document));
  const attributes = sumOverDocuments(({ documents }, document) =>
    documents.columns.attributes.get(document),
  );
  // Document nodes have a tag, a chunk and segments of their own, which are not counted.
  return {
    formatVersion: oldestFormat(catalog.manifest),
    pageSize,
    parts: parts.length,
    documents: catalog.documentCount,
    elements,
    attributes,
    dNodes: elements + attributes,
    ...countPaths(catalog),
    fbIndexNodes: sumOverParts(({ chunks, segments }) => segments.length - chunks.segmentCount(ROOT_CHUNK)),
    sourceBytes: sumOverDocuments(({ content }, document) => content.documentBytes(document)),
    storeBytes: files.reduce((sum, file) => sum + file.pages * pageSize, 0),
    tapes,
    ...(shard && { shard: { index: shard.index, count: shard.count } }),
  };
}
