import { ByteBuffer } from '../byte-buffer.js';
import { hasAt } from '../characters.js';
import { MAX_RECORD_BYTES } from '../limits.js';

/** Far past the depth that a build accepts. It only keeps `levels` small until the build refuses. */
const MAX_HELD_DEPTH = 2 ** 16;

interface Level {
  /** The element's name. The first level is the document itself. */
  name: Buffer;
  /** The offset in the text up to which its content is whole nodes. */
  wholeUpTo: number;
}

/**
 * Holds text back until the record that it belongs to is complete, because events cannot be taken back.
 * A record is a child of the root element, or of an element that is itself too large to hold.
 */
export class HeldRecords {
  sawRoot = false;
  private readonly emit: (text: Buffer) => void;
  private readonly held = new ByteBuffer();
  /** The offset of `held` in the text. */
  private emitted = 0;
  private readonly levels: Level[] = [{ name: Buffer.alloc(0), wholeUpTo: 0 }];
  /** The level whose children are the records. */
  private parent = 0;

  /** `emit` gets whole characters, valid only during the call. */
  constructor(emit: (text: Buffer) => void) {
    this.emit = emit;
  }

  get depth(): number {
    return this.levels.length - 1;
  }

  append(bytes: Buffer, from: number, to: number): void {
    this.held.append(bytes, from, to);
  }

  /** Notes that a node ends, `ahead` bytes past what has been appended. */
  markWhole(ahead: number): void {
    this.levels[this.depth].wholeUpTo = this.emitted + this.held.length + ahead;
  }

  /** Follow it, and `close`, with `markWhole`. */
  open(name: Buffer): void {
    this.levels.push({ name: Buffer.from(name), wholeUpTo: 0 });
    this.parent = Math.max(this.parent, 1);
    this.sawRoot = true;
  }

  /** Returns false, and does nothing, unless `bytes[from..to)` names the innermost element. */
  close(bytes: Buffer, from: number, to: number): boolean {
    const { name } = this.levels[this.depth];
    if (this.depth === 0 || name.length !== to - from || !hasAt(bytes, from, name)) return false;
    this.levels.pop();
    this.parent = Math.min(this.parent, this.depth);
    return true;
  }

  /** Emits the complete records, and as much more as keeps the rest within the bound. */
  release(): void {
    if (this.depth > MAX_HELD_DEPTH) this.parent = this.depth;
    const end = this.emitted + this.held.length;
    const isTooLarge = (): boolean => end - this.levels[this.parent].wholeUpTo > MAX_RECORD_BYTES;
    while (isTooLarge() && this.parent < this.depth) this.parent++;
    this.emitUpTo(isTooLarge() ? end : this.levels[this.parent].wholeUpTo);
  }

  releaseAll(): void {
    this.emitUpTo(this.emitted + this.held.length);
  }

  /**
   * Drops the incomplete record and closes the elements around it. Call it after `release`. It returns
   * false, and does nothing, if there is no root yet or part of an incomplete node has been emitted.
   */
  closeEarly(): boolean {
    if (!this.sawRoot || this.emitted > this.levels[this.parent].wholeUpTo) return false;
    const open = this.levels.slice(1, this.parent + 1).reverse();
    this.emit(Buffer.from(open.map(({ name }) => `</${name}>`).join('')));
    return true;
  }

  private emitUpTo(offset: number): void {
    const { held } = this;
    const count = offset - this.emitted;
    if (count <= 0) return;
    this.emit(held.bytes.subarray(0, count));
    held.bytes.copyWithin(0, count, held.length);
    held.length -= count;
    this.emitted = offset;
  }
}
