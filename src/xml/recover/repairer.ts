import { STRAY_MARK } from '../../input/encoding/decoder.js';
import { MAX_DECLARATION_BYTES, MAX_LEADING_SPACES } from '../../input/encoding/detect.js';
import { TextWindow } from '../bytes/text-window.js';
import {
  AMPERSAND,
  BANG,
  GREATER_THAN,
  HASH,
  hasAt,
  INCOMPLETE,
  isIllegalControl,
  LESS_THAN,
  mayBecome,
  QUESTION_MARK,
  SLASH,
  skipName,
  skipSpace,
  skipVerbatimText,
} from '../characters.js';
import { Fault } from '../fault.js';
import { MAX_MARKUP_BYTES } from '../limits.js';
import { StartTag } from '../start-tag.js';
import { BANG_OPENERS, DOCTYPE_OPENER, skipDoctype } from '../syntax/doctype.js';
import { BARE, isControlReference, referenceEnd } from '../syntax/references.js';
import {
  CDATA,
  COMMENT,
  checkDashes,
  INSTRUCTION,
  partialCloserStart,
  type Section,
  skipToCloser,
} from '../syntax/sections.js';
import { HeldRecords } from './held-records.js';
import type { Repair, RepairKind } from './repair.js';
import { RepairLog } from './repair-log.js';

const ESCAPED_AMPERSAND = Buffer.from('&amp;');
const NOTHING = Buffer.alloc(0);
const DECLARATION = /^<\?xml\s[^>]*>/;

/**
 * Repairs a document's text on its way to the scanner. A well-formed document passes unchanged, and every
 * repair keeps the line numbers. From markup that it cannot parse, it passes the text on as it is, so that
 * the scanner reports the error and a malformed document is not mistaken for a truncated one.
 */
export class Repairer {
  private readonly window = new TextWindow();
  private readonly log = new RepairLog(this.window);
  private readonly tag = new StartTag(true);
  private readonly records: HeldRecords;
  private readonly skipsDtd: boolean;
  private section: Section | undefined = undefined;
  /** The window index up to which the text has been copied to `records`. */
  private copied = 0;
  /** As in the scanner, an unfinished construct waits for the window to double. */
  private retryLength = 0;
  private isAtStart = true;
  private isPassingThrough = false;

  constructor(skipsDtd: boolean, emit: (text: Buffer) => void) {
    this.skipsDtd = skipsDtd;
    this.records = new HeldRecords(emit);
  }

  /** Adds the next output of a lenient decoder. */
  push(text: Buffer): void {
    let from = 0;
    for (let at = 0; at < text.length; at++) {
      const byte = text[at];
      if (byte !== STRAY_MARK && !isIllegalControl(byte)) continue;
      if (at > from) this.window.append(text.subarray(from, at));
      this.log.addAtEnd(byte === STRAY_MARK ? 'stray-byte' : 'control-character');
      from = at + 1;
    }
    this.window.append(text.subarray(from));
    if (this.window.end >= this.retryLength) this.advance(false);
  }

  /**
   * Ends the document and returns its repairs. `isCutShort` is true if the input is known to be truncated.
   */
  end(document: string, isCutShort: boolean): Repair[] {
    const { window, records, log } = this;
    this.advance(true);
    const place = log.placeOf(window.end);
    const isTruncated = isCutShort || records.depth > 0 || this.section !== undefined || window.end > 0;
    const dropped = isTruncated && !this.isPassingThrough ? records.closeEarly() : undefined;
    if (dropped !== undefined) {
      log.addTruncation(place, dropped + window.end);
    } else {
      this.copyUpTo(window.end);
      records.releaseAll();
    }
    return log.report(document);
  }

  private advance(isLast: boolean): void {
    const { window, records } = this;
    if (this.isAtStart && !this.takeLeadingSpace(isLast)) return;
    let count = window.end;
    try {
      if (!this.isPassingThrough) count = this.scan();
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      this.isPassingThrough = true;
    }
    if (window.end - count > MAX_MARKUP_BYTES) this.isPassingThrough = true;
    if (this.isPassingThrough) count = window.end;
    this.copyUpTo(count);
    this.log.placeOf(count);
    window.release(count);
    this.copied = 0;
    this.retryLength = Math.min(2 * window.end, MAX_MARKUP_BYTES + 1);
    if (this.isPassingThrough) records.releaseAll();
    else records.release();
  }

  /** Moves white space from before the XML declaration to after it. Returns false if it must see more. */
  private takeLeadingSpace(isLast: boolean): boolean {
    const { bytes, end } = this.window;
    const start = skipSpace(bytes, 0);
    if (start <= MAX_LEADING_SPACES) {
      const opening = bytes.toString('latin1', start, Math.min(end, start + MAX_DECLARATION_BYTES));
      if (!isLast && opening.length < MAX_DECLARATION_BYTES && !opening.includes('>')) return false;
      const length = DECLARATION.exec(opening)?.[0].length;
      if (start > 0 && length !== undefined) {
        this.log.add('space-before-declaration', this.log.placeOf(0));
        this.records.append(bytes, start, start + length);
        this.records.append(bytes, 0, start);
        this.copied = start + length;
      }
    }
    this.isAtStart = false;
    return true;
  }

