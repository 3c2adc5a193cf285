import type { TextReceiver } from '../../input/encoding/switching-decoder.js';
import { ByteBuffer } from '../bytes/byte-buffer.js';
import { LineCounter } from '../bytes/line-counter.js';
import { TextWindow } from '../bytes/text-window.js';
import {
  CARRIAGE_RETURN,
  GREATER_THAN,
  hasAt,
  INCOMPLETE,
  LESS_THAN,
  LINE_FEED,
  SLASH,
  SPACE,
  skipName,
  skipSpace,
  TAB,
} from '../characters.js';
import { Fault } from '../fault.js';
import { MAX_RECORD_BYTES } from '../limits.js';
import { DOCTYPE_OPENER, skipDoctype } from '../syntax/doctype.js';
import { CDATA, COMMENT, checkDashes, INSTRUCTION, skipTarget, skipToCloser } from '../syntax/sections.js';
import type { Candidate, DocumentGate, LargeDocument, Place } from './document-gate.js';
import { hasNameAt, isDeclarationAt, OPENER_BYTES, RootExtent, sectionAt } from './root-extent.js';

/** Returned in place of an index for markup that can be no part of a document. */
const JUNK = -2;
const NOTHING: Buffer = Buffer.alloc(0);

/**
 * Implements `multi` with `recover`. It cuts the text into candidate documents, which a gate passes, repairs or
 * drops, and leaves out whatever lies between them. Events cannot be undone, so a candidate is held until it ends.
 */
export class DocumentSieve implements TextReceiver {
  private readonly gate: DocumentGate;
  private readonly window = new TextWindow();
  private readonly lines = new LineCounter();
  /** The window index up to which `lines` has counted. */
  private counted = 0;
  /** As in the scanner, unfinished markup waits for the window to double. */
  private retryLength = 0;
  private isInJunk = false;

  /** The text of the current candidate. Until its root ends, the root stays at the start of the window instead. */
  private readonly text = new ByteBuffer();
  private place: Place = { line: 1, column: 1 };
  private hasDeclaration = false;
  private hasDoctype = false;
  private prologBytes = 0;
  private rootName: Buffer | undefined = undefined;
  private precedesSameName = false;
  private rootColumn = 1;
  private root: RootExtent | undefined = undefined;
  private large: LargeDocument | undefined = undefined;
  /** The offsets of start tags that are known to have no end tag. Searching again for each would take quadratic time. */
  private readonly neverClosed = new Set<number>();

  constructor(gate: DocumentGate) {
    this.gate = gate;
  }

  push(text: Buffer): void {
    this.window.append(text);
    if (this.window.end >= this.retryLength) this.advance(false);
  }

  canStartDocument(hasDeclaration: boolean): boolean {
    this.advance(false);
    if (this.root === undefined) return this.window.end === 0;
    return hasDeclaration && this.root.section === undefined;
  }

  /** `isCutShort` is true if the input is known to be truncated. */
  end(isCutShort: boolean): void {
    this.advance(true);
    this.submit('input');
    this.gate.end(this.placeOf(0), isCutShort);
  }

  private advance(isLast: boolean): void {
    const { window } = this;
    let at = 0;
    while (at < window.end || this.root !== undefined) {
      const { root } = this;
      const next = root === undefined ? this.outsideRoot(at, isLast) : this.insideRoot(root, at, isLast);
      if (next === INCOMPLETE) break;
      at = next;
    }
    if (at > 0) {
      this.placeOf(at);
      window.release(at);
      this.counted = 0;
    }
    this.retryLength = this.root === undefined ? 2 * window.end : 0;
  }

  /** Takes one run of text or one piece of markup, or opens a root. Returns the next index, or INCOMPLETE. */
  private outsideRoot(at: number, isLast: boolean): number {
    const { bytes, end } = this.window;
    if (this.text.length > MAX_RECORD_BYTES) this.submit('document');
    if (bytes[at] !== LESS_THAN) {
      const spaceEnd = this.isInJunk ? at : skipSpace(bytes, at);
      return spaceEnd > at ? this.take(at, spaceEnd) : this.dropJunk(at);
    }
    const next = this.markup(at);
    const mayGoOn = !isLast && end - at <= MAX_RECORD_BYTES;
    return next === JUNK || (next === INCOMPLETE && !mayGoOn) ? this.dropJunk(at) : next;
  }

