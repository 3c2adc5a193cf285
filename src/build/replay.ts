import { decodeAttribute, decodeText } from '../source/decode.js';
import { type ByteRange, MAX_EVENT_VALUE_BYTES, type XmlSink } from '../source/events.js';
import { Slice } from '../storage/tape.js';
import { COMMENT, clusterOfCode, INSTRUCTION, isAttributeCode, isElementCode, TEXT } from '../tapes/nodes.js';
import type { Part } from '../tapes/part.js';
import type { TagKind } from '../tapes/tags.js';
import type { Pace } from './pace.js';

const PIECE_BYTES = 1 << 20;
const UNKNOWN_TAG = -1;

/** Gives a sink the events of a part's documents again. It needs neither their files nor a parser. */
export class Replay {
  private readonly part: Part;
  private readonly sink: XmlSink;
  /** Per cluster, the sink's number for its tag. */
  private readonly tags: Int32Array;
  private readonly value: Slice = new Slice();

  constructor(part: Part, sink: XmlSink) {
    this.part = part;
    this.sink = sink;
    this.tags = new Int32Array(part.levels.clusterCount).fill(UNKNOWN_TAG);
  }

  async document(root: number, pace: Pace): Promise<void> {
    const { nodes, text } = this.part;
    const origin = nodes.start(root);
    for (let offset = origin, end = nodes.end(root); offset < end; offset += PIECE_BYTES) {
      this.sink.write(text.read(offset, Math.min(end, offset + PIECE_BYTES)));
    }
    const open: { last: number; end: number }[] = [];
    for (let id = root + 1, last = nodes.last(root); id <= last; id++) {
      const code = nodes.code(id);
      if (isElementCode(code)) {
        open.push({ last: nodes.last(id), end: nodes.end(id) - origin });
        this.sink.startElement(this.tagOf(code), nodes.start(id) - origin, nodes.declaresNamespaces(id));
      } else {
        this.leaf(id, code, origin);
      }
      while (open.at(-1)?.last === id) this.sink.endElement((open.pop() as { end: number }).end);
      if (pace.isDue()) await pace.pause();
    }
  }

  private leaf(id: number, code: number, origin: number): void {
    const { sink } = this;
    const { nodes } = this.part;
    const [start, end] = [nodes.start(id), nodes.end(id)];
    if (code === COMMENT) sink.comment(start - origin, end - origin);
    else if (code === INSTRUCTION) sink.instruction(start - origin, end - origin);
    else if (!isAttributeCode(code))
      sink.text(start - origin, end - origin, code === TEXT, this.valueAt(code, start, end));
    else
      sink.attribute(
        this.tagOf(code),
        start - origin,
        end - origin,
        this.valueAt(code, start, end),
        nodes.isIdAttribute(id),
      );
  }

  private valueAt(code: number, start: number, end: number): ByteRange | undefined {
    if (code === TEXT && end - start > MAX_EVENT_VALUE_BYTES) return undefined;
    const { bytes, from, to } = this.part.text.slice(start, end, this.value);
    // The value is copied out of the buffer, since the sink's other arguments may read pages before it is used.
    const value =
      code === TEXT
        ? Buffer.from(bytes.subarray(from, to))
        : (isAttributeCode(code) ? decodeAttribute : decodeText)(bytes, from, to);
    return value.length <= MAX_EVENT_VALUE_BYTES ? this.value.set(value) : undefined;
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
