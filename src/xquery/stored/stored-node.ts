import { xmlPieces } from '../../query/nodes/subtree.js';
import { findElementsWithIds } from '../../query/path/id-lookup.js';
import {
  DOCUMENT,
  INSTRUCTION,
  isAttributeCode,
  isContainerCode,
  isElementCode,
  NO_NODE,
} from '../../tapes/nodes.js';
import { EMPTY, XNode } from '../model/items.js';
import type { Namespaces, QName } from '../model/names.js';
import type { NodeKind } from '../model/sequence-type.js';
import { MIXED, NodeBatch } from './batch.js';
import type { StoredPart } from './stored-part.js';

export const LARGEST_BATCH = 2048;
const NO_NAMESPACES: Namespaces = new Map();
/** The kinds of the codes up to that of a document node. */
const KINDS: readonly NodeKind[] = ['text', 'text', 'comment', 'processing-instruction', 'document'];

/** A node of the store. It is only a place in a batch, and reads the tapes when it is asked something. */
export class StoredNode extends XNode {
  declare batch: NodeBatch;
  declare index: number;

  constructor(batch: NodeBatch, index: number) {
    super();
    this.batch = batch;
    this.index = index;
  }

  /** The node's id, counted from the first node of its part. */
  get id(): number {
    return this.batch.ids[this.index];
  }

  get code(): number {
    return this.batch.codeAt(this.index);
  }

  get tree(): number {
    return 0;
  }

  get position(): number {
    return this.batch.part.base + this.id;
  }

  get kind(): NodeKind {
    const { code } = this;
    if (code <= DOCUMENT) return KINDS[code];
    return isAttributeCode(code) ? 'attribute' : 'element';
  }

  get name(): QName | undefined {
    const { code } = this;
    return code > DOCUMENT || code === INSTRUCTION ? this.batch.part.nameOf(this.id, code) : undefined;
  }

  get parent(): StoredNode | undefined {
    const { part } = this.batch;
    const parent = part.tree.part.nodes.parent(this.id);
    return parent === NO_NODE ? undefined : loneNode(part, parent);
  }

  get root(): StoredNode {
    const { part } = this.batch;
    return this.code === DOCUMENT ? this : loneNode(part, part.tree.rootOf(this.id));
  }

  /** Moves the node to a batch whose nodes all have its code, and returns that batch. */
  settle(): NodeBatch {
    const groups = this.batch.code === MIXED ? this.batch.grouped() : undefined;
    if (groups) {
      this.batch = groups.batches[this.index];
      this.index = groups.indexes[this.index];
    }
    return this.batch;
  }

  stringValue(): string {
    return this.batch.textAt(this.index);
  }

  attributes(): readonly XNode[] {
    if (!isElementCode(this.code)) return EMPTY;
    const ids: number[] = [];
    for (let id = this.id + 1, end = this.firstChildId(); id < end; id++) ids.push(id);
    return nodesOfIds(this.batch.part, new Int32Array(ids));
  }

  children(): readonly XNode[] {
    if (!isContainerCode(this.code)) return EMPTY;
    const { part } = this.batch;
    const { nodes } = part.tree.part;
    const ids: number[] = [];
    for (let id = this.firstChildId(), last = nodes.last(this.id); id <= last; id = nodes.last(id) + 1)
      ids.push(id);
    return nodesOfIds(part, new Int32Array(ids));
  }

  inScopeNamespaces(): Namespaces {
    const bindings = isElementCode(this.code) ? this.batch.part.tree.names.inScope(this.id) : EMPTY;
    return bindings.length === 0 ? NO_NAMESPACES : new Map(bindings);
  }

  treeBaseUri(): string {
    return this.batch.part.uriOfDocumentAround(this.id);
  }

  documentUri(): string | undefined {
    return this.code === DOCUMENT ? this.treeBaseUri() : undefined;
  }

  isId(): boolean {
    return this.batch.part.tree.part.nodes.isIdAttribute(this.id);
  }

  override eachChild(): Iterable<XNode> {
    return this.lastPosition() - this.position <= LARGEST_BATCH ? this.children() : this.childrenInBatches();
  }

  override lastPosition(): number {
    const { part } = this.batch;
    return part.base + part.tree.part.nodes.last(this.id);
  }

  override writtenDocument(): Iterable<Uint8Array> | undefined {
    return this.code === DOCUMENT ? this.batch.part.tree.part.content.xmlPieces(this.id) : undefined;
  }

  override writtenXml(): Iterable<Uint8Array> | undefined {
    const { part, names } = this.batch.part.tree;
    return isElementCode(this.code) ? xmlPieces(part, names, this.id) : undefined;
  }

  override elementsWithIds(ids: readonly string[]): readonly XNode[] {
    const { part } = this.batch;
    return nodesOfIds(
      part,
      findElementsWithIds(part.evaluator, Int32Array.of(part.tree.rootOf(this.id)), ids),
    );
  }

  private *childrenInBatches(): Generator<XNode> {
    const { part } = this.batch;
    const { nodes } = part.tree.part;
    for (let id = this.firstChildId(), last = nodes.last(this.id); id <= last; ) {
      const ids: number[] = [];
      for (; id <= last && ids.length < LARGEST_BATCH; id = nodes.last(id) + 1) ids.push(id);
      yield* nodesOfIds(part, new Int32Array(ids));
    }
  }

  /** Gives the id just past the node's attributes. */
  private firstChildId(): number {
    const { nodes } = this.batch.part.tree.part;
    const last = nodes.last(this.id);
    let id = this.id + 1;
    while (id <= last && isAttributeCode(nodes.code(id))) id++;
    return id;
  }
}

export function loneNode(part: StoredPart, id: number): StoredNode {
  const ids = new Int32Array(1);
  ids[0] = id;
  return new StoredNode(new NodeBatch(part, ids, part.tree.part.nodes.code(id)), 0);
}

/** Makes the nodes of a batch from the index `from` up to `to`. */
export function nodesOfBatch(batch: NodeBatch, from: number, to: number): readonly StoredNode[] {
  if (to - from <= 1) return from === to ? EMPTY : [new StoredNode(batch, from)];
  const nodes = new Array<StoredNode>(to - from);
  for (let i = from; i < to; i++) nodes[i - from] = new StoredNode(batch, i);
  return nodes;
}

/** Cuts ascending ids into batches. Each has a copy, so that a node which is kept does not keep them all. */
export function* batchesOfIds(part: StoredPart, ids: Int32Array): Generator<NodeBatch> {
  for (let from = 0; from < ids.length; from += LARGEST_BATCH)
    yield new NodeBatch(part, ids.slice(from, from + LARGEST_BATCH));
}

/** Makes the nodes of ascending ids, which the caller must not change afterwards. */
export function nodesOfIds(part: StoredPart, ids: Int32Array): readonly StoredNode[] {
  if (ids.length === 0) return EMPTY;
  if (ids.length <= LARGEST_BATCH) return nodesOfBatch(new NodeBatch(part, ids), 0, ids.length);
  const nodes: StoredNode[] = [];
  for (const batch of batchesOfIds(part, ids)) {
    part.run.tick(batch.ids.length);
    for (let i = 0; i < batch.ids.length; i++) nodes.push(new StoredNode(batch, i));
  }
  return nodes;
}
