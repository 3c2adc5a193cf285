import type { Checkpoints } from '../storage/spill/checkpoints.js';
import { PIECE_BYTES } from '../tapes/content/content.js';
import type { SplitContent } from '../tapes/content/split-content.js';
import { clusterOfCode, isAttributeCode, isElementCode, isTextCode, TEXT } from '../tapes/nodes.js';
import type { Part } from '../tapes/part.js';
import type { TagKind } from '../tapes/tags.js';
import type { PartBuilder } from './part-builder.js';

const UNKNOWN_TAG = -1;
const NO_VALUE = { bytes: Buffer.alloc(0), from: 0, to: 0 } as const;

/** Gives a builder the nodes of a part's documents again. It needs neither their files nor a parser. */
export class Replay {
  private readonly part: Part;
  private readonly content: SplitContent;
  readonly builder: PartBuilder;
  /** For each cluster, the builder's number for its tag. */
  private readonly tags: Int32Array;
  private readonly openIds: number[] = [];
  private readonly openLasts: number[] = [];

  constructor(part: Part, content: SplitContent, builder: PartBuilder) {
    this.part = part;
    this.content = content;
    this.builder = builder;
    this.tags = new Int32Array(part.levels.clusterCount).fill(UNKNOWN_TAG);
  }

  async document(document: number, checkpoints: Checkpoints): Promise<void> {
    const { documents, nodes } = this.part;
    const root = documents.columns.root.get(document) | 0;
    const last = nodes.last(root);
    this.builder.startDocument(documents.names.get(document));
    for (let id = this.nodesUntilDue(root + 1, last, checkpoints); id <= last; ) {
      await checkpoints.pause();
      id = this.nodesUntilDue(id, last, checkpoints);
    }
    this.builder.endDocument(this.recordOf(root), this.content.documentBytes(document));
  }

  /** Returns the id of the first node that it did not give. */
  private nodesUntilDue(first: number, last: number, checkpoints: Checkpoints): number {
    const { builder, openIds, openLasts } = this;
    const { nodes } = this.part;
    let id = first;
    for (; id <= last && !checkpoints.isDue(); id++) {
      const code = nodes.code(id);
      if (isElementCode(code)) {
        openIds.push(id);
        openLasts.push(nodes.last(id));
        builder.startElement(this.tagOf(code), nodes.declaresNamespaces(id));
      } else if (isAttributeCode(code)) {
        const tag = this.tagOf(code);
        const isId = nodes.isIdAttribute(id);
        builder.attribute(
          tag,
          isId,
          this.recordOf(id),
          this.content.stringValue(id, Number.POSITIVE_INFINITY),
        );
      } else {
        this.leaf(id, isTextCode(code) ? TEXT : code);
      }
      while (openLasts.at(-1) === id) {
        openLasts.pop();
        builder.endElement(this.recordOf(openIds.pop() as number));
      }
    }
    return id;
  }

  private leaf(id: number, code: number): void {
    const { builder, content } = this;
    const record = this.recordOf(id);
    const value = content.stringValue(id, PIECE_BYTES);
    const isLong = value.to - value.from === PIECE_BYTES;
    if (isLong)
      for (const piece of content.stringValuePieces(id)) builder.startOfValue(piece, 0, piece.length);
    builder.leaf(code, record, isLong ? NO_VALUE : value);
  }

  private recordOf(id: number): number {
    const { bytes } = this.content.markups.ofNode(id);
    return this.builder.markupRecord(bytes, 0, bytes.length);
  }

  private tagOf(code: number): number {
    const cluster = clusterOfCode(code);
    if (this.tags[cluster] === UNKNOWN_TAG) {
      const { kind, uri, local } = this.part.tags.get(this.part.levels.tag(cluster));
      this.tags[cluster] = this.builder.tagId(kind as TagKind, uri, local);
    }
    return this.tags[cluster];
  }
}