  /** Scans as much of the window as possible, and returns the number of bytes consumed. */
  private scan(): number {
    const { bytes, end } = this.window;
    for (let at = this.copied; ; ) {
      if (this.section !== undefined) {
        const sectionEnd = skipToCloser(bytes, at, this.section);
        // A broken closer would otherwise make the document look truncated.
        if (this.section === COMMENT) checkDashes(bytes, at, sectionEnd === INCOMPLETE ? end : sectionEnd);
        if (sectionEnd === INCOMPLETE) return partialCloserStart(bytes, at, end, this.section);
        at = sectionEnd;
        if (this.section !== CDATA) this.markWhole(at);
        this.section = undefined;
      }
      if (this.records.depth > 0) {
        at = skipVerbatimText(bytes, at);
      } else {
        at = skipSpace(bytes, at);
        if (at < end && bytes[at] !== LESS_THAN) throw new Fault(at, 'text outside the root element');
      }
      if (at === end) return at;
      let next = at + 1;
      if (bytes[at] === AMPERSAND) next = this.reference(at);
      else if (bytes[at] === LESS_THAN) next = next === end ? INCOMPLETE : this.markup(at);
      if (next === INCOMPLETE) return at;
      at = next;
    }
  }

  private reference(at: number): number {
    const { bytes, end } = this.window;
    const next = referenceEnd(bytes, at, end);
    if (next === BARE) {
      this.replace(at, at + 1, ESCAPED_AMPERSAND, 'bare-ampersand');
      return at + 1;
    }
    const isNumeric = next !== INCOMPLETE && bytes[at + 1] === HASH;
    if (isNumeric && isControlReference(bytes.toString('latin1', at + 1, next - 1))) {
      this.replace(at, next, NOTHING, 'control-reference');
    }
    return next;
  }

  /** Scans the markup at `at`, or just the opener of a section. Returns the next index, or INCOMPLETE. */
  private markup(at: number): number {
    const kind = this.window.bytes[at + 1];
    if (kind === BANG) return this.bangMarkup(at);
    this.markWhole(at);
    if (kind === QUESTION_MARK) return this.openSection(INSTRUCTION, at);
    const next = kind === SLASH ? this.endTag(at) : this.startTag(at);
    if (next !== INCOMPLETE) this.markWhole(next);
    return next;
  }

  private bangMarkup(at: number): number {
    const { bytes, end } = this.window;
    if (hasAt(bytes, at, CDATA.opener) && this.records.depth > 0) return this.openSection(CDATA, at);
    if (hasAt(bytes, at, COMMENT.opener)) {
      this.markWhole(at);
      return this.openSection(COMMENT, at);
    }
    if (hasAt(bytes, at, DOCTYPE_OPENER) && !this.records.sawRoot)
      return skipDoctype(bytes, at, end, this.skipsDtd);
    if (BANG_OPENERS.some((opener) => mayBecome(bytes, at, end, opener))) return INCOMPLETE;
    throw new Fault(at, 'unknown markup');
  }

  private startTag(at: number): number {
    const { tag, records } = this;
    const { bytes, end } = this.window;
    if (records.sawRoot && records.depth === 0) throw new Fault(at, 'a second root element');
    const next = tag.parse(bytes, at, end);
    if (next === INCOMPLETE) return INCOMPLETE;
    for (let i = 0; i < tag.attributeCount; i++) {
      const { verbatim, valueStart, valueEnd } = tag.attributes[i];
      if (verbatim) continue;
      for (let inside = valueStart; inside < valueEnd; inside++) {
        if (bytes[inside] === AMPERSAND) this.reference(inside);
      }
    }
    records.open(bytes.subarray(at + 1, tag.nameEnd));
    if (tag.isEmptyElement) records.close(bytes, at + 1, tag.nameEnd);
    return next;
  }

  private endTag(at: number): number {
    const { bytes, end } = this.window;
    const nameEnd = skipName(bytes, at + 2);
    const last = skipSpace(bytes, nameEnd);
    if (last === end) return INCOMPLETE;
    if (bytes[last] === GREATER_THAN && this.records.close(bytes, at + 2, nameEnd)) return last + 1;
    throw new Fault(at, 'a wrong end tag');
  }

  private openSection(section: Section, at: number): number {
    this.section = section;
    return at + section.opener.length;
  }

  private markWhole(at: number): void {
    this.records.markWhole(at - this.copied);
  }

  private replace(from: number, to: number, replacement: Buffer, kind: RepairKind): void {
    this.log.add(kind, this.log.placeOf(from));
    this.copyUpTo(from);
    this.records.append(replacement, 0, replacement.length);
    this.copied = to;
  }

  private copyUpTo(to: number): void {
    this.records.append(this.window.bytes, this.copied, to);
    this.copied = to;
  }
}
