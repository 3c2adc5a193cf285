/*
 * The levels tape lists the d-nodes by cluster: those with one tag at one level, in document order. A
 * document node is at level 0. Clusters are numbered in order of first appearance. Each column of rows is a
 * table of its own, because a scan usually needs only one.
 *
 *   levels.id            per row: a d-node
 *   levelSizes.size      per row: the number of nodes below it
 *   levelParents.parent  per row: the row of its parent, or 0 for a document node
 *
 *   clusters.tag         per cluster
 *   clusters.level       per cluster
 *   clusters.start       per cluster, and once more at the end: its first row
 *   clusters.byTag       the clusters, sorted by tag and then level
 *   clusters.ofTag       per tag, and once more at the end: where its clusters start in clusters.byTag
 *
 *   families.firstParent   per cluster: the least cluster that holds one of its parents,
 *   families.lastParent    and the greatest
 *   families.hasSiblings   per cluster: 1 if two of its d-nodes have the same parent
 */

import type { Column } from '../storage/columns/column.js';
import type { Table } from '../storage/columns/table.js';
import { TableWriter, type WriterOf } from '../storage/columns/table-writer.js';
import type { PartFiles } from '../storage/commit/part-files.js';
import type { TapeFileWriter } from '../storage/pages/tape-file-writer.js';
import type { Scratch } from '../storage/spill/scratch.js';
import { lowerBound } from '../support/lower-bound.js';
import { openIndexTable } from './index-table.js';

const IDS = { name: 'levels', fields: ['id'] } as const;
export const LEVEL_SIZES = { name: 'levelSizes', fields: ['size'] } as const;
const PARENTS = { name: 'levelParents', fields: ['parent'] } as const;
const CLUSTERS = { name: 'clusters', fields: ['tag', 'level', 'start', 'byTag', 'ofTag'] } as const;
const FAMILIES = { name: 'families', fields: ['firstParent', 'lastParent', 'hasSiblings'] } as const;

const NO_ROW = -1;

export class LevelsWriter {
  private readonly ids: WriterOf<typeof IDS>;
  private readonly sizes: WriterOf<typeof LEVEL_SIZES>;
  private readonly parents: WriterOf<typeof PARENTS>;
  private readonly clusters: WriterOf<typeof CLUSTERS>;
  private readonly families: WriterOf<typeof FAMILIES>;
  /** For each cluster, and once more at the end, its first row. */
  readonly firstRows: Int32Array;
  /** These describe the parents of the current cluster's rows so far. */
  private latestParent: number = NO_ROW;
  private leastParent = 0;
  private greatestParent = 0;
  private hasSiblings = false;

  /** `rowCounts` has the number of d-nodes in each cluster. */
  constructor(scratch: Scratch, rowCounts: Int32Array) {
    this.ids = new TableWriter(scratch, IDS);
    this.sizes = new TableWriter(scratch, LEVEL_SIZES);
    this.parents = new TableWriter(scratch, PARENTS);
    this.clusters = new TableWriter(scratch, CLUSTERS);
    this.families = new TableWriter(scratch, FAMILIES);
    this.firstRows = new Int32Array(rowCounts.length + 1);
    for (const [cluster, rows] of rowCounts.entries())
      this.firstRows[cluster + 1] = this.firstRows[cluster] + rows;
  }

  /** Adds a d-node to the current cluster. `parent` is its parent's row. */
  add(id: number, size: number, parent: number): void {
    this.ids.columns.id.push(id);
    this.sizes.columns.size.push(size);
    this.parents.columns.parent.push(parent);
    const isFirst = this.latestParent === NO_ROW;
    if (isFirst || parent < this.leastParent) this.leastParent = parent;
    if (isFirst || parent > this.greatestParent) this.greatestParent = parent;
    this.hasSiblings = !isFirst && (this.hasSiblings || parent === this.latestParent);
    this.latestParent = parent;
  }

  endCluster(tag: number, level: number): void {
    this.clusters.columns.tag.push(tag);
    this.clusters.columns.level.push(level);
    this.families.columns.firstParent.push(this.clusterOf(this.leastParent));
    this.families.columns.lastParent.push(this.clusterOf(this.greatestParent));
    this.families.columns.hasSiblings.push(Number(this.hasSiblings));
    this.latestParent = NO_ROW;
  }

  /** Call this in order of tag and then level. */
  listUnderTag(tag: number, cluster: number): void {
    const { byTag, ofTag } = this.clusters.columns;
    while (ofTag.length <= tag) ofTag.push(byTag.length);
    byTag.push(cluster);
  }

  writeTo(file: TapeFileWriter, tagCount: number): void {
    const { start, byTag, ofTag } = this.clusters.columns;
    for (const row of this.firstRows) start.push(row);
    while (ofTag.length <= tagCount) ofTag.push(byTag.length);
    for (const table of [this.clusters, this.families, this.ids, this.sizes, this.parents])
      table.writeTo(file);
  }

  private clusterOf(row: number): number {
    return Math.max(0, lowerBound(this.firstRows, row + 1, 0, this.firstRows.length - 1) - 1);
  }
}

export class Levels {
  readonly clusterCount: number;
  readonly id: Column;
  readonly size: Column;
  private readonly clusters: Table<typeof CLUSTERS>;

  /** `sizes` is the table that has the column `size`. */
  constructor(files: PartFiles, sizes: { readonly name: string; readonly fields: readonly ['size'] }) {
    this.id = openIndexTable(files, IDS).id;
    this.size = openIndexTable(files, sizes).size;
    this.clusters = openIndexTable(files, CLUSTERS);
    this.clusterCount = this.clusters.tag.length;
  }

  tag(cluster: number): number {
    return this.clusters.tag.get(cluster) | 0;
  }

  level(cluster: number): number {
    return this.clusters.level.get(cluster) | 0;
  }

  firstRow(cluster: number): number {
    return this.clusters.start.get(cluster) | 0;
  }

  endRow(cluster: number): number {
    return this.clusters.start.get(cluster + 1) | 0;
  }

  /** Lists a tag's clusters in order of level. */
  clustersOf(tag: number): Int32Array {
    const { byTag, ofTag } = this.clusters;
    return byTag.slice(ofTag.get(tag), ofTag.get(tag + 1));
  }
}

/** The links from rows of the levels tape to their parents' rows. */
export type Families = Table<typeof PARENTS> & Table<typeof FAMILIES>;

export function openFamilies(files: PartFiles): Families {
  return { ...openIndexTable(files, PARENTS), ...openIndexTable(files, FAMILIES) };
}
