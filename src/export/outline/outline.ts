/**
 * Builds the outline of a table's records. It describes every node on the records' paths, and not the records
 * alone, so a filter, a limit or a shard does not change which children are lists.
 */

import { hasOwnText, isBlank } from '../../query/nodes/blank-text.js';
import { ROOT_CHUNK } from '../../tapes/chunks.js';
import type { Tag } from '../../tapes/tags.js';
import { TagNames } from '../names.js';
import type { RecordSource } from '../record-source.js';
import { type Branch, newBranch } from './branch.js';
import { markOwnText } from './own-text.js';
import { PartIndex } from './part-index.js';
import { type RecordPaths, recordPaths } from './record-paths.js';

const MOST_BRANCHES = 500;
const MOST_LEVELS = 12;
export const LIMITS_IN_WORDS: string = `the records have more than ${MOST_BRANCHES} paths or ${MOST_LEVELS} levels`;

/**
 * A branch is prose if, among its first `PROSE_SAMPLE` elements that have children, this share also have text.
 * Text that is rarer than that is taken for stray text in regular data.
 */
const PROSE_SHARE = 1 / 4;
const PROSE_SAMPLE = 32;

export interface Outline {
  /** The root branch is named after the records' tag, or `record` if they have several tags or none. */
  readonly record: Branch;
  readonly hasSeveralTags: boolean;
  readonly tagNames: TagNames;
}

/** A chunk or a segment of one part. */
type Place = readonly [index: PartIndex, number: number];

/** The nodes of a branch, or of a child that may become one. */
interface Nodes {
  readonly branch: Branch;
  /** The chunks are in order of part. */
  readonly chunks: Place[];
}

/** The children of a branch, and its segments divided by whether their elements are leaves. */
interface Contents {
  readonly children: Map<string, Nodes>;
  /** The segments whose elements have child elements. */
  readonly parents: Place[];
  /** The other segments. */
  readonly leaves: Place[];
}

/** Reads a branch's segments. A child repeats if its blocks have more d-nodes than the segment above them. */
function readContents({ branch, chunks: places }: Nodes, tagNames: TagNames): Contents {
  const contents: Contents = { children: new Map(), parents: [], leaves: [] };
  const counts = new Map<Branch, number>();
  for (const [index, chunk] of places) {
    const { chunks, segments, tags } = index.tree.part;
    const branchOfChunk = new Map<number, Branch>();
    const addChunk = (childChunk: number): Branch => {
      const tag = chunks.tag(childChunk);
      const step = index.stepOfTag(tag);
      const child = contents.children.get(step) ?? {
        branch: newBranch(tagNames.name(tags.get(tag)), step),
        chunks: [],
      };
      contents.children.set(step, child);
      child.chunks.push([index, childChunk]);
      branchOfChunk.set(childChunk, child.branch);
      return child.branch;
    };
    const first = chunks.firstSegment(chunk);
    for (let segment = first, end = first + chunks.segmentCount(chunk); segment < end; segment++) {
      const elements = index.countNodes(segment, segment + 1);
      if (elements === 0) continue;
      let hasElements = false;
      counts.clear();
      for (let block = segments.firstBlock(segment); block < segments.firstBlock(segment + 1); block++) {
        const childChunk = segments.blockChunk(block, chunk);
        const child = branchOfChunk.get(childChunk) ?? addChunk(childChunk);
        const start = segments.blockStart(block);
        const count = (counts.get(child) ?? 0) + index.countNodes(start, start + segments.blockSize(block));
        counts.set(child, count);
        child.repeats ||= count > elements;
        hasElements ||= !child.isAttribute;
      }
      branch.canBeBare ||= counts.size === 0;
      (hasElements ? contents.parents : contents.leaves).push([index, segment]);
    }
  }
  return contents;
}

/** Tells whether elements are prose. The sample is the first in document order, so the store's parts do not affect it. */
function looksLikeProse(segments: readonly Place[]): boolean {
  const inOrder = ([a, aId]: Place, [b, bId]: Place): number => a.number - b.number || aId - bId;
  let sample: Place[] = [];
  let latest: Place | undefined;
  for (const [index, segment] of segments) {
    if (latest && inOrder([index, index.tree.part.segments.columns.first.get(segment)], latest) > 0) continue;
    let taken = 0;
    for (const id of index.nodesOf(segment)) {
      sample.push([index, id]);
      if (++taken === PROSE_SAMPLE) break;
    }
    sample = sample.sort(inOrder).slice(0, PROSE_SAMPLE);
    latest = sample[PROSE_SAMPLE - 1];
  }
  const mixed = sample.filter(([index, id]) => hasOwnText(index.tree, id)).length;
  return mixed > 0 && mixed >= sample.length * PROSE_SHARE;
}

