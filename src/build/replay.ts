import { Slice } from '../storage/pages/tape.js';
import type { Checkpoints } from '../storage/spill/checkpoints.js';
import { COMMENT, clusterOfCode, INSTRUCTION, isAttributeCode, isElementCode, TEXT } from '../tapes/nodes.js';
import type { Part } from '../tapes/part.js';
import type { TagKind } from '../tapes/tags.js';
import { decodeAttribute, decodeText } from '../xml/decode.js';
import { type ByteRange, MAX_EVENT_VALUE_BYTES, type XmlSink } from '../xml/events.js';

const PIECE_BYTES = 1 << 20;
const UNKNOWN_TAG = -1;

/** Gives a sink the events of a part's documents again. It needs neither their files nor a parser. */
export class Replay {
  private readonly part: Part;
  private readonly sink: XmlSink;
  /** Per cluster, the sink's number for its tag. */
  private readonly tags: Int32Array;
  private readonly value: Slice = new Slice();
  /** For each open element, the last id in its subtree and the end of its text. */
  private readonly openLasts: number[] = [];
  private readonly openEnds: number[] = [];
  /** Where the current document starts on the document tape. */
  private origin = 0;

  constructor(part: Part, sink: XmlSink) {
    this.part = part;
    this.sink = sink;
    this.tags = new Int32Array(part.levels.clusterCount).fill(UNKNOWN_TAG);
  }

  async document(root: number, checkpoints: Checkpoints): Promise<void> {
    const { nodes, text } = this.part;
    this.origin = nodes.start(root);
    for (let offset = this.origin, end = nodes.end(root); offset < end; offset += PIECE_BYTES) {
      if (offset > this.origin) await checkpoints.pause();
      this.sink.write(text.read(offset, Math.min(end, offset + PIECE_BYTES)));
    }
    const last = nodes.last(root);
    for (
      let id = this.nodesUntilDue(root + 1, last, checkpoints);
      id <= last;
      id = this.nodesUntilDue(id, last, checkpoints)
    ) {
      await checkpoints.pause();
    }
  }

  /** Returns the next id. */
  private nodesUntilDue(first: number, last: number, checkpoints: Checkpoints): number {
    const { sink, origin, openLasts, openEnds } = this;
    const { nodes } = this.part;
    let id = first;
    for (; id <= last && !checkpoints.isDue(); id++) {
      const code = nodes.code(id);
      const start = nodes.start(id) - origin;
      const end = start + nodes.columns.length.get(id);
      if (isElementCode(code)) {
        openLasts.push(nodes.last(id));
        openEnds.push(end);
        sink.startElement(this.tagOf(code), start, nodes.declaresNamespaces(id));
      } else {
        this.leaf(id, code, start, end);
      }
      while (openLasts.at(-1) === id) {
        openLasts.pop();
        sink.endElement(openEnds.pop() as number);
      }
    }
    return id;
  }

  private leaf(id: number, code: number, start: number, end: number): void {
    const { sink } = this;
    if (code === COMMENT) sink.comment(start, end);
    else if (code === INSTRUCTION) sink.instruction(start, end);
    else if (!isAttributeCode(code)) sink.text(start, end, code === TEXT, this.valueAt(code, start, end));
    else {
      const isId = this.part.nodes.isIdAttribute(id);
      sink.attribute(this.tagOf(code), start, end, this.valueAt(code, start, end), isId);
    }
  }

  /** Valid until the next read from the part. */
  private valueAt(code: number, start: number, end: number): ByteRange | undefined {
    if (code === TEXT && end - start > MAX_EVENT_VALUE_BYTES) return undefined;
    const { bytes, from, to } = this.part.text.slice(this.origin + start, this.origin + end, this.value);
    if (code === TEXT) return this.value;
    const decoded = (isAttributeCode(code) ? decodeAttribute : decodeText)(bytes, from, to);
    return decoded.length <= MAX_EVENT_VALUE_BYTES ? this.value.set(decoded) : undefined;
  }

  private tagOf(code: number): number {
    const cluster = clusterOfCode(code);
    if (this.tags[cluster] === UNKNOWN_TAG) {
      const { kind, uri, local } = this.part.tags.get(this.part.levels.tag(cluster));
      this.tags[cluster] = this.sink.tagId(kind as TagKind, uri, local);
    }
    return this.tags[cluster];
  }
}
