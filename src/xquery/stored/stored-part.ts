import type { Tree } from '../../query/nodes/tree.js';
import { PartEvaluator } from '../../query/part-evaluator.js';
import type { RowSet } from '../../query/rows/clusters.js';
import type { Texts } from '../../query/rows/values/strings.js';
import { TextReader } from '../../query/rows/values/text-reader.js';
import type { QueryRun } from '../../query/run.js';
import { heapLimit } from '../../support/heap.js';
import { DOCUMENT } from '../../tapes/nodes.js';
import { QName } from '../model/names.js';

/** What batches may remember of paths and values, all together, in bytes. */
const MOST_REMEMBERED_BYTES = 1 << 26;
/** A query that keeps coming back to what was forgotten gets up to this much. One that reads its nodes once never does. */
const MOST_REUSED_BYTES = 1 << 28;
const MOST_HEAP_SHARE = 1 / 8;
const MOST_REMEMBERED_NAMES = 4096;

interface Forgetful {
  /** Drops what can be read again, and returns its size in bytes. */
  forget(): number;
}

/** Bounds what the batches of one execution remember, since one node that a query keeps also keeps its batch. */
export class BatchMemory {
  private holders: Forgetful[] = [];
  private bytes = 0;
  private limit: number = MOST_REMEMBERED_BYTES;

  /** Raises the limit, because a batch has had to forget what it had already learned twice. */
  widen(): void {
    this.limit = Math.max(this.limit, Math.min(MOST_REUSED_BYTES, heapLimit() * MOST_HEAP_SHARE));
  }

  /** `isNew` says that the holder has had nothing to forget until now. */
  charge(holder: Forgetful, bytes: number, isNew: boolean): void {
    if (isNew) this.holders.push(holder);
    this.bytes += bytes;
    if (this.bytes <= this.limit) return;
    let oldest = 0;
    while (oldest < this.holders.length && this.bytes > this.limit / 2)
      this.bytes -= this.holders[oldest++].forget();
    this.holders = this.holders.slice(oldest);
  }
}

/** One part of the store, as one execution reads it. Its methods take ids that count from its first node. */
export class StoredPart {
  readonly tree: Tree;
  /** The id in the store of the part's first node. */
  readonly base: number;
  readonly run: QueryRun;
  readonly memory: BatchMemory;
  /** This serves the many small evaluations, which then share their constants and searches. */
  readonly evaluator: PartEvaluator;
  private readonly uris: ReadonlyMap<string, string>;
  private readonly reader: TextReader | undefined;
  private readonly namesByCode: Map<number, QName> = new Map();

  /** `uris` has the URIs of those documents that have one besides their name. */
  constructor(
    tree: Tree,
    base: number,
    run: QueryRun,
    memory: BatchMemory,
    uris: ReadonlyMap<string, string>,
  ) {
    this.tree = tree;
    this.base = base;
    this.run = run;
    this.memory = memory;
    this.uris = uris;
    this.evaluator = new PartEvaluator(run, tree, 'all');
    this.reader = tree.rows && new TextReader(tree.rows.space);
  }

  /** Names an element, an attribute or a processing instruction. */
  nameOf(id: number, code: number): QName {
    const known = this.namesByCode.get(code);
    if (known?.uri === '') return known;
    const { names } = this.tree;
    const { uri, local } = known ?? names.expanded(id);
    // The nodes of a cluster share a namespace, but each may have its own prefix for it.
    const prefix = uri === '' ? '' : names.qualified(id).slice(0, -local.length - 1);
    if (known?.prefix === prefix) return known;
    const name = new QName(uri, local, prefix);
    if (this.namesByCode.size === MOST_REMEMBERED_NAMES) this.namesByCode.clear();
    if (code > DOCUMENT) this.namesByCode.set(code, name);
    return name;
  }

  uriOfDocumentAround(id: number): string {
    const { documents } = this.tree.part;
    const name = documents.names.get(documents.holding(id));
    return this.uris.get(name) ?? name;
  }

  textsOfRows({ cluster, rows }: RowSet): Texts {
    return this.reader?.ofRows(cluster, rows) ?? new Array(rows.count);
  }

  textsOfNodes(ids: Int32Array): Texts {
    return this.reader?.ofNodes(ids) ?? new Array(ids.length);
  }
}
