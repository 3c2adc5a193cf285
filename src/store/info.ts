import { FORMAT_VERSION } from '../storage/manifest.js';
import { ROOT_CHUNK } from '../tapes/chunks.js';
import type { Part } from '../tapes/part.js';
import type { Catalog } from './catalog.js';
import type { StoreInfo } from './types.js';

/** The tape that each table of the format belongs to, where the names differ. */
const TAPE_OF_TABLE: Readonly<Record<string, string>> = {
  documents: 'names',
  tags: 'names',
  segments: 'tags',
  blocks: 'tags',
  chunks: 'oneIndex',
  clusters: 'levels',
  marks: 'nodes',
};

export function describeStore(catalog: Catalog): StoreInfo {
  const { pageSize, parts } = catalog.manifest;
  const total = (count: (part: Part) => number): number =>
    catalog.parts.reduce((sum, { tree }) => sum + count(tree.part), 0);
  const totalOf = (field: 'elements' | 'attributes'): number =>
    total(({ documents }) => documents.columns[field].slice(0, documents.length).reduce((a, b) => a + b, 0));
  const files = parts.flatMap((part) => part.files);
  const tapes: Record<string, number> = {};
  for (const [name, [, bytes]] of files.flatMap((file) => Object.entries(file.tapes))) {
    const table = name.slice(0, name.indexOf('.'));
    const tape = TAPE_OF_TABLE[table] ?? table;
    tapes[tape] = (tapes[tape] ?? 0) + bytes;
  }
  const [elements, attributes] = [totalOf('elements'), totalOf('attributes')];
  // Document nodes have a tag, a chunk and segments of their own, which are not counted.
  return {
    formatVersion: FORMAT_VERSION,
    pageSize,
    documents: catalog.documentCount,
    elements,
    attributes,
    dNodes: elements + attributes,
    tags: total(({ tags }) => tags.length - 1),
    oneIndexNodes: total(({ chunks }) => chunks.length - 1),
    fbIndexNodes: total(({ chunks, segments }) => segments.length - chunks.segmentCount(ROOT_CHUNK)),
    sourceBytes: total(({ text }) => text.range.bytes),
    storeBytes: files.reduce((sum, file) => sum + file.pages * pageSize, 0),
    tapes,
  };
}
