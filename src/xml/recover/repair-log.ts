import { counted } from '../../support/format.js';
import { LineCounter } from '../bytes/line-counter.js';
import type { TextWindow } from '../bytes/text-window.js';
import type { Repair, RepairKind } from './repair.js';

export const DESCRIPTIONS: Record<RepairKind, string> = {
  'control-character': 'illegal control characters removed',
  'control-reference': 'references to illegal control characters removed',
  'bare-ampersand': 'bare ampersands kept as text',
  'stray-byte': 'stray bytes read as windows-1252 where possible',
  'space-before-declaration': 'runs of white space before the XML declaration skipped',
  'text-between-documents': 'runs of text or wrapper markup between documents dropped',
  'malformed-document': 'malformed documents dropped',
  'truncated-end': 'truncated ends closed after the last complete record',
  'html-entity': "undefined entities read as HTML's",
  'surrogate-pair': 'pairs of references to surrogates joined into one character',
  'lone-surrogate': 'references to half a surrogate pair replaced with U+FFFD',
  noncharacter: 'illegal characters U+FFFE and U+FFFF removed',
  'unbound-prefix': 'uses of undeclared prefixes bound',
  'text-before-root': 'runs of text before the root element skipped',
  'text-after-root': 'runs of text after the root element skipped',
  'malformed-record': 'malformed records skipped',
  'malformed-wrapper': 'missing or malformed tags around records rewritten',
};

/** The most details, such as the lines of dropped records, that one description lists. */
const MAX_DETAILS = 10;

interface Tally {
  count: number;
  line: number;
  column: number;
  droppedBytes: number | undefined;
  details: Set<string>;
}

/** Counts repairs, and tracks the source's line and column. Callers must pass offsets in increasing order. */
export class RepairLog {
  private readonly window: TextWindow;
  private readonly tallies = new Map<RepairKind, Tally>();
  /** The repairs that were made to the text before it entered the window. Their places are not known yet. */
  private readonly earlyOffsets: number[] = [];
  private readonly earlyKinds: RepairKind[] = [];
  /** `place` is the position in the source of the byte at `offset`. */
  private readonly place = new LineCounter();
  private offset = 0;

  constructor(window: TextWindow) {
    this.window = window;
  }

  /** Records a repair to the text that is about to be appended to the window. */
  addAtEnd(kind: RepairKind): void {
    this.earlyOffsets.push(this.window.offset + this.window.end);
    this.earlyKinds.push(kind);
  }

  add(kind: RepairKind, offset: number, droppedBytes?: number, detail?: string): void {
    const isRecord = kind === 'malformed-record';
    if (isRecord || !this.tallies.has(kind)) this.passTo(offset);
    const tally = this.count(kind);
    if (droppedBytes !== undefined) tally.droppedBytes = (tally.droppedBytes ?? 0) + droppedBytes;
    const listed = isRecord ? `line ${this.place.line}` : detail;
    if (listed !== undefined && tally.details.size <= MAX_DETAILS) tally.details.add(listed);
  }

  /** Adds to the bytes that the latest repair of a kind has dropped. */
  addLoss(kind: RepairKind, droppedBytes: number): void {
    const tally = this.tallies.get(kind) as Tally;
    tally.droppedBytes = (tally.droppedBytes ?? 0) + droppedBytes;
  }

  /** Counts the lines up to an offset. Call it before the window releases those bytes. */
  passTo(offset: number): void {
    const { earlyOffsets, earlyKinds } = this;
    let done = 0;
    for (; done < earlyOffsets.length && earlyOffsets[done] <= offset; done++) {
      this.moveTo(earlyOffsets[done]);
      this.count(earlyKinds[done]);
      // A character that was removed still takes a column of the source.
      if (earlyKinds[done] !== 'stray-byte') this.place.column++;
    }
    if (done > 0) {
      earlyOffsets.splice(0, done);
      earlyKinds.splice(0, done);
    }
    this.moveTo(offset);
  }

  /** Returns the repairs, ordered by where each kind first occurred. */
  report(document: string): Repair[] {
    return [...this.tallies]
      .map(([kind, tally]) => {
        const { count, line, column } = tally;
        return { document, kind, description: describe(kind, tally), count, line, column };
      })
      .sort((a, b) => a.line - b.line || a.column - b.column);
  }

  private count(kind: RepairKind): Tally {
    let tally = this.tallies.get(kind);
    if (tally === undefined) {
      const { line, column } = this.place;
      tally = { count: 0, line, column, droppedBytes: undefined, details: new Set() };
      this.tallies.set(kind, tally);
    }
    tally.count++;
    return tally;
  }

  private moveTo(target: number): void {
    if (target <= this.offset) return;
    const { bytes, offset } = this.window;
    this.place.count(bytes.subarray(this.offset - offset, target - offset));
    this.offset = target;
  }
}

function describe(kind: RepairKind, { droppedBytes, details }: Tally): string {
  const listed = [...details].map((detail, i) => (i < MAX_DETAILS ? detail : 'and others'));
  const list = listed.length === 0 ? '' : ` (${listed.join(', ')})`;
  const loss = droppedBytes === undefined ? '' : `, dropping ${counted(droppedBytes, 'byte')}`;
  return DESCRIPTIONS[kind] + list + loss;
}
