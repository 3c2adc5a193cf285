import {
  AMPERSAND,
  BANG,
  CLOSE_BRACKET,
  GREATER_THAN,
  hasAt,
  INCOMPLETE,
  isNameByte,
  LESS_THAN,
  mayBecome,
  QUESTION_MARK,
  SLASH,
  skipName,
  skipSpace,
  skipVerbatimText,
  skipVerbatimWords,
} from '../characters.js';
import type { DtdSettings } from '../dtd/load.js';
import { Fault } from '../fault.js';
import { MAX_MARKUP_BYTES, MAX_RECORD_BYTES } from '../limits.js';
import type { QualifiedName } from '../scan/names.js';
import { BANG_OPENERS, beginsDocument } from '../syntax/doctype.js';
import { checkName } from '../syntax/legal-characters.js';
import {
  CDATA,
  COMMENT,
  checkDashes,
  INSTRUCTION,
  partialCloserStart,
  type Section,
  skipTarget,
  skipToCloser,
} from '../syntax/sections.js';
import { DamagedRecords } from './damage/damaged-records.js';
import { Lookahead } from './damage/lookahead.js';
import { NeedsMoreText } from './damage/loose-tags.js';
import { HeldText } from './held-text.js';
import { OpenElements } from './open-elements.js';
import { OutsideRoot } from './outside-root.js';
import { referenceRepair } from './references.js';
import type { Repair } from './repair.js';
import { ROOT_HOLD_BYTES, TagChecker } from './tag-checker.js';

/** This limit is far past the depth that a build accepts. It only bounds memory until the build refuses. */
const MAX_HELD_DEPTH = 2 ** 16;
const MAX_RETRY_BYTES = 2 ** 23;

/**
 * Repairs a document's text on its way to the scanner. It finds the faults that the scanner would, while the
 * record that holds them can still be dropped. A well-formed document passes unchanged, and every repair keeps
 * the line numbers. From a fault that it cannot repair, it passes the text on as it is, for the scanner to report.
 */
export class Repairer {
  /** True once a fault has been left to the scanner. */
  hasGivenUp = false;
  /** True if that fault is the start of another document. */
  sawSecondDocument = false;
  private readonly text: HeldText;
  private readonly elements = new OpenElements();
  private readonly outside: OutsideRoot;
  private readonly tags: TagChecker;
  private readonly lookahead: Lookahead;
  private readonly damage: DamagedRecords;
  /** The offset up to which the text has been scanned. */
  private scanned = 0;
  /** The window index of the markup, reference or text that is being scanned. */
  private current = 0;
  /** A section that is too large to hold, and is being passed on as it comes. */
  private streamed: Section | undefined = undefined;
  /** As in the scanner, an unfinished construct waits for its text to double. It is tried again at this offset. */
  private retryAt = 0;
  private isLast = false;

  /** `emit` gets whole characters, valid only during the call. */
  constructor(settings: DtdSettings, emit: (text: Buffer) => void, hasNoWrappers = false) {
    this.elements.hasNoWrappers = hasNoWrappers;
    this.text = new HeldText(emit);
    this.outside = new OutsideRoot(this.text, this.elements, settings);
    this.tags = new TagChecker(this.text, this.elements, this.outside.dtd);
    this.lookahead = new Lookahead(this.text, this.elements);
    this.damage = new DamagedRecords(this.text, this.elements, this.tags);
  }

  get sawRoot(): boolean {
    return this.elements.sawRoot;
  }

  /** Adds the next output of a lenient decoder. */
  push(piece: Buffer): void {
    if (!this.lookahead.keep(piece)) this.take(piece);
  }

  /**
   * Repairs one piece of the text that was set aside, and returns false if none is left. Call it only after the
   * last `push`. `end` does the same, but without a pause between the pieces.
   */
  catchUp(): boolean {
    const piece = this.lookahead.nextPiece();
    if (piece !== undefined) this.take(piece);
    return piece !== undefined;
  }

  /** Ends the document and returns its repairs. `isCutShort` is true if the input is known to be truncated. */
  end(document: string, isCutShort: boolean): Repair[] {
    const { text, elements } = this;
    while (this.catchUp());
    this.isLast = true;
    this.advance();
    this.dispose();
    const isTruncated = isCutShort || elements.depth > 0 || this.scanned < text.end;
    // An incomplete node cannot be dropped if some of it has been emitted.
    const canClose = elements.sawRoot && !this.hasGivenUp && this.streamed === undefined;
    if (isTruncated && canClose && !this.isTooLarge(this.scanned)) this.closeEarly();
    else text.emitUpTo(text.end);
    if (!elements.sawRoot) this.outside.endWithoutRoot();
    text.log.passTo(text.end);
    return text.log.report(document);
  }

  /** Frees the temporary file, if there is one. Call it if the reading fails before `end`. */
  dispose(): void {
    this.lookahead.dispose();
  }