  private markup(at: number): number {
    const { bytes, end } = this.window;
    if (end - at < OPENER_BYTES && !bytes.includes(GREATER_THAN, at)) return INCOMPLETE;
    const nameEnd = skipName(bytes, at + 1);
    if (nameEnd > at + 1) return nameEnd === end ? INCOMPLETE : this.openRoot(at, nameEnd);
    const next = this.skipMarkup(at);
    if (next < 0) return next;
    if (isDeclarationAt(bytes, at)) {
      this.submit('document');
      this.hasDeclaration = true;
    } else if (hasAt(bytes, at, DOCTYPE_OPENER)) {
      if (this.rootName !== undefined || this.hasDoctype) this.submit('document');
      this.hasDoctype = true;
    }
    return this.take(at, next);
  }

  /** Returns the index past a comment, a processing instruction or a DOCTYPE, or else INCOMPLETE or JUNK. */
  private skipMarkup(at: number): number {
    const { bytes, end } = this.window;
    try {
      if (hasAt(bytes, at, DOCTYPE_OPENER)) return skipDoctype(bytes, at, end, this.gate.skipsDtd);
      const section = sectionAt(bytes, at);
      if (section === undefined || section === CDATA) return JUNK;
      const from = at + section.opener.length;
      if (section === INSTRUCTION && skipTarget(bytes, at, end) === INCOMPLETE) return INCOMPLETE;
      const next = skipToCloser(bytes, from, section);
      if (section === COMMENT) checkDashes(bytes, from, next === INCOMPLETE ? end : next);
      // A declaration that was cut off must not take in the next one.
      if (isDeclarationAt(bytes, at) && next > 0 && bytes.lastIndexOf(LESS_THAN, next - 1) > at) return JUNK;
      return next;
    } catch (error) {
      if (error instanceof Fault) return JUNK;
      throw error;
    }
  }

  private openRoot(at: number, nameEnd: number): number {
    const { bytes, offset } = this.window;
    const after = bytes[nameEnd];
    if (after !== GREATER_THAN && after !== SLASH && skipSpace(bytes, nameEnd) === nameEnd) return JUNK;
    const known = this.rootName;
    if (known !== undefined) this.submit('document');
    this.take(at, at);
    this.prologBytes = this.text.length;
    this.rootColumn = this.placeOf(at).column;
    const isKnown = known !== undefined && hasNameAt(bytes, at + 1, known);
    this.rootName = isKnown ? known : Buffer.from(bytes.subarray(at + 1, nameEnd));
    const root = new RootExtent(this.rootName, offset + at);
    const resumed = this.neverClosed.delete(offset + at) ? this.resume(root, at, this.window.end) : undefined;
    if (resumed === undefined) this.root = root;
    return resumed ?? at;
  }

  /** Reads on in the root, of which the text from `at` has not been taken. Returns the next index, or INCOMPLETE. */
  private insideRoot(root: RootExtent, at: number, isLast: boolean): number {
    const { bytes, end, offset } = this.window;
    const outcome = root.advance(this.window);
    const hasEnded = outcome !== 'open' || isLast;
    const to = outcome === 'open' && isLast ? end : root.offset - offset;
    if (this.large !== undefined) {
      this.large.push(bytes.subarray(at, to));
      if (hasEnded) this.submit('document');
      return hasEnded || to > at ? to : INCOMPLETE;
    }
    if (outcome === 'closed') {
      this.root = undefined;
      return this.take(at, to);
    }
    if (!hasEnded && to - at <= MAX_RECORD_BYTES) return INCOMPLETE;
    const resumed = this.resume(root, at, to);
    if (resumed !== undefined) return resumed;
    this.take(at, to);
    if (hasEnded) this.submit(outcome === 'open' ? 'input' : 'document', false);
    else this.large = this.gate.openLarge(this.candidate('document', false));
    return to;
  }