/** Tells whether some leaf has text. White space alone counts only if the branch has no attributes or children. */
function leavesHaveText({ leaves, children }: Contents): boolean {
  for (const [index, segment] of leaves) {
    if (!index.mayHaveValues(segment)) continue;
    for (const id of index.nodesOf(segment)) {
      if (children.size > 0 && isBlank(index.tree, id)) continue;
      const { from, to } = index.tree.stringValue(id, 1);
      if (to > from) return true;
    }
  }
  return false;
}

function inColumnOrder(children: Iterable<Nodes>): Nodes[] {
  const ranked = [...children].map((child) => {
    const [firstPart] = child.chunks[0];
    let id = Number.POSITIVE_INFINITY;
    for (const [index, chunk] of child.chunks)
      if (index === firstPart) id = Math.min(id, index.firstNode(chunk));
    return { child, kind: child.branch.isAttribute ? 0 : 1, part: firstPart.number, id };
  });
  return ranked.sort((a, b) => a.kind - b.kind || a.part - b.part || a.id - b.id).map(({ child }) => child);
}

function recordTags(chunks: readonly Place[]): Tag[] {
  const tags = new Map<string, Tag>();
  for (const [index, chunk] of chunks) {
    const { part } = index.tree;
    if (chunk === ROOT_CHUNK || index.firstNode(chunk) === Number.POSITIVE_INFINITY) continue;
    tags.set(index.stepOfTag(part.chunks.tag(chunk)), part.tags.get(part.chunks.tag(chunk)));
  }
  return [...tags.values()];
}

/**
 * Adds branches level by level until a limit is reached. The record's children whose steps are in `exempt` are
 * always added, and do not count.
 */
export function outlineOf(
  source: RecordSource,
  paths: RecordPaths,
  tagNames: TagNames,
  exempt: ReadonlySet<string> = new Set(),
): Outline {
  const indexes = source.trees.map((tree, number) => new PartIndex(tree, number, tagNames));
  const chunks = indexes.flatMap((index) =>
    [...(paths.hasDocuments ? [ROOT_CHUNK] : []), ...(paths.chunks.get(index.tree) ?? [])].map(
      (chunk): Place => [index, chunk],
    ),
  );
  const tags = recordTags(chunks);
  const record = newBranch(tags.length === 1 ? tagNames.name(tags[0]) : 'record', '.');
  let room = MOST_BRANCHES;
  let level: Nodes[] = [{ branch: record, chunks }];
  for (let depth = 0; level.length > 0; depth++) {
    const next: Nodes[] = [];
    for (const nodes of level) {
      const { branch } = nodes;
      const contents = readContents(nodes, tagNames);
      branch.hasElements = contents.parents.length > 0;
      branch.isProse ||= looksLikeProse(contents.parents);
      branch.hasText = (branch.isProse && branch.hasElements) || leavesHaveText(contents);
      // The record keeps all its children even when it is prose, because they are what a table is made of.
      const holdsProse = branch.isProse && branch !== record;
      const children = [...contents.children.values()].filter(
        (child) => !holdsProse || child.chunks.some(([index, chunk]) => index.leadsToAttribute(chunk)),
      );
      for (const child of inColumnOrder(children)) {
        const isExempt = branch === record && exempt.has(child.branch.step);
        if (!isExempt && (room === 0 || depth === MOST_LEVELS)) {
          branch.hasRest = true;
          continue;
        }
        if (!isExempt) room--;
        child.branch.isProse = holdsProse;
        branch.children.set(child.branch.step, child.branch);
        if (!child.branch.isAttribute) next.push(child);
      }
      source.recordMeter.tick(nodes.chunks.length);
    }
    level = next;
  }
  record.hasText ||= paths.hasOwnText;
  markOwnText(source, indexes, record);
  return { record, hasSeveralTags: tags.length > 1, tagNames };
}

/** Builds the outline under the query's time limit, with no branch exempt. */
export function wholeOutline(source: RecordSource, ignoresNamespaces: boolean): Outline {
  return source.recordMeter.evaluate(() =>
    outlineOf(source, recordPaths(source), new TagNames(source, ignoresNamespaces)),
  );
}