  private take(piece: Buffer): void {
    this.text.append(piece);
    if (this.text.end >= this.retryAt) this.advance();
  }

  /** Drops the incomplete record, and closes the elements around it. */
  private closeEarly(): void {
    const { text, elements } = this;
    const depth = elements.wrapperAtCut();
    const kept = Math.max(text.emitted, elements.levels[depth].wholeUpTo);
    text.emitUpTo(kept);
    text.skipUpTo(text.end);
    const endTags = elements.namesTo(depth).map((name) => `</${name}>`);
    text.insert(Buffer.from(endTags.reverse().join('')));
    text.log.add('truncated-end', text.end, text.end - kept);
  }

  private advance(): void {
    const { text } = this;
    let wanted = 0;
    try {
      while (!this.hasGivenUp && !this.scanOrMend());
    } catch (error) {
      if (!(error instanceof NeedsMoreText)) throw error;
      wanted = Math.min(MAX_RETRY_BYTES, text.end - this.elements.wrapper.wholeUpTo);
    }
    if (text.end - this.scanned > MAX_MARKUP_BYTES) this.hasGivenUp = true;
    if (this.hasGivenUp) this.scanned = text.end;
    const unfinished = text.end - this.scanned;
    this.retryAt = text.end + Math.max(wanted, Math.min(unfinished, MAX_RETRY_BYTES));
    text.emitUpTo(this.soundUpTo());
    text.compact();
  }

  /** The offset up to which no later fault can change the text. */
  private soundUpTo(): number {
    const { elements, scanned } = this;
    if (this.hasGivenUp) return scanned;
    if (elements.record === undefined && this.isTooLarge(scanned)) return scanned;
    const { wholeUpTo } = elements.wrapper;
    const root = elements.levels[1];
    return elements.depth > 0 && wholeUpTo - root.start < ROOT_HOLD_BYTES ? root.start : wholeUpTo;
  }

  private isTooLarge(offset: number): boolean {
    return this.elements.depth > 0 && offset - this.elements.wrapper.wholeUpTo > MAX_RECORD_BYTES;
  }

  /** Scans as far as possible and returns true, or deals with a fault and returns false. */
  private scanOrMend(): boolean {
    const { text, elements } = this;
    const { offset } = text.window;
    try {
      this.scanned = offset + this.scan(this.scanned - offset);
      return true;
    } catch (error) {
      // The construct at `current` may be scanned again, so what it has planned is undone.
      this.scanned = offset + this.current;
      text.forgetEdits(this.scanned);
      this.tags.namespaces.leave(elements.depth + 1);
      if (!(error instanceof Fault)) throw error;
      const isMendable = error.code === 'XML_MALFORMED' && elements.depth > 0 && this.streamed === undefined;
      this.sawSecondDocument =
        elements.depth === 0 && elements.sawRoot && beginsDocument(text.window.bytes, this.current);
      const next = isMendable ? this.damage.mend(this.current, this.isLast) : undefined;
      if (next === undefined) this.hasGivenUp = true;
      else this.scanned = offset + next;
      return false;
    }
  }

  /** Scans from a window index, and returns the index of the first construct that is unfinished. */
  private scan(from: number): number {
    const { elements } = this;
    const { bytes, words, end, offset } = this.text.window;
    for (let at = from; ; ) {
      this.current = at;
      if (this.streamed !== undefined) {
        at = this.streamSection(this.streamed, at);
        if (this.streamed !== undefined) return at;
      }
      if (elements.depth === 0) {
        const stop = this.outside.skip(at, this.isLast);
        at = stop.at;
        elements.innermost.wholeUpTo = offset + at;
        if (!stop.isAtMarkup) return at;
      } else if (bytes[at] !== LESS_THAN) {
        at = skipVerbatimText(bytes, skipVerbatimWords(words, at, end));
      }
      this.current = at;
      if (this.isTooLarge(offset + at)) this.makeRoom(offset + at);
      if (at === end) return at;
      const next = bytes[at] === LESS_THAN ? this.markup(at) : this.unusualText(at);
      if (next === INCOMPLETE) return at;
      at = next;
    }
  }

  /** Makes wrappers of the elements that are too large to hold, unless one only seems so for lack of an end tag. */
  private makeRoom(offset: number): void {
    while (this.elements.record !== undefined && this.isTooLarge(offset)) {
      if (this.lookahead.lacksEndTag(this.isLast)) throw new Fault(this.current, 'a missing end tag');
      this.elements.descend();
    }
  }

  private unusualText(at: number): number {
    const { bytes, end, offset } = this.text.window;
    if (bytes[at] === GREATER_THAN && bytes[at - 1] === CLOSE_BRACKET && bytes[at - 2] === CLOSE_BRACKET)
      throw new Fault(at, 'the closer of a CDATA section in text');
    if (bytes[at] !== AMPERSAND) return at + 1;
    const repair = referenceRepair(bytes, at, end, this.outside.dtd);
    if (typeof repair === 'number') return repair;
    this.text.edit(offset + at, repair);
    return at + repair.length;
  }

