/**
 * The level strategy holds a set of d-nodes as one layer for each level, loaded from that level's clusters.
 */

import { radixSortPairs } from '../../storage/spill/radix-sort.js';
import type { Part } from '../../tapes/part.js';
import type { NameTest, Step } from '../../xpath/ast.js';
import { concatenate, keepMarked, NO_IDS } from '../ids.js';
import { tagsPassing } from '../name-test.js';
import { sortIds, sortUnique } from '../sort-ids.js';

/** Some d-nodes of one level, in document order. Their regions cannot overlap. */
export interface Layer {
  readonly level: number;
  readonly ids: Int32Array;
  /** The last id in each d-node's subtree. The array is empty if no later step or predicate needs it. */
  readonly lasts: Int32Array;
}

/** A list of non-empty layers, sorted by level. */
export type Layers = readonly Layer[];

/** The levels and the range of ids that a set of d-nodes occupies. */
export interface Outline {
  readonly levels: readonly number[];
  /** All their subtrees lie within the ids from `from` up to, but excluding, `to`. */
  readonly from: number;
  readonly to: number;
}

/** Ranges of rows of the levels tape, all at one level. */
export interface LevelRows {
  readonly level: number;
  /** The start and the end of each range, alternating. */
  readonly bounds: number[];
  count: number;
}

export function countOf(layers: Layers): number {
  return layers.reduce((total, layer) => total + layer.ids.length, 0);
}

export function outlineOf(layers: Layers): Outline {
  return {
    levels: layers.map((layer) => layer.level),
    from: layers.reduce((least, { ids }) => Math.min(least, ids[0]), Number.POSITIVE_INFINITY),
    to: layers.reduce((most, { lasts }) => Math.max(most, lasts[lasts.length - 1] + 1), 0),
  };
}

/** Copies one column of all the layers into a new array, which the caller may sort. */
export function flattened(layers: Layers, column: 'ids' | 'lasts'): Int32Array {
  return layers.length === 1
    ? layers[0][column].slice()
    : (concatenate(layers.map((layer) => layer[column])) as Int32Array);
}

/** Returns the rows that have the step's name, within the levels and ids that it can reach from `above`. */
export function rowsReached(part: Part, above: Outline, step: Step): LevelRows[] {
  const { levels, tags } = part;
  const isAttribute = step.axis === 'attribute';
  const named = tagsPassing(part, step.test as NameTest, isAttribute ? 'attribute' : 'element');
  const parentLevels = new Set(above.levels);
  const isEverywhere = above.from === 0 && above.to === part.nodes.length;
  const byLevel = new Map<number, LevelRows>();
  const consider = (cluster: number): void => {
    const level = levels.level(cluster);
    if (!(step.deep ? level > above.levels[0] : parentLevels.has(level - 1))) return;
    if (!named && tags.isAttribute(levels.tag(cluster)) !== isAttribute) return;
    let [start, end] = [levels.firstRow(cluster), levels.endRow(cluster)];
    if (!isEverywhere) {
      if (levels.id.get(start) < above.from) start = levels.id.search(above.from, start, end);
      if (start < end && levels.id.get(end - 1) >= above.to) end = levels.id.search(above.to, start, end);
    }
    if (start === end) return;
    const rows = byLevel.get(level) ?? { level, bounds: [], count: 0 };
    rows.bounds.push(start, end);
    rows.count += end - start;
    byLevel.set(level, rows);
  };
  if (named) for (const tag of named) levels.clustersOf(tag).forEach(consider);
  else for (let cluster = 0; cluster < levels.clusterCount; cluster++) consider(cluster);
  return [...byLevel.values()].sort((a, b) => a.level - b.level);
}

export function outlineOfRows({ levels }: Part, reached: readonly LevelRows[]): Outline {
  let from = Number.POSITIVE_INFINITY;
  let to = 0;
  for (const { bounds } of reached) {
    for (let i = 0; i < bounds.length; i += 2) {
      const last = bounds[i + 1] - 1;
      from = Math.min(from, levels.id.get(bounds[i]));
      to = Math.max(to, levels.id.get(last) + levels.size.get(last) + 1);
    }
  }
  return { levels: reached.map((rows) => rows.level), from, to };
}

/**
 * Returns the rows that lie inside one of `parents`. It uses binary search, which suits few parents and many
 * rows.
 */
export function rowsInside({ levels }: Part, { level, bounds }: LevelRows, parents: Layer): LevelRows {
  const inside: LevelRows = { level, bounds: [], count: 0 };
  for (let i = 0; i < bounds.length; i += 2) {
    for (let parent = 0, end = bounds[i]; parent < parents.ids.length; parent++) {
      const start = levels.id.search(parents.ids[parent], end, bounds[i + 1]);
      end = levels.id.search(parents.lasts[parent] + 1, start, bounds[i + 1]);
      if (start < end) inside.bounds.push(start, end);
      inside.count += end - start;
    }
  }
  return inside;
}

/** Returns whether a later step or a predicate needs the subtree ends of this step's d-nodes. */
export function needsLastsAt(steps: readonly Step[], index: number): boolean {
  return index < steps.length - 1 || steps[index].predicates.length > 0;
}

export function loadLayer({ levels }: Part, { level, bounds, count }: LevelRows, needsLasts: boolean): Layer {
  const ids = new Int32Array(count);
  const lasts = needsLasts ? new Int32Array(count) : NO_IDS;
  for (let i = 0, at = 0; i < bounds.length; at += bounds[i + 1] - bounds[i], i += 2) {
    levels.id.copy(bounds[i], bounds[i + 1], ids, at);
    if (needsLasts) levels.size.copy(bounds[i], bounds[i + 1], lasts, at);
  }
  for (let i = 0; i < lasts.length; i++) lasts[i] += ids[i];
  if (bounds.length > 2) {
    if (needsLasts) radixSortPairs(ids, lasts, count, new Int32Array(count), new Int32Array(count));
    else sortIds(ids);
  }
  return { level, ids, lasts };
}

/** Loads the ids of `count` rows at any levels, in document order. */
export function loadIds({ levels }: Part, reached: readonly LevelRows[], count: number): Int32Array {
  const ids = new Int32Array(count);
  let at = 0;
  for (const { bounds } of reached) {
    for (let i = 0; i < bounds.length; at += bounds[i + 1] - bounds[i], i += 2)
      levels.id.copy(bounds[i], bounds[i + 1], ids, at);
  }
  return reached.length === 1 && reached[0].bounds.length === 2 ? ids : sortUnique(ids);
}

/** Keeps the d-nodes whose mark is 1, and drops the layers that become empty. */
export function keepMarkedLayers(layers: Layers, marks: readonly Uint8Array[]): Layers {
  return layers
    .map(({ level, ids, lasts }, i) => ({
      level,
      ids: keepMarked(ids, marks[i]),
      lasts: keepMarked(lasts, marks[i]),
    }))
    .filter(({ ids }) => ids.length > 0);
}
