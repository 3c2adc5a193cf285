/*
 * The levels tape lists the d-nodes by cluster: those with one tag at one level, in document order. A
 * document node is at level 0. Clusters are numbered in order of first appearance.
 *
 *   levels.id        per row: a d-node
 *   levels.size      per row: the number of nodes below it
 *
 *   clusters.tag     per cluster
 *   clusters.level   per cluster
 *   clusters.start   per cluster, and once more at the end: its first row
 *   clusters.byTag   the clusters, sorted by tag and then level
 *   clusters.ofTag   per tag, and once more at the end: where its clusters start in clusters.byTag
 */
import type { Column } from '../storage/columns/column.js';
import type { Table } from '../storage/columns/table.js';
import { TableWriter, type WriterOf } from '../storage/columns/table-writer.js';
import type { PartFiles } from '../storage/commit/part-files.js';
import type { TapeFileWriter } from '../storage/pages/tape-file-writer.js';
import type { Scratch } from '../storage/spill/scratch.js';
import { openIndexTable } from './index-table.js';

const LEVELS = { name: 'levels', fields: ['id', 'size'] } as const;
const CLUSTERS = { name: 'clusters', fields: ['tag', 'level', 'start', 'byTag', 'ofTag'] } as const;

export class LevelsWriter {
  private readonly rows: WriterOf<typeof LEVELS>;
  private readonly clusters: WriterOf<typeof CLUSTERS>;

  constructor(scratch: Scratch) {
    this.rows = new TableWriter(scratch, LEVELS);
    this.clusters = new TableWriter(scratch, CLUSTERS);
  }

  startCluster(tag: number, level: number): void {
    const { columns } = this.clusters;
    columns.tag.push(tag);
    columns.level.push(level);
    columns.start.push(this.rows.columns.id.length);
  }

  add(id: number, size: number): void {
    this.rows.columns.id.push(id);
    this.rows.columns.size.push(size);
  }

  /** Call in order of tag and then level. */
  listUnderTag(tag: number, cluster: number): void {
    const { byTag, ofTag } = this.clusters.columns;
    while (ofTag.length <= tag) ofTag.push(byTag.length);
    byTag.push(cluster);
  }

  writeTo(file: TapeFileWriter, tagCount: number): void {
    const { start, byTag, ofTag } = this.clusters.columns;
    start.push(this.rows.columns.id.length);
    while (ofTag.length <= tagCount) ofTag.push(byTag.length);
    this.clusters.writeTo(file);
    this.rows.writeTo(file);
  }
}

export class Levels {
  readonly clusterCount: number;
  readonly id: Column;
  readonly size: Column;
  private readonly clusters: Table<typeof CLUSTERS>;

  constructor(files: PartFiles) {
    ({ id: this.id, size: this.size } = openIndexTable(files, LEVELS));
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

  /** In order of level. */
  clustersOf(tag: number): Int32Array {
    const { byTag, ofTag } = this.clusters;
    return byTag.slice(ofTag.get(tag), ofTag.get(tag + 1));
  }
}