  /** Scans the markup at `at`. Returns the next index, or INCOMPLETE. */
  private markup(at: number): number {
    const { bytes, end, offset } = this.text.window;
    if (at + 1 === end) return INCOMPLETE;
    const kind = bytes[at + 1];
    if (kind === BANG) return this.bangMarkup(at);
    this.elements.innermost.wholeUpTo = offset + at;
    if (kind === SLASH) return this.endTag(at);
    return kind === QUESTION_MARK ? this.instruction(at) : this.startTag(at);
  }

  private bangMarkup(at: number): number {
    const { bytes, end, offset } = this.text.window;
    if (hasAt(bytes, at, CDATA.opener) && this.elements.depth > 0) return this.section(CDATA, at);
    if (hasAt(bytes, at, COMMENT.opener)) {
      this.elements.innermost.wholeUpTo = offset + at;
      return this.section(COMMENT, at);
    }
    if (BANG_OPENERS.some((opener) => mayBecome(bytes, at, end, opener))) return INCOMPLETE;
    throw new Fault(at, 'unknown markup');
  }

  private instruction(at: number): number {
    const { bytes, end, offset } = this.text.window;
    const targetEnd = skipTarget(bytes, at, end);
    if (targetEnd === INCOMPLETE) return INCOMPLETE;
    const target = at + INSTRUCTION.opener.length;
    checkName(bytes, target, targetEnd, 'a name');
    if (offset + at > 0 && bytes.toString('latin1', target, targetEnd).toLowerCase() === 'xml')
      throw new Fault(at, 'a misplaced declaration');
    return this.section(INSTRUCTION, at);
  }

  /** Scans a whole section, which waits in the window unless it is too large. */
  private section(section: Section, at: number): number {
    const { bytes, end, offset } = this.text.window;
    const content = at + section.opener.length;
    const limit = content + MAX_RECORD_BYTES;
    const next = skipToCloser(bytes, content, section);
    const isHeld = next !== INCOMPLETE && next <= limit;
    if (section === COMMENT) checkDashes(bytes, content, isHeld ? next : Math.min(end, limit));
    if (isHeld) {
      if (section !== CDATA) this.elements.innermost.wholeUpTo = offset + next;
      return next;
    }
    if (end <= limit && !this.isLast) return INCOMPLETE;
    if (this.lookahead.lacksCloser(section, content, this.isLast)) throw new Fault(at, 'a missing closer');
    if (end <= limit) return INCOMPLETE;
    while (this.elements.record !== undefined) this.elements.descend();
    this.streamed = section;
    return content;
  }

  private streamSection(section: Section, at: number): number {
    const { bytes, end, offset } = this.text.window;
    const next = skipToCloser(bytes, at, section);
    if (section === COMMENT) checkDashes(bytes, at, next === INCOMPLETE ? end : next);
    const stop = next === INCOMPLETE ? partialCloserStart(bytes, at, end, section) : next;
    if (section !== CDATA) this.elements.innermost.wholeUpTo = offset + stop;
    if (next !== INCOMPLETE) this.streamed = undefined;
    return stop;
  }

  private startTag(at: number): number {
    const { elements, tags } = this;
    const { bytes, offset } = this.text.window;
    if (elements.depth === 0 && elements.sawRoot) throw new Fault(at, 'a second root element');
    if (elements.record === undefined && isNameByte(bytes[at + 1])) this.damage.closeEndedWrapper(at);
    const next = tags.check(at);
    if (next === INCOMPLETE) return INCOMPLETE;
    const name = tags.tag.name as QualifiedName;
    if (name === elements.record?.name && !elements.holdsNamesake && this.damage.lacksEndTag(this.isLast))
      throw new Fault(at, 'a missing end tag');
    elements.open(name, offset + at, offset + next);
    if (tags.tag.isEmptyElement) this.close(next);
    else if (elements.depth > MAX_HELD_DEPTH) throw new Fault(at, 'too deep', 'LIMIT_EXCEEDED');
    return next;
  }

  private endTag(at: number): number {
    const { bytes, end } = this.text.window;
    const expected = this.elements.innermost.name?.bytes;
    if (expected !== undefined && hasAt(bytes, at + 2, expected)) {
      const last = skipSpace(bytes, at + 2 + expected.length);
      if (bytes[last] === GREATER_THAN) {
        this.close(last + 1);
        return last + 1;
      }
    }
    if (skipSpace(bytes, skipName(bytes, at + 2)) === end) return INCOMPLETE;
    throw new Fault(at, 'a wrong end tag');
  }

  private close(end: number): void {
    this.tags.namespaces.leave(this.elements.depth);
    this.elements.close(this.text.window.offset + end);
  }
}
