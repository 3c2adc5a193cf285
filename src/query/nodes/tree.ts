import { clusterOfCode, isAttributeCode, isElementCode, NO_NODE } from '../../tapes/nodes.js';
import type { Part } from '../../tapes/part.js';
import { XML_NAMESPACE } from '../../xml/namespaces.js';
import { keepIf, seek } from '../ids.js';
import { Names } from './names.js';
import { NodeFilters } from './node-filter.js';
import { StringValues } from './string-values.js';

/** One part, seen as XPath's tree. It lives as long as the store is open. */
export class Tree {
  readonly part: Part;
  readonly names: Names;
  readonly values: StringValues;
  readonly filters: NodeFilters;
  /** The numbers of the removed documents. */
  private readonly removed: ReadonlySet<number>;
  /** Start, end, start, end... of their ids. */
  private removedBounds: Int32Array | undefined = undefined;
  private documentNodes: Int32Array | undefined = undefined;
  private idClusterList: Int32Array | undefined = undefined;

  constructor(part: Part) {
    this.part = part;
    this.removed = new Set(part.files.entry.removed);
    this.names = new Names(part);
    this.values = new StringValues(part, this.names);
    this.filters = new NodeFilters(part);
  }

  /** The document nodes, less those of removed documents. */
  get roots(): Int32Array {
    const { documents } = this.part;
    this.documentNodes ??= this.withoutRemoved(documents.columns.root.slice(0, documents.length));
    return this.documentNodes;
  }

  /** The numbers of the documents that are not removed. */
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

  /** The clusters that hold an attribute of type ID. */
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

  /** The nearest `xml:lang`. */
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
        if (passes[nodes.code(next)] === 1) return this.values.of(next).toString();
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
