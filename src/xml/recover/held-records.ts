import { ByteBuffer } from '../bytes/byte-buffer.js';
import { hasAt } from '../characters.js';
import { MAX_RECORD_BYTES } from '../limits.js';

/**
 * This limit is far past the depth that a build accepts. It only keeps `levels` small until the build
 * refuses.
 */
const MAX_HELD_DEPTH = 2 ** 16;
const LIST_CHILDREN = 100;
const LIST_BYTES = 2 ** 20;

interface Level {
  /** The element's name. The first level is the document itself. */
  name: Buffer;
  /** The offset in the text up to which its content is whole nodes. */
  wholeUpTo: number;
  start: number;
  /**
   * `children` counts the complete child elements, and `lastChild` is the name of the last. `repeatsRecord`
   * is true if the last child has child elements and the same name as the one before it.
   */
  children: number;
  lastChild: Buffer | undefined;
  repeatsRecord: boolean;
}

function newLevel(name: Buffer, start: number): Level {
  return { name, wholeUpTo: 0, start, children: 0, lastChild: undefined, repeatsRecord: false };
}

/**
 * Buffers text until the record that it belongs to is complete, because events cannot be undone. A record is
 * a child of the root element or of a wrapper. A wrapper is an element that is too large to buffer, or that
 * is clearly a list of records.
 */
export class HeldRecords {
  sawRoot = false;
  private readonly emit: (text: Buffer) => void;
  private readonly held = new ByteBuffer();
  /** The offset of `held` in the text. */
  private emitted = 0;
  private readonly levels: Level[] = [newLevel(Buffer.alloc(0), 0)];
  /** The index in `levels` of the element whose children are the records. */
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

  /** Notes a start tag. The caller must call `markWhole` after this method, and after `close`. */
  open(name: Buffer): void {
    this.levels.push(newLevel(Buffer.from(name), this.levels[this.depth].wholeUpTo));
    this.parent = Math.max(this.parent, 1);
    this.sawRoot = true;
  }

  /** Returns false, and does nothing, unless `bytes[from..to)` names the innermost element. */
  close(bytes: Buffer, from: number, to: number): boolean {
    const { name, children } = this.levels[this.depth];
    if (this.depth === 0 || name.length !== to - from || !hasAt(bytes, from, name)) return false;
    this.levels.pop();
    const parent = this.levels[this.depth];
    parent.repeatsRecord = children > 0 && parent.lastChild?.equals(name) === true;
    parent.lastChild = name;
    parent.children++;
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
   * Drops the incomplete record, closes the elements around it, and returns the number of bytes dropped. Call
   * it after `release`. It does nothing if there is no root yet, or if some of an incomplete node was
   * emitted.
   */
  closeEarly(): number | undefined {
    if (!this.sawRoot || this.emitted > this.levels[this.parent].wholeUpTo) return undefined;
    this.parent = this.innermostWrapper();
    this.emitUpTo(this.levels[this.parent].wholeUpTo);
    const open = this.levels.slice(1, this.parent + 1).reverse();
    this.emit(Buffer.from(open.map(({ name }) => `</${name}>`).join('')));
    return this.held.length;
  }

  /**
   * Returns the depth of the innermost element that wraps a list of records. An element that follows a
   * sibling of the same name is a record, so neither it nor anything inside it is a wrapper.
   */
  private innermostWrapper(): number {
    let wrapper = this.parent;
    for (let depth = this.parent + 1; depth <= this.depth; depth++) {
      const { name, start, wholeUpTo, children, repeatsRecord } = this.levels[depth];
      if (this.levels[depth - 1].lastChild?.equals(name)) break;
      const bytes = wholeUpTo - start;
      const isMostOfText = bytes > start;
      if (
        children >= LIST_CHILDREN
          ? isMostOfText || bytes > LIST_BYTES
          : repeatsRecord && this.levels[1].children === 0
      ) {
        wrapper = depth;
      }
    }
    return wrapper;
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
