/** Evaluates steps on the 1-index. A set of chunks is a list of chunk numbers in ascending order. */

import { lowerBound } from '../../support/lower-bound.js';
import type { Chunks } from '../../tapes/chunks.js';
import type { Part } from '../../tapes/part.js';
import type { NameTest, Step } from '../../xpath/ast.js';
import { tagsPassing } from '../name-test.js';
import { sortDistinct } from '../sort-ids.js';

export type ChunkSet = readonly number[];

/** A guess at how many children a chunk has. */
const TYPICAL_FAN_OUT = 8;

export function toChunkSet(chunks: number[]): ChunkSet {
  for (let i = 1; i < chunks.length; i++) {
    if (chunks[i - 1] >= chunks[i]) return Array.from(sortDistinct(Int32Array.from(chunks)));
  }
  return chunks;
}

export function intersectChunks(a: ChunkSet, b: ChunkSet): ChunkSet {
  return a === b ? a : filterByMembership(a, b, true);
}

export function subtractChunks(a: ChunkSet, b: ChunkSet): ChunkSet {
  return filterByMembership(a, b, false);
}

function filterByMembership(a: ChunkSet, b: ChunkSet, keepsShared: boolean): ChunkSet {
  let j = 0;
  return a.filter((chunk) => {
    while (j < b.length && b[j] < chunk) j++;
    return (j < b.length && b[j] === chunk) === keepsShared;
  });
}

/** Returns whether any chunk in `set` is a descendant of `chunk`. */
export function anyBelow(chunks: Chunks, set: ChunkSet, chunk: number): boolean {
  const next = lowerBound(set, chunk + 1);
  return next < set.length && set[next] <= chunks.last(chunk);
}

/** Returns the chunks that a step's axis and name test reach from `contexts`. */
export function chunksReached(part: Part, contexts: ChunkSet, step: Step): ChunkSet {
  const kind = step.axis === 'attribute' ? 'attribute' : 'element';
  const tags = tagsPassing(part, step.test as NameTest, kind);
  if (!tags) {
    const reached = step.deep ? allBelow(part.chunks, contexts) : children(part.chunks, contexts, undefined);
    return reached.filter(
      (chunk) => part.tags.isAttribute(part.chunks.tag(chunk)) === (kind === 'attribute'),
    );
  }
  if (step.deep) return lookUp(part, contexts, tags);
  const walked = contexts.length * TYPICAL_FAN_OUT;
  if (
    contexts.length === 1 ||
    walked < tags.reduce((sum, tag) => sum + part.lookup.end(tag) - part.lookup.start(tag), 0)
  ) {
    return children(part.chunks, contexts, tags);
  }
  return lookUp(part, contexts, tags).filter((chunk) => {
    const parent = part.chunks.parent(chunk);
    return contexts[lowerBound(contexts, parent)] === parent;
  });
}

/** Estimates how many chunks `chunksReached` would visit. */
export function chunksToVisit(part: Part, contexts: ChunkSet, step: Step): number {
  const { chunks, lookup } = part;
  if (!step.deep) return contexts.length * TYPICAL_FAN_OUT;
  let below = 0;
  let covered = -1;
  for (const context of contexts) {
    if (context <= covered) continue;
    covered = chunks.last(context);
    below += covered - context;
  }
  const tags = tagsPassing(part, step.test as NameTest, step.axis === 'attribute' ? 'attribute' : 'element');
  const named = tags?.reduce((sum, tag) => sum + lookup.end(tag) - lookup.start(tag), 0) ?? chunks.length;
  return contexts.length + (named * below) / chunks.length;
}

/**
 * Returns the contexts that have a child in `reached`, or a descendant if `deep` is set. Every chunk in
 * `reached` must have been reached from `contexts`.
 */
export function chunksAbove(chunks: Chunks, contexts: ChunkSet, reached: ChunkSet, deep: boolean): ChunkSet {
  if (reached.length === 0) return reached;
  if (contexts.length === 1) return contexts;
  if (!deep) return toChunkSet(reached.map((chunk) => chunks.parent(chunk)));
  let next = 0;
  return contexts.filter((context) => {
    while (next < reached.length && reached[next] <= context) next++;
    return next < reached.length && reached[next] <= chunks.last(context);
  });
}

/**
 * Like `chunksAbove`, but keeps a context only if all its d-nodes provably have such a child or descendant. A
 * chunk with as many blocks as its parent has segments has a child under every d-node of the parent.
 */
export function chunksSurelyAbove(
  chunks: Chunks,
  contexts: ChunkSet,
  reached: ChunkSet,
  deep: boolean,
): ChunkSet {
  const found = new Set<number>();
  for (const start of reached) {
    for (let chunk = start; chunk > contexts[0]; ) {
      const parent = chunks.parent(chunk);
      if (chunks.blockCount(chunk) < chunks.segmentCount(parent) || found.has(parent)) break;
      found.add(parent);
      if (!deep) break;
      chunk = parent;
    }
  }
  return found.size === 0 ? [] : contexts.filter((chunk) => found.has(chunk));
}

function children(chunks: Chunks, contexts: ChunkSet, tags: readonly number[] | undefined): ChunkSet {
  const found: number[] = [];
  const lastTag = tags ? (tags[tags.length - 1] ?? -1) : Number.POSITIVE_INFINITY;
  for (const context of contexts) {
    const end = chunks.last(context);
    for (let chunk = context + 1; chunk <= end; chunk = chunks.last(chunk) + 1) {
      const tag = chunks.tag(chunk);
      if (!tags || tags[lowerBound(tags, tag)] === tag) found.push(chunk);
      if (tag >= lastTag) break;
    }
  }
  return toChunkSet(found);
}

function allBelow(chunks: Chunks, contexts: ChunkSet): ChunkSet {
  const found: number[] = [];
  let next = 0;
  for (const context of contexts) {
    if (context < next) continue;
    const last = chunks.last(context);
    for (next = context + 1; next <= last; next++) found.push(next);
  }
  return found;
}

/**
 * Finds the descendant chunks with the given tags. By Lemma 1, the chunks of one tag below a chunk form one
 * range of the lookup tape, and one range of the tag's tape.
 */
function lookUp({ chunks, lookup }: Part, contexts: ChunkSet, tags: readonly number[]): ChunkSet {
  const found: number[] = [];
  for (const tag of tags) {
    const end = lookup.end(tag);
    let row = lookup.start(tag);
    let covered = -1;
    for (let i = 0; i < contexts.length && row < end; i++) {
      if (contexts[i] <= covered) continue;
      covered = chunks.last(contexts[i]);
      if (lookup.chunk.get(row) <= contexts[i]) row = lookup.chunk.search(contexts[i] + 1, row, end);
      for (; row < end; row++) {
        const chunk = lookup.chunk.get(row) | 0;
        if (chunk > covered) break;
        found.push(chunk);
      }
    }
  }
  return toChunkSet(found);
}
