import { clusterOfCode, isAttributeCode, isElementCode, NO_NODE } from '../../tapes/nodes.js';
import type { Part } from '../../tapes/part.js';
import { Names, XML_NAMESPACE } from './names.js';
import { NodeFilters } from './node-filter.js';
import { StringValues } from './string-values.js';

/** One part, seen as XPath's tree. It lives as long as the store is open. */
export class Tree {
  readonly part: Part;
  readonly names: Names;
  readonly values: StringValues;
  readonly filters: NodeFilters;
  private documentNodes: Int32Array | undefined = undefined;
  private idClusterList: Int32Array | undefined = undefined;

  constructor(part: Part) {
    this.part = part;
    this.names = new Names(part);
    this.values = new StringValues(part, this.names);
    this.filters = new NodeFilters(part);
  }

  get roots(): Int32Array {
    const { documents } = this.part;
    this.documentNodes ??= documents.columns.root.slice(0, documents.length);
    return this.documentNodes;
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
    return this.roots[this.part.documents.holding(Math.floor(id))];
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
}
