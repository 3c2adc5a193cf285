import type { TextWindow } from '../bytes/text-window.js';
import { CARRIAGE_RETURN, LINE_FEED } from '../characters.js';
import type { Repair, RepairKind } from './repair.js';

const DESCRIPTIONS: Record<RepairKind, string> = {
  'control-character': 'illegal control characters removed',
  'control-reference': 'references to illegal control characters removed',
  'bare-ampersand': 'bare ampersands kept as text',
  'stray-byte': 'stray bytes read as windows-1252 where possible',
  'space-before-declaration': 'runs of white space before the XML declaration skipped',
  'truncated-end': 'truncated ends closed after the last complete record',
};

export interface Place {
  line: number;
  column: number;
}

/** Repairs made to the text before it entered the window, at one offset. */
interface EarlyRepair {
  offset: number;
  kind: RepairKind;
  count: number;
}

/**
 * Counts repairs, and tracks the source's line and column. Callers must pass positions in increasing order.
 */
export class RepairLog {
  private readonly window: TextWindow;
  private readonly repairs = new Map<RepairKind, Omit<Repair, 'document'>>();
  private early: EarlyRepair[] = [];
  private earlyDone = 0;
  /** `line` and `column` are the position of the byte at this offset. */
  private offset = 0;
  private line = 1;
  private column = 1;
  private previousByte = 0;

  constructor(window: TextWindow) {
    this.window = window;
  }

  /** Records a repair at the end of the window, whose line and column are not known yet. */
  addAtEnd(kind: RepairKind): void {
    const offset = this.window.offset + this.window.end;
    const last = this.early.at(-1);
    if (last?.offset === offset && last.kind === kind) last.count++;
    else this.early.push({ offset, kind, count: 1 });
  }

  add(kind: RepairKind, { line, column }: Place, count = 1): void {
    const repair = this.repairs.get(kind);
    if (repair !== undefined) repair.count += count;
    else this.repairs.set(kind, { kind, description: DESCRIPTIONS[kind], count, line, column });
  }

  addTruncation({ line, column }: Place, droppedBytes: number): void {
    const kind = 'truncated-end';
    const description = `${DESCRIPTIONS[kind]}, dropping ${droppedBytes.toLocaleString('en-US')} bytes`;
    this.repairs.set(kind, { kind, description, count: 1, line, column });
  }

  /**
   * Returns the line and column of a window index. Call it before the bytes up to that index are released.
   */
  placeOf(at: number): Place {
    const target = this.window.offset + at;
    while (this.earlyDone < this.early.length && this.early[this.earlyDone].offset <= target) {
      const { offset, kind, count } = this.early[this.earlyDone++];
      this.moveTo(offset);
      this.add(kind, { line: this.line, column: this.column }, count);
      if (kind === 'control-character') this.column += count;
    }
    if (2 * this.earlyDone > this.early.length) {
      this.early = this.early.slice(this.earlyDone);
      this.earlyDone = 0;
    }
    this.moveTo(target);
    return { line: this.line, column: this.column };
  }

  /** Returns the repairs, ordered by where each kind first occurred. */
  report(document: string): Repair[] {
    return [...this.repairs.values()]
      .map((repair) => ({ document, ...repair }))
      .sort((a, b) => a.line - b.line || a.column - b.column);
  }

  private moveTo(target: number): void {
    const { bytes, offset } = this.window;
    let { line, column, previousByte } = this;
    for (let at = (this.offset - offset) | 0, end = (target - offset) | 0; at < end; at++) {
      const byte = bytes[at];
      if (byte === LINE_FEED || byte === CARRIAGE_RETURN) {
        if (byte === CARRIAGE_RETURN || previousByte !== CARRIAGE_RETURN) line++;
        column = 1;
      } else if ((byte & 0xc0) !== 0x80) {
        column++;
      }
      previousByte = byte;
    }
    this.offset = Math.max(this.offset, target);
    this.line = line;
    this.column = column;
    this.previousByte = previousByte;
  }
}