  /**
   * A record that was cut off takes in all those after it. This looks inside a root that has no end for the start of
   * the next document. If there is one, it drops the text before that, and returns its index.
   */
  private resume(root: RootExtent, from: number, to: number): number | undefined {
    const { bytes } = this.window;
    // The number of blanks since the line began, or -1 once the line has anything else.
    let blanks = -1;
    for (let at = from + 1; at < to; at++) {
      const byte = bytes[at];
      if (byte === LINE_FEED || byte === CARRIAGE_RETURN) {
        blanks = 0;
        continue;
      }
      if (byte === SPACE || byte === TAB) {
        if (blanks >= 0) blanks++;
        continue;
      }
      const indent = blanks;
      blanks = -1;
      if (byte === LESS_THAN && this.startsNextDocument(root, at, indent))
        return this.dropBefore(root, from, at);
    }
    return undefined;
  }

  /**
   * Whether the markup at `at`, inside a root that has no end, begins another document. `indent` is the number of
   * blanks before it on its line, or -1 if it is not the first thing there.
   */
  private startsNextDocument(root: RootExtent, at: number, indent: number): boolean {
    const { bytes } = this.window;
    const { lastRootName, holdsOneRecordPerLine } = this.gate;
    if (indent === 0 && root.section !== undefined && isDeclarationAt(bytes, at)) return true;
    // A tag that is indented further than the root is a part of it, whatever its name.
    if (indent >= this.rootColumn) return false;
    const hasRootName = hasNameAt(bytes, at + 1, root.name);
    if (this.hasDeclaration || this.hasDoctype)
      return hasRootName && indent >= 0 && lastRootName === undefined;
    if (lastRootName === undefined) return hasRootName;
    if (hasNameAt(bytes, at + 1, lastRootName)) return true;
    return indent >= 0 && (hasRootName || (holdsOneRecordPerLine && skipName(bytes, at + 1) > at + 1));
  }

  /** Ends the unclosed root that starts at `from` just before `at`, and returns `at`. */
  private dropBefore(root: RootExtent, from: number, at: number): number {
    const { bytes, offset } = this.window;
    for (const start of root.unclosed) if (start >= offset + at) this.neverClosed.add(start);
    this.take(from, at);
    this.precedesSameName = hasNameAt(bytes, at + 1, root.name);
    this.submit('document', false);
    return at;
  }

  private take(from: number, to: number): number {
    if (this.text.length === 0) this.place = this.placeOf(from);
    this.text.append(this.window.bytes, from, to);
    this.isInJunk = false;
    return to;
  }

  /** Drops the text from `at` up to the next `<`, and returns the index of that. */
  private dropJunk(at: number): number {
    const { bytes, end } = this.window;
    const found = bytes.indexOf(LESS_THAN, at + 1);
    const next = found < 0 ? end : found;
    if (this.isBlank) this.text.length = 0;
    this.gate.dropText(this.placeOf(at), next - at, !this.isInJunk);
    this.isInJunk = true;
    return next;
  }

  private get isBlank(): boolean {
    return skipSpace(this.text.view(), 0) === this.text.length;
  }

  private candidate(ending: 'document' | 'input', isClosed: boolean): Candidate {
    const { place, hasDeclaration, hasDoctype, prologBytes, rootName = NOTHING } = this;
    const isLast = ending === 'input';
    return {
      text: this.text.view(),
      place,
      hasDeclaration,
      hasDoctype,
      prologBytes,
      rootName,
      isClosed,
      isLast,
      precedesSameName: this.precedesSameName,
    };
  }

  /** Ends the current candidate. `ending` says whether the whole input ends with it. */
  private submit(ending: 'document' | 'input', isClosed = true): void {
    const { gate, text, place } = this;
    if (this.large !== undefined) this.large.end();
    else if (this.rootName !== undefined) gate.admit(this.candidate(ending, isClosed));
    else if (!this.isBlank) gate.dropText(place, text.length, true);
    else if (text.length > 0 && ending === 'document') gate.skipSpace(place);
    text.length = 0;
    this.hasDeclaration = this.hasDoctype = this.precedesSameName = false;
    this.rootName = this.root = this.large = undefined;
  }

  /** Returns the line and column of a window index, which must not be before the last one asked for. */
  private placeOf(at: number): Place {
    const { lines } = this;
    if (at > this.counted) lines.count(this.window.bytes.subarray(this.counted, at));
    this.counted = at;
    return { line: lines.line, column: lines.column };
  }
}
