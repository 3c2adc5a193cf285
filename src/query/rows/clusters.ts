import type { Column } from '../../storage/columns/column.js';
import type { Levels } from '../../tapes/levels.js';
import type { Part, ValueColumns } from '../../tapes/part.js';
import type { Step } from '../../xpath/ast.js';
import type { NodeFilters } from '../nodes/node-filter.js';
import { Rows } from './rows.js';

/** What the planner knows of the d-nodes with one tag at one level. */
export interface Cluster {
  readonly number: number;
  readonly level: number;
  readonly isAttribute: boolean;
  readonly rows: Rows;
  /** The parents of its d-nodes are in clusters whose numbers are between these two. */
  readonly firstParent: number;
  readonly lastParent: number;
  /** Whether two of its d-nodes have the same parent. */
  readonly hasSiblings: boolean;
}

/** Some d-nodes of one cluster. */
export interface RowSet {
  readonly cluster: Cluster;
  readonly rows: Rows;
}

export function countRows(sets: readonly RowSet[]): number {
  return sets.reduce((total, { rows }) => total + rows.count, 0);
}

/** A step that may reach more clusters than this is evaluated on ids. */
const MOST_CLUSTERS = 4096;

/** One part's d-nodes seen as rows, which is how predicates on values are evaluated. */
export class RowSpace {
  readonly part: Part;
  readonly levels: Levels;
  readonly columns: ValueColumns;
  /** For each row, the row of its parent. */
  readonly parents: Column;
  /** The latest matches that were turned into ids. Their text is usually read next, and needs their rows again. */
  latestMatches: { readonly ids: Int32Array; readonly set: RowSet } | undefined = undefined;
  private readonly filters: NodeFilters;
  private readonly clusters: Map<number, Cluster> = new Map();

  constructor(part: Part, columns: ValueColumns, filters: NodeFilters) {
    this.part = part;
    this.levels = part.levels;
    this.columns = columns;
    this.parents = columns.families.parent;
    this.filters = filters;
  }

  cluster(number: number): Cluster {
    let cluster = this.clusters.get(number);
    if (!cluster) {
      if (this.clusters.size === MOST_CLUSTERS * 4) this.clusters.clear();
      cluster = this.readCluster(number);
      this.clusters.set(number, cluster);
    }
    return cluster;
  }

  /** Lists the clusters that pass a step's name test, or gives undefined if they are too many. */
  named(step: Pick<Step, 'axis' | 'test'>): Cluster[] | undefined {
    const { clusters } = this.filters.of(step);
    if ((clusters?.length ?? this.levels.clusterCount) > MOST_CLUSTERS) return undefined;
    if (clusters) return Array.from(clusters, (number) => this.cluster(number));
    // Cluster 0 holds the document nodes, which no name test passes.
    const all = Array.from({ length: this.levels.clusterCount - 1 }, (_, index) => this.cluster(index + 1));
    return all.filter((cluster) => cluster.isAttribute === (step.axis === 'attribute'));
  }

  idOf(row: number): number {
    return this.levels.id.get(row) | 0;
  }

  /** Gives the id just past a row's subtree. */
  endOf(row: number): number {
    return (this.levels.id.get(row) + this.levels.size.get(row) + 1) | 0;
  }

  private readCluster(number: number): Cluster {
    const { levels } = this;
    const { families } = this.columns;
    const rows = Rows.range(levels.firstRow(number), levels.endRow(number));
    // The planner divides by the number of rows, and sizes its windows by the result.
    if (rows.count === 0 || rows.to > levels.id.length)
      throw this.part.damaged(`the rows of cluster ${number} are out of range`);
    return {
      number,
      level: levels.level(number),
      isAttribute: this.part.tags.isAttribute(levels.tag(number)),
      rows,
      firstParent: families.firstParent.get(number) | 0,
      lastParent: families.lastParent.get(number) | 0,
      hasSiblings: families.hasSiblings.get(number) === 1,
    };
  }
}

/** Tells whether a d-node of `upper` can be the parent, or with `isDeep` an ancestor, of one of `lower`. */
export function canBeAbove(upper: Cluster, lower: Cluster, isDeep: boolean): boolean {
  if (upper.isAttribute || upper.level >= lower.level) return false;
  if (upper.level < lower.level - 1) return isDeep;
  return upper.number >= lower.firstParent && upper.number <= lower.lastParent;
}

/** Tells whether every d-node of `lower` is sure to be below one of `upper`, given that some can be. */
export function isAlwaysAbove(upper: Cluster, lower: Cluster): boolean {
  return upper.level === 0 || (lower.firstParent === upper.number && lower.lastParent === upper.number);
}
