import { Slice } from '../../storage/pages/tape.js';
import { clusterOfCode, isAttributeCode, isElementCode, NO_NODE } from '../../tapes/nodes.js';
import type { Part } from '../../tapes/part.js';
import { XML_NAMESPACE } from '../../xml/namespaces.js';
import { keepIf, seek } from '../ids.js';
import { PathPlans } from '../plan-cache.js';
import { RowSpace } from '../rows/clusters.js';
import { RowPlans } from '../rows/row-plans.js';
import type { TwigPlan } from '../twig/planner.js';
import { Names } from './names.js';
import { NodeFilters } from './node-filter.js';

/** One part, seen as XPath's tree. It lives as long as the store is open. */
export class Tree {
  readonly part: Part;
  readonly names: Names;
  readonly filters: NodeFilters;
  /** The plans over the part's rows. A part of format 1 has no columns of values, and so none. */
  readonly rows: RowPlans | undefined;
  readonly twigPlans: PathPlans<TwigPlan> = new PathPlans();
  /** The numbers of the removed documents. */
  private readonly removed: ReadonlySet<number>;
  /** The first id of each removed document, each followed by the id just past its last. */
  private removedBounds: Int32Array | undefined = undefined;
  private documentNodes: Int32Array | undefined = undefined;
  private idClusterList: Int32Array | undefined = undefined;

  /** `base` is the id in the store of the part's first node. */
  constructor(part: Part, base: number) {
    this.part = part;
    this.removed = new Set(part.files.entry.removed);
    this.names = new Names(part, base);
    this.filters = new NodeFilters(part);
    this.rows = part.columns && new RowPlans(new RowSpace(part, part.columns, this.filters));
  }

  /** The result is valid until the next read from the store, and may be cut short after `enough` bytes. */
  stringValue(id: number, enough: number = Number.POSITIVE_INFINITY): Slice {
    if (Number.isInteger(id)) return this.part.content.stringValue(id, enough);
    return new Slice().set(Buffer.from(this.names.namespaceNode(id)?.[1] ?? ''));
  }

  /** Gives the string-value as buffers that the caller may keep. A long one is never held whole. */
  *stringValuePieces(id: number): Generator<Uint8Array> {
    if (Number.isInteger(id)) yield* this.part.content.stringValuePieces(id);
    else yield this.stringValue(id).bytes;
  }

  /** Lists the document nodes, less those of removed documents. */
  get roots(): Int32Array {
    const { documents } = this.part;
    this.documentNodes ??= this.withoutRemoved(documents.columns.root.slice(0, documents.length));
    return this.documentNodes;
  }

  /** Lists the numbers of the documents that are not removed. */
  *liveDocuments(): Generator<number> {
    for (let document = 0; document < this.part.documents.length; document++)
      if (!this.removed.has(document)) yield document;
  }

  get hasRemoved(): boolean {
    return this.removed.size > 0;
  }

  isRemoved(id: number): boolean {
    return this.hasRemoved && this.removed.has(this.part.documents.holding(Math.floor(id)));
  }

  /** The indexes still cover removed documents, so what they give, in any order, goes through this. */
  withoutRemoved(ids: Int32Array): Int32Array {
    if (!this.hasRemoved) return ids;
    this.removedBounds ??= this.findRemovedBounds();
    const bounds = this.removedBounds;
    let passed = 0;
    return keepIf(ids, (id) => {
      passed = seek(bounds, id + 1, passed);
      return passed % 2 === 0;
    });
  }

  /** Lists the clusters that hold an attribute of type ID. */
  get idClusters(): Int32Array {
    if (!this.idClusterList) {
      const { nodes } = this.part;
      const { identifying } = nodes.columns;
      const clusters = new Set<number>();
      for (let i = 0; i < identifying.length; i++)
        clusters.add(clusterOfCode(nodes.code(identifying.get(i))));
      this.idClusterList = Int32Array.from(clusters);
    }
    return this.idClusterList;
  }

  rootOf(id: number): number {
    const { documents } = this.part;
    return documents.length === 1 ? 0 : documents.columns.root.get(documents.holding(Math.floor(id))) | 0;
  }

  /** Finds the nearest `xml:lang` on a node or above it. */
  languageOf(id: number): string | undefined {
    const { nodes } = this.part;
    const test = { kind: 'name', uri: XML_NAMESPACE, local: 'lang', start: 0, end: 0 } as const;
    const { passes, rows } = this.filters.of({ axis: 'attribute', test });
    for (let node = Math.floor(id); rows > 0 && node !== NO_NODE; node = nodes.parent(node)) {
      if (!isElementCode(nodes.code(node))) continue;
      for (
        let next = node + 1, last = nodes.last(node);
        next <= last && isAttributeCode(nodes.code(next));
        next++
      ) {
        if (passes[nodes.code(next)] === 1) return this.stringValue(next).toString();
      }
    }
    return undefined;
  }

  private findRemovedBounds(): Int32Array {
    const { documents, nodes } = this.part;
    const roots = [...this.removed].map((document) => documents.columns.root.get(document));
    return Int32Array.from(roots.flatMap((root) => [root, nodes.last(root) + 1]));
  }
}

/** Counts the d-nodes of a chunk that are not in removed documents. */
export function liveNodes(tree: Tree, chunk: number): number {
  const { chunks, extents } = tree.part;
  if (!tree.hasRemoved) return chunks.nodeCount(chunk);
  const start = chunks.firstExtent(chunk);
  return tree.withoutRemoved(extents.slice(start, start + chunks.nodeCount(chunk))).length;
}
