import { damaged } from '../../storage/pages/damage.js';
import { CountFilter, edgeLabel, MOST_LABELS, mayHoldAll } from './count-filter.js';
import { MergedCursor, type TreeCursor } from './cursor.js';
import { hashOfKey, NO_TERM } from './dictionary.js';
import { NO_FILTER } from './filters.js';
import type { RdfPart } from './part.js';
import { PartCursor } from './part-cursor.js';
import { FIELDS, OBJECT, PREDICATE, SUBJECT, TIMED, TIMELESS, type TreeLayout } from './trees.js';

/** Every term's id is below this limit, which leaves one more bit for an edge label. */
export const MAX_TERMS: number = 2 ** 30;
const MOST_KEPT_SIZES = 1 << 12;

/** Presents a list of parts, oldest first, as one index. */
export class TripleIndex {
  readonly parts: readonly RdfPart[];
  /** Every id of these parts is below this. */
  readonly termCount: number;
  private readonly counters: Map<TreeLayout, TreeCursor> = new Map();
  /** The sizes of whole trees and of predicates' buckets, which the planner asks for in every query. */
  private readonly sizes: Map<TreeLayout, Map<number | undefined, number>> = new Map();
  private readonly bound: Int32Array = new Int32Array(FIELDS);

  constructor(parts: readonly RdfPart[]) {
    const last = parts.at(-1)?.dictionary;
    this.parts = parts;
    this.termCount = last ? last.firstId + last.length : 0;
  }

  get hasFilters(): boolean {
    return this.parts.some(({ filters }) => filters !== undefined);
  }

  idOf(key: string, hash: number = hashOfKey(key)): number {
    for (const { dictionary } of this.parts) {
      const id = dictionary.idOf(key, hash);
      if (id !== NO_TERM) return id;
    }
    return NO_TERM;
  }

  keyOf(id: number): string {
    for (const { dictionary } of this.parts) {
      if (id < dictionary.firstId + dictionary.length) return dictionary.keyOf(id);
    }
    throw damaged(this.parts[0].files.files[0].path, `no term has the id ${id}`);
  }

  has(layout: TreeLayout): boolean {
    return this.parts.some((part) => part.tree(layout) !== undefined);
  }

  cursor(layout: TreeLayout): TreeCursor {
    const cursors: TreeCursor[] = [];
    for (const part of this.parts) {
      const tree = part.tree(layout);
      if (tree) cursors.push(new PartCursor(tree));
    }
    return cursors.length === 1 ? cursors[0] : new MergedCursor(cursors, layout.fields.length);
  }

  /**
   * Counts exactly the statements from one key prefix up to another. It reads at most two leaves per part.
   */
  countBetween(layout: TreeLayout, from: readonly number[], to: readonly number[]): number {
    const cursor = this.counters.get(layout) ?? this.cursor(layout);
    this.counters.set(layout, cursor);
    const before = this.rankOf(cursor, from);
    return this.rankOf(cursor, to) - before;
  }

  private rankOf(cursor: TreeCursor, prefix: readonly number[]): number {
    for (let i = 0; i < prefix.length; i++) this.bound[i] = prefix[i];
    return cursor.rankOf(this.bound, prefix.length);
  }

  count(layout: TreeLayout, prefix: readonly number[] = []): number {
    if (!this.has(layout)) return 0;
    if (prefix.length > (layout.fields[0] === PREDICATE ? 1 : 0)) return this.countRange(layout, prefix);
    const sizes = this.sizes.get(layout) ?? new Map<number | undefined, number>();
    if (sizes.size === 0) this.sizes.set(layout, sizes);
    let size = sizes.get(prefix[0]);
    if (size === undefined) {
      size = this.countRange(layout, prefix);
      if (sizes.size < MOST_KEPT_SIZES) sizes.set(prefix[0], size);
    }
    return size;
  }

  private countRange(layout: TreeLayout, prefix: readonly number[]): number {
    if (prefix.length === 0) return this.countBetween(layout, [0], [MAX_TERMS]);
    const end = prefix.slice();
    end[end.length - 1]++;
    return this.countBetween(layout, prefix, end);
  }

  /**
   * Estimates a predicate's distinct subjects or objects. A node counts once per part and family, even after
   * its removal.
   */
  distinctNodes(predicate: number, role: number): number {
    let total = 0;
    for (const { predicates } of this.parts) {
      const row = predicates.id.search(predicate, 0, predicates.id.length);
      if (row < predicates.id.length && predicates.id.get(row) === predicate)
        total += (role === SUBJECT ? predicates.subjects : predicates.objects).get(row);
    }
    return total;
  }

  /**
   * Returns false only if, in the default graph, the node definitely lacks one of the labels with these
   * hashes.
   */
  mayHaveEdges(node: number, hashes: Float64Array): boolean {
    for (let index = this.parts.length - 1; index >= 0; index--) {
      const { filters } = this.parts[index];
      const start = filters ? filters.startOf(node) : NO_FILTER;
      if (filters && start !== NO_FILTER) return mayHoldAll(filters.words, start, hashes);
    }
    return true;
  }

  filterOf(node: number): CountFilter | undefined {
    const filters = this.parts.findLast(
      (part) => (part.filters?.startOf(node) ?? NO_FILTER) !== NO_FILTER,
    )?.filters;
    return filters && CountFilter.read(filters.words, filters.startOf(node));
  }

  /**
   * Counts the node's edges in the default graph by label. It stops early once there are too many labels to
   * filter.
   */
  edgesOf(node: number): Map<number, number> {
    const edges = new Map<number, number>();
    const target = Int32Array.of(node, 0);
    for (const role of [SUBJECT, OBJECT]) {
      for (const layout of [TIMELESS[role], TIMED[role]]) {
        const cursor = this.cursor(layout);
        for (
          let has = cursor.open(target, 1);
          has && edges.size <= MOST_LABELS;
          has = cursor.skipTo(target, 2)
        ) {
          const predicate = cursor.key[1];
          const label = edgeLabel(predicate, role === OBJECT);
          edges.set(label, (edges.get(label) ?? 0) + this.count(layout, [node, predicate]));
          target[1] = predicate + 1;
        }
      }
    }
    return edges;
  }
}
