import { STRAY_MARK } from '../../input/encoding/decoder.js';
import { ByteBuffer } from '../bytes/byte-buffer.js';
import { LineCounter } from '../bytes/line-counter.js';
import { TextWindow } from '../bytes/text-window.js';
import { isIllegalControl, LINE_FEED, NONCHARACTER_LEAD, SPACE } from '../characters.js';
import { isNoncharacterAt } from '../syntax/legal-characters.js';
import type { RepairKind } from './repair.js';
import { RepairLog } from './repair-log.js';

/** The window keeps this much of the text that has been emitted, which shows how a record is indented. */
export const LOOKBEHIND_BYTES = 256;
const BATCH_BYTES = 2 ** 16;
export const NOTHING: Buffer = Buffer.alloc(0);

/** A change to the text. One object can serve at many offsets. */
export interface Edit {
  /** The repair to report, if any. */
  readonly kind: RepairKind | undefined;
  readonly length: number;
  readonly replacement: Buffer;
  readonly droppedBytes?: number;
  readonly detail?: string;
}

/** Whether a word may hold a byte that is below 0x20 or above 0xDF. Adding 0x20 brings both below 0x40. */
function mayHoldUnusualByte(word: number): boolean {
  const sum = (((word & 0x7f7f7f7f) + 0x20202020) ^ (word & 0x80808080)) | 0;
  return ((sum | (sum << 1)) & 0x80808080) !== (0x80808080 | 0);
}

/**
 * The source text that has not been emitted yet, and the edits to make to it. Events cannot be undone, so a
 * record waits here until it is known to be sound. Positions are offsets in the whole text.
 */
export class HeldText {
  readonly window = new TextWindow();
  readonly log = new RepairLog(this.window);
  /** The offset up to which the text has been emitted or dropped. */
  emitted = 0;
  private readonly emit: (text: Buffer) => void;
  private readonly batch = new ByteBuffer();
  private readonly offsets: number[] = [];
  private readonly edits: Edit[] = [];

  /** `emit` gets whole characters, valid only during the call. */
  constructor(emit: (text: Buffer) => void) {
    this.emit = emit;
  }

  get end(): number {
    return this.window.offset + this.window.end;
  }

  /** Adds the next output of a lenient decoder, without the characters that XML forbids everywhere. */
  append(text: Buffer): void {
    const words = new DataView(text.buffer, text.byteOffset, text.length);
    let from = 0;
    for (let at = 0; at < text.length; ) {
      while (at + 4 <= text.length && !mayHoldUnusualByte(words.getInt32(at, true))) at += 4;
      for (const stop = Math.min(at + 4, text.length); at < stop; at++) {
        const byte = text[at];
        if (byte >= SPACE ? byte < NONCHARACTER_LEAD : !isIllegalControl(byte)) continue;
        const isNoncharacter = isNoncharacterAt(text, at);
        if (byte >= SPACE && byte !== STRAY_MARK && !isNoncharacter) continue;
        if (at > from) this.window.append(text.subarray(from, at));
        this.log.addAtEnd(
          isNoncharacter ? 'noncharacter' : byte < SPACE ? 'control-character' : 'stray-byte',
        );
        from = at + (isNoncharacter ? 3 : 1);
      }
    }
    this.window.append(text.subarray(from));
  }

  /** Plans an edit. It follows any other edit at the same offset, and must not overlap one. */
  edit(offset: number, edit: Edit): void {
    const { offsets, edits } = this;
    let index = offsets.length;
    while (index > 0 && offsets[index - 1] > offset) index--;
    if (index === offsets.length) {
      offsets.push(offset);
      edits.push(edit);
    } else {
      offsets.splice(index, 0, offset);
      edits.splice(index, 0, edit);
    }
  }

  /** Forgets the edits of the text from an offset on. An insertion just before that text stays. */
  forgetEdits(offset: number): void {
    const { offsets, edits } = this;
    for (let i = offsets.length - 1; i >= 0 && offsets[i] + Math.min(1, edits[i].length) > offset; i--) {
      offsets.pop();
      edits.pop();
    }
  }

  /** Plans to replace a range with `kept` and the range's line ends, so that later errors give the right line. */
  drop(from: number, to: number, kind: RepairKind, kept: Buffer = NOTHING): void {
    const replacement = Buffer.concat([kept, Buffer.alloc(this.lineEndsIn(from, to), LINE_FEED)]);
    const droppedBytes = Math.max(0, to - from - kept.length);
    this.forgetEdits(from);
    this.edit(from, { kind, length: to - from, replacement, droppedBytes });
  }

  lineEndsIn(from: number, to: number): number {
    const { bytes, offset } = this.window;
    const lines = new LineCounter();
    lines.count(bytes.subarray(from - offset, to - offset));
    return lines.line - 1;
  }

  /** Emits the text up to an offset, with its edits. */
  emitUpTo(offset: number): void {
    this.takeEdits(offset, true);
    this.copyUpTo(offset);
    this.flush();
  }

  /** Passes over the text up to an offset. Its edits are still reported. */
  skipUpTo(offset: number): void {
    this.takeEdits(offset, false);
    this.emitted = offset;
  }

  /** Emits text that is not in the source. */
  insert(text: Buffer): void {
    if (text.length > 0) this.emit(text);
  }

  /** Frees the text that has been emitted, if that is worth moving the rest. Window indexes change. */
  compact(): void {
    const { window } = this;
    const count = this.emitted - LOOKBEHIND_BYTES - window.offset;
    if (4 * count < window.end) return;
    this.log.passTo(this.emitted);
    window.release(count);
  }

  private takeEdits(limit: number, emits: boolean): void {
    const { offsets, edits } = this;
    let done = 0;
    for (; done < offsets.length && offsets[done] + edits[done].length <= limit; done++) {
      const { kind, length, replacement, droppedBytes, detail } = edits[done];
      if (kind !== undefined) this.log.add(kind, offsets[done], droppedBytes, detail);
      if (!emits) continue;
      this.copyUpTo(offsets[done]);
      this.batch.append(replacement, 0, replacement.length);
      this.emitted += length;
    }
    if (done === 0) return;
    offsets.splice(0, done);
    edits.splice(0, done);
  }

  private copyUpTo(to: number): void {
    const { bytes, offset } = this.window;
    // The scanner's window grows to the size of a piece, so a large wrapper is emitted in slices.
    while (this.emitted < to) {
      const from = this.emitted - offset;
      let stop = Math.min(to - offset, from + 16 * BATCH_BYTES);
      while (stop < to - offset && (bytes[stop] & 0xc0) === 0x80) stop++;
      if (this.batch.length + stop - from > BATCH_BYTES) this.flush();
      if (stop - from > BATCH_BYTES / 4) {
        this.flush();
        this.emit(bytes.subarray(from, stop));
      } else {
        this.batch.append(bytes, from, stop);
      }
      this.emitted = offset + stop;
    }
  }

  private flush(): void {
    if (this.batch.length > 0) this.emit(this.batch.view());
    this.batch.length = 0;
  }
}
