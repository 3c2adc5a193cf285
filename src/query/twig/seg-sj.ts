/**
 * Algorithm 3, SegSJ. It fetches each step's candidate segments as ranges of the tag tapes, and joins whole
 * sets of them: downward along the main path, and upward from the leaves of each predicate. A set of segments
 * is an array in ascending order.
 */

import type { Column } from '../../storage/columns/column.js';
import type { Part } from '../../tapes/part.js';
import { difference, intersection, keepMarked, unionAll } from '../ids.js';
import { Points, Regions } from '../region-join.js';
import { sortDistinct, sortIds } from '../sort-ids.js';
import type { ChunkSet } from './chunk-sets.js';
import { ExtentRuns } from './extent-runs.js';
import { rangeFetch } from './range-fetch.js';
import { type Condition, type ResolvedPath, type ResolvedStep, ROOT_CHUNKS } from './resolve.js';

export function segmentJoin(part: Part, path: ResolvedPath): ExtentRuns {
  const isBranching = path.some((step) => step.conditions.length > 0);
  // `matches` stays undefined until a predicate rejects a segment. Until then, the matches are whole chunks.
  let matches: Int32Array | undefined;
  if (!isBranching) matches = segmentsIn(part, path[path.length - 2]?.chunks ?? ROOT_CHUNKS);
  for (const step of isBranching ? path : path.slice(-1)) {
    if (!matches && step.conditions.length === 0) continue;
    const fetched = segmentsIn(part, step.chunks);
    const passed = filterByStep(part, matches ? joinDown(part, matches, fetched, step.deep) : fetched, step);
    if (matches || passed.length < fetched.length) matches = passed;
  }
  return matches ? toRuns(part, matches) : rangeFetch(part, path);
}

function segmentsIn({ chunks }: Part, set: ChunkSet): Int32Array {
  const segments = new Int32Array(set.reduce((total, chunk) => total + chunks.segmentCount(chunk), 0));
  let at = 0;
  for (const chunk of set) {
    const first = chunks.firstSegment(chunk);
    for (let segment = first, end = first + chunks.segmentCount(chunk); segment < end; segment++)
      segments[at++] = segment;
  }
  return sortIds(segments);
}

function toRuns(part: Part, segments: Int32Array): ExtentRuns {
  const runs = new ExtentRuns(part);
  for (let start = 0, end = 1; start < segments.length; start = end++) {
    while (end < segments.length && segments[end] === segments[end - 1] + 1) end++;
    runs.addSegments(segments[start], segments[end - 1] + 1);
  }
  return runs;
}

/** Lemma 2: a segment is above another exactly when its first d-node encloses the other's first. */
function firstRegions({ segments: { columns } }: Part, segments: Int32Array): [Int32Array, Int32Array] {
  const ids = columns.first.gather(segments);
  const lasts = columns.firstSize.gather(segments);
  for (let i = 0; i < ids.length; i++) lasts[i] += ids[i];
  return [ids, lasts];
}

/** Returns the candidates that are children of a context, or descendants if `deep` is set. */
function joinDown(part: Part, contexts: Int32Array, candidates: Int32Array, deep: boolean): Int32Array {
  if (contexts.length === 0) return contexts;
  const { first, parent } = part.segments.columns;
  if (!deep) return withParentIn(parent, contexts, candidates);
  const regions = new Regions(...firstRegions(part, contexts));
  return keepMarked(candidates, regions.enclosing(first.gather(candidates)));
}

function withParentIn(parent: Column, contexts: Int32Array, candidates: Int32Array): Int32Array {
  const least = contexts[0];
  const isContext = new Uint8Array(contexts[contexts.length - 1] - least + 1);
  for (let i = 0; i < contexts.length; i++) isContext[contexts[i] - least] = 1;
  const parents = parent.gather(candidates);
  let count = 0;
  for (let i = 0; i < candidates.length; i++) {
    const at = parents[i] - least;
    if (at >= 0 && at < isContext.length && isContext[at] === 1) parents[count++] = candidates[i];
  }
  return parents.subarray(0, count);
}

function parentsOf(part: Part, segments: Int32Array): Int32Array {
  return sortDistinct(part.segments.columns.parent.gather(segments));
}

function withDescendantIn(part: Part, candidates: Int32Array, descendants: Int32Array): Int32Array {
  const points = new Points(part.segments.columns.first.gather(descendants));
  return keepMarked(candidates, points.heldBy(...firstRegions(part, candidates)));
}

function filterByStep(part: Part, candidates: Int32Array, { conditions }: ResolvedStep): Int32Array {
  return conditions.reduce((kept, condition) => filterByCondition(part, kept, condition), candidates);
}

function filterByCondition(part: Part, candidates: Int32Array, condition: Condition): Int32Array {
  if (candidates.length === 0) return candidates;
  switch (condition.kind) {
    case 'exists':
      return joinUp(part, candidates, condition.path);
    case 'not':
      return difference(candidates, filterByCondition(part, candidates, condition.operand));
    case 'and':
      return condition.operands.reduce((kept, operand) => filterByCondition(part, kept, operand), candidates);
    case 'or':
      return unionAll(condition.operands.map((operand) => filterByCondition(part, candidates, operand)));
  }
}

/** Returns the candidates from which `path` reaches at least one segment. */
function joinUp(part: Part, candidates: Int32Array, path: ResolvedPath): Int32Array {
  let found = segmentsIn(part, path[path.length - 1].chunks);
  for (let index = path.length - 1; ; index--) {
    const step = path[index];
    found = filterByStep(part, found, step);
    if (found.length === 0) return found;
    if (index === 0) {
      return step.deep
        ? withDescendantIn(part, candidates, found)
        : intersection(parentsOf(part, found), candidates);
    }
    found = step.deep
      ? withDescendantIn(part, segmentsIn(part, path[index - 1].chunks), found)
      : parentsOf(part, found);
  }
}
