/** The columns of a table for which none were given: what the 1-index shows below its records. */

import type { Ids } from '../../query/ids.js';
import { ROOT_CHUNK } from '../../tapes/chunks.js';
import { clusterOfCode, DOCUMENT, isElementCode } from '../../tapes/nodes.js';
import type { Part } from '../../tapes/part.js';
import type { Tag } from '../../tapes/tags.js';
import { formatName } from '../../xpath/format.js';
import type { Catalog } from '../catalog.js';
import { rootPrefixes, tagSpeller } from '../prefixes.js';

export type Field = readonly [name: string, xpath: string];

const OWN_TEXT: Field = ['text', '.'];

function childChunks({ chunks }: Part, parent: number): number[] {
  const children: number[] = [];
  for (let chunk = parent + 1; chunk <= chunks.last(parent); chunk = chunks.last(chunk) + 1)
    children.push(chunk);
  return children;
}

/** Finds the chunks of elements that come in document order, from the path to the one before. */
class ChunkFinder {
  private readonly part: Part;
  private readonly open: { id: number; last: number; chunk: number }[] = [];
  private readonly childrenByTag: Map<number, Map<number, number>> = new Map();

  constructor(part: Part) {
    this.part = part;
  }

  chunkOf(element: number): number {
    const { open } = this;
    const { nodes, levels } = this.part;
    while (open.length > 0 && open[open.length - 1].last < element) open.pop();
    const above = open[open.length - 1];
    const path: number[] = [];
    for (let id = element; id !== above?.id && nodes.code(id) !== DOCUMENT; id = nodes.parent(id))
      path.push(id);
    let chunk = above?.chunk ?? ROOT_CHUNK;
    for (const id of path.reverse()) {
      chunk = this.childWithTag(chunk, levels.tag(clusterOfCode(nodes.code(id))));
      open.push({ id, last: nodes.last(id), chunk });
    }
    return chunk;
  }

  private childWithTag(parent: number, tag: number): number {
    const { part } = this;
    const children =
      this.childrenByTag.get(parent) ??
      new Map(childChunks(part, parent).map((chunk) => [part.chunks.tag(chunk), chunk]));
    this.childrenByTag.set(parent, children);
    return children.get(tag) as number;
  }
}

/** Most, and not all, so that a title is still a column when a few have markup in them. */
function isMostlyLeaves({ chunks, segments, tags }: Part, chunk: number): boolean {
  let leaves = 0;
  for (
    let segment = chunks.firstSegment(chunk), end = segment + chunks.segmentCount(chunk);
    segment < end;
    segment++
  ) {
    let block = segments.firstBlock(segment);
    const blocksEnd = segments.firstBlock(segment + 1);
    while (block < blocksEnd && tags.isAttribute(chunks.tag(segments.blockChunk(block, chunk)))) block++;
    if (block === blocksEnd) leaves += segments.firstExtent(segment + 1) - segments.firstExtent(segment);
  }
  return leaves * 2 > chunks.nodeCount(chunk);
}

/** Attributes, then leaf children, each in order of first appearance; then the text of records that are leaves. */
export function defaultFields(catalog: Catalog, records: Iterable<Ids>, ignoresNamespaces: boolean): Field[] {
  const found = new Map<Part, { finder: ChunkFinder; chunks: Set<number> }>();
  let hasOwnText = false;
  for (const batch of records) {
    for (const id of batch) {
      const {
        tree: { part },
        base,
      } = catalog.partOf(id);
      if (!Number.isInteger(id) || !isElementCode(part.nodes.code(id - base))) {
        hasOwnText = true;
        continue;
      }
      const inPart = found.get(part) ?? { finder: new ChunkFinder(part), chunks: new Set() };
      found.set(part, inPart);
      inPart.chunks.add(inPart.finder.chunkOf(id - base));
    }
  }
  const tags: Tag[] = [];
  for (const [part, { chunks }] of found) {
    const below = [...chunks]
      .flatMap((chunk) => childChunks(part, chunk))
      .filter((chunk) => isMostlyLeaves(part, chunk));
    for (const tag of [...new Set(below.map((chunk) => part.chunks.tag(chunk)))].sort((a, b) => a - b))
      tags.push(part.tags.get(tag));
    hasOwnText ||= [...chunks].some((chunk) =>
      childChunks(part, chunk).every((child) => part.tags.isAttribute(part.chunks.tag(child))),
    );
  }
  const spell = tagSpeller([...rootPrefixes(catalog)].filter(([prefix]) => prefix !== '_'));
  const fieldOf = ({ kind, uri, local }: Tag): Field => {
    const name = spell({ uri, local });
    const isLocal = ignoresNamespaces || name.startsWith('Q{') || name.startsWith('*');
    return [
      isLocal ? local : name,
      (kind === 'attribute' ? '@' : '') + formatName(ignoresNamespaces ? '' : uri, local),
    ];
  };
  const byKind = (kind: Tag['kind']): Field[] => tags.filter((tag) => tag.kind === kind).map(fieldOf);
  return withDistinctNames([...byKind('attribute'), ...byKind('element'), ...(hasOwnText ? [OWN_TEXT] : [])]);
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
