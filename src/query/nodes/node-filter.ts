import {
  COMMENT,
  clusterCode,
  DOCUMENT,
  INSTRUCTION,
  isAttributeCode,
  isElementCode,
  isTextCode,
} from '../../tapes/nodes.js';
import type { Part } from '../../tapes/part.js';
import type { NodeTest, Step } from '../../xpath/ast.js';
import { NO_IDS } from '../ids.js';
import { tagsPassing } from '../name-test.js';

/** A node test, resolved against one part. */
export interface NodeFilter {
  /** For each code of the nodes tape, this holds 1 if nodes with that code pass the test. */
  readonly passes: Uint8Array;
  /**
   * The clusters that pass. It is undefined if the test is a wildcard or can pass nodes other than d-nodes.
   */
  readonly clusters: Int32Array | undefined;
  /** An upper bound on the number of nodes that pass. */
  readonly rows: number;
}

const CACHE_BYTES = 1 << 23;
const ENTRY_OVERHEAD = 4096;

/** Resolves node tests, and caches the recent results. */
export class NodeFilters {
  private readonly part: Part;
  private readonly codeCount: number;
  private readonly cache: Map<string, NodeFilter> = new Map();

  constructor(part: Part) {
    this.part = part;
    this.codeCount = clusterCode(part.levels.clusterCount, false);
  }

  /** Attributes pass only on the attribute axis. The target of a processing instruction is not checked. */
  of({ axis, test }: Pick<Step, 'axis' | 'test'>): NodeFilter {
    const isAttribute = axis === 'attribute';
    const name =
      test.kind === 'name'
        ? `${test.local ?? '*'} ${test.uri === undefined ? '*' : `{${test.uri}`}`
        : test.kind;
    const key = isAttribute ? `@${name}` : name;
    let filter = this.cache.get(key);
    if (!filter) {
      if (this.cache.size * (this.codeCount + ENTRY_OVERHEAD) > CACHE_BYTES) this.cache.clear();
      filter = this.resolve(test, isAttribute);
      this.cache.set(key, filter);
    }
    return filter;
  }

  private resolve(test: NodeTest, isAttribute: boolean): NodeFilter {
    const { levels, nodes } = this.part;
    const passes = new Uint8Array(this.codeCount);
    const tags = test.kind === 'name' && tagsPassing(this.part, test, isAttribute ? 'attribute' : 'element');
    if (tags) {
      const clusters = Int32Array.from(tags.flatMap((tag) => [...levels.clustersOf(tag)]));
      let rows = 0;
      for (const cluster of clusters) {
        passes[clusterCode(cluster, isAttribute)] = 1;
        rows += levels.endRow(cluster) - levels.firstRow(cluster);
      }
      return { passes, clusters, rows };
    }
    if (isAttribute && test.kind !== 'name' && test.kind !== 'node')
      return { passes, clusters: NO_IDS, rows: 0 };
    for (let code = 0; code < passes.length; code++) {
      passes[code] = Number(isAttribute ? isAttributeCode(code) : passesKind(test.kind, code));
    }
    return { passes, clusters: undefined, rows: test.kind === 'name' ? levels.id.length : nodes.length };
  }
}

function passesKind(kind: NodeTest['kind'], code: number): boolean {
  switch (kind) {
    case 'name':
      return isElementCode(code);
    case 'node':
      return code <= DOCUMENT || isElementCode(code);
    case 'text':
      return isTextCode(code);
    case 'comment':
      return code === COMMENT;
    case 'processing-instruction':
      return code === INSTRUCTION;
  }
}
