import { MAX_LEADING_SPACES } from '../../input/encoding/detect.js';
import { XmlTapeError } from '../../support/errors.js';
import { LineCounter } from '../bytes/line-counter.js';
import { TextWindow } from '../bytes/text-window.js';
import {
  AMPERSAND,
  BANG,
  CARRIAGE_RETURN,
  CLOSE_BRACKET,
  GREATER_THAN,
  hasAt,
  INCOMPLETE,
  LESS_THAN,
  mayBecome,
  QUESTION_MARK,
  SLASH,
  skipSpace,
  skipVerbatimText,
  skipVerbatimWords,
} from '../characters.js';
import type { Dtd } from '../dtd/dtd.js';
import type { DtdSettings } from '../dtd/load.js';
import { contentOf } from '../dtd/replacement-text.js';
import type { XmlSink } from '../events.js';
import {
  brokenMarkup,
  Fault,
  firstMismatch,
  RepairableFault,
  SecondDocumentFault,
  SinkRefusal,
} from '../fault.js';
import { MAX_MARKUP_BYTES, MAX_RECORD_BYTES, MAX_TEXT_BYTES, tooLong } from '../limits.js';
import { BANG_OPENERS, beginsDocument, DOCTYPE_OPENER } from '../syntax/doctype.js';
import { checkCharacter, checkCharacters, checkName } from '../syntax/legal-characters.js';
import { isEntityReference, skipReference } from '../syntax/references.js';
import {
  CDATA,
  CDATA_CLOSER_IN_TEXT,
  COMMENT,
  checkDashes,
  INSTRUCTION,
  partialCloserStart,
  type Section,
  skipTarget,
  skipToCloser,
  XML_DECLARATION,
} from '../syntax/sections.js';
import { Elements } from './elements.js';
import { Expansion } from './expansion.js';
import { Prolog } from './prolog.js';
import { StoredText } from './stored-text.js';
import { TextRun } from './text-run.js';

/**
 * Scans valid UTF-8 and emits events with byte offsets. Text, comments, CDATA sections and processing
 * instructions are streamed, and other markup waits in the window until it is complete. An entity's text is
 * scanned in place of its reference. The scanner alone decides whether a document is well-formed, and
 * throws a `Fault` if it is not.
 *
 * With `multi`, an XML declaration, a DOCTYPE or a start tag after the root element begins another document.
 * One that begins with its start tag keeps the DTD of the document before it.
 */
export class Scanner {
  readonly window = new TextWindow();
  /** The number of the document being scanned, counted from 1. */
  documentNumber = 1;
  private readonly multi: boolean;
  private readonly sink: XmlSink;
  private readonly lines = new LineCounter();
  private readonly stored: StoredText;
  private readonly expansion: Expansion;
  private readonly prolog: Prolog;
  private readonly elements: Elements;
  private readonly text: TextRun;
  /** The section being streamed, and its offset in the stored text. */
  private section: Section | undefined = undefined;
  private sectionStart = 0;
  /** The window index of the construct being scanned. */
  private current = 0;
  /** How many `]` come just before the window in the source, up to two. */
  private bracketsBefore = 0;
  /** An unfinished construct is tried again when the window has doubled, which keeps the time linear. */
  private retryLength = 0;

  constructor(sink: XmlSink, settings: DtdSettings, multi = false) {
    this.multi = multi;
    this.sink = sink;
    this.stored = new StoredText(this.window, sink);
    this.expansion = new Expansion(this.stored);
    this.prolog = new Prolog(settings, this.expansion);
    this.elements = new Elements(this.window, sink, this.stored, this.expansion);
    this.text = new TextRun(this.window, sink);
    sink.useStoredText?.((offset) => this.stored.writeUpTo(offset));
    sink.useLines?.(() => this.lines.lineAfter(this.window.bytes.subarray(0, this.current)));
  }

  /** Adds the next piece of the document, which must hold whole characters. */
  push(piece: Buffer): void {
    if (piece.length === 0) return;
    this.prolog.observe(piece);
    this.window.append(piece);
    if (this.window.end >= this.retryLength) this.advance();
  }

  /** Ends the document, and throws if it is incomplete. */
  end(): void {
    this.advance();
    checkCharacters(this.window.bytes, 0, this.window.end);
    const problem = this.truncation();
    if (problem !== undefined)
      throw new (this.canCloseEarly ? RepairableFault : Fault)(this.window.end, problem);
  }

  /** Scans what it can of the bytes pushed so far, and returns the window index past them. */
  catchUp(): number {
    this.advance();
    return this.window.end;
  }

  /** Whether the text pushed so far ends after a root element, and outside all markup. */
  isBetweenDocuments(): boolean {
    return this.catchUp() === 0 && this.section === undefined && this.isAfterRoot;
  }

  /** Sets the line and column of the next text, for a caller that has left some of the source out. */
  continueAt({ line, column }: { line: number; column: number }): void {
    this.lines.line = line;
    this.lines.column = column;
  }

  /** The document's DTD, which is complete once the root element has started. */
  get dtd(): Dtd {
    return this.expansion.dtd;
  }

  get sawRoot(): boolean {
    return this.elements.sawRoot;
  }

  /** Whether the scanner is inside the root element, and a child element of it has begun. */
  get isAmongRecords(): boolean {
    return this.elements.depth > 0 && this.elements.sawChild;
  }

  /** Whether the scanner is in the content of the root element, before any child element. */
  get isBeforeRecords(): boolean {
    return this.elements.depth > 0 && this.elements.sawRootTag && !this.elements.sawChild;
  }

  /** Whether a fault at a window index is in text before the root element, or anywhere after it. */
  mayBeStrayText(at: number): boolean {
    return (
      this.elements.depth === 0 &&
      this.section === undefined &&
      at === this.current &&
      at < this.window.end &&
      (this.window.bytes[at] !== LESS_THAN ||
        (this.elements.sawRoot && !beginsDocument(this.window.bytes, at)))
    );
  }

  /** Whether `recover` could close the document, were it cut off here. */
  get canCloseEarly(): boolean {
    const sectionBytes = this.section === undefined ? 0 : this.window.offset - this.sectionStart;
    return this.elements.sawRoot && Math.max(sectionBytes, this.text.lengthAt(0)) <= MAX_RECORD_BYTES;
  }

  /** Returns the line and column of a fault's index. The scanner cannot be used afterwards. */
  stopAt(at: number): { line: number; column: number } {
    this.lines.count(this.window.bytes.subarray(0, at));
    return this.lines;
  }

  get isAfterRoot(): boolean {
    return this.elements.depth === 0 && this.elements.sawRoot;
  }

  private nextDocument(at: number, hasProlog: boolean): void {
    this.stored.restartAt(at);
    this.sink.nextDocument?.();
    this.documentNumber++;
    this.elements.restart();
    if (hasProlog) this.prolog.reopen();
  }

  private truncation(): string | undefined {
    const { window, elements, section } = this;
    if (section !== undefined) return `the document ends inside ${section.description}`;
    if (window.end > 0) {
      if (window.bytes[0] === AMPERSAND) return 'the document ends inside a reference';
      return `the document ends inside ${hasAt(window.bytes, 0, DOCTYPE_OPENER) ? 'the DOCTYPE' : 'a tag'}`;
    }
    if (elements.depth > 0) return `the document ends before <${elements.innermostName}> is closed`;
    if (elements.sawRoot) return undefined;
    return window.offset === 0 ? 'the document is empty' : 'the document has no root element';
  }

  private advance(): void {
    const { window } = this;
    try {
      this.current = 0;
      const count = this.scan();
      if (count > 0) this.release(count);
    } catch (error) {
      if (error instanceof SinkRefusal) throw error.faultAt(this.current);
      const isLimit = error instanceof XmlTapeError && error.code === 'LIMIT_EXCEEDED';
      throw isLimit ? new Fault(this.current, error.message, error.code) : error;
    }
    if (window.end > MAX_MARKUP_BYTES) throw tooLong(0, 'this markup', MAX_MARKUP_BYTES);
    this.retryLength = Math.min(2 * window.end, MAX_MARKUP_BYTES + 1);
  }

  private release(count: number): void {
    this.text.save(count);
    this.stored.release(count);
    this.lines.count(this.window.bytes.subarray(0, count));
    this.bracketsBefore = this.bracketsUpTo(count);
    this.window.release(count);
  }

  /** Counts the `]` that come just before a window index in the source, up to two. */
  private bracketsUpTo(at: number): number {
    let count = 0;
    while (count < 2 && count < at && this.window.bytes[at - count - 1] === CLOSE_BRACKET) count++;
    return count === at ? Math.min(2, count + this.bracketsBefore) : count;
  }

  /** Scans as much of the window as possible, and returns the number of bytes consumed. */
  private scan(): number {
    const { bytes, end } = this.window;
    let at = 0;
    for (;;) {
      if (this.section !== undefined) {
        at = this.sectionContent(this.section, at);
        if (this.section !== undefined) return at;
      }
      if (bytes[at] !== LESS_THAN) {
        at = this.elements.depth > 0 ? this.characterData(at) : this.spaceOutsideRoot(at);
        if (bytes[at] !== LESS_THAN) return at;
      }
      this.current = at;
      const next = at + 1 === end ? INCOMPLETE : this.markup(at);
      if (next === INCOMPLETE) return at;
      at = next;
    }
  }

  /** Scans character data, and returns the index of the next markup, unfinished reference or window end. */
  private characterData(from: number): number {
    const { bytes, words, end } = this.window;
    const wordsEnd = this.stored.depth === 0 ? end : 0;
    for (let at = from; ; ) {
      const escaped = this.stored.escapeAtSeam(at);
      if (escaped !== undefined) this.splice(at, ++at, escaped);
      const stop = skipVerbatimText(bytes, skipVerbatimWords(words, at, wordsEnd));
      if (stop > at) this.text.include(at);
      if (bytes[stop] === LESS_THAN || stop === end) return stop;
      if (bytes[stop] === AMPERSAND) {
        at = skipReference(bytes, stop, end);
        if (at === INCOMPLETE) return stop;
        if (isEntityReference(bytes, stop)) this.expandEntity(stop, at);
        else this.text.includeEncoded(stop);
      } else {
        this.unusualCharacter(stop);
        at = stop + 1;
      }
    }
  }

  /** Checks and includes a byte of character data that `skipVerbatimText` stops at, other than `<` and `&`. */
  private unusualCharacter(at: number): void {
    const { bytes } = this.window;
    // An entity's text has been searched for "]]>" already.
    if (bytes[at] === GREATER_THAN && this.stored.depth === 0 && this.bracketsUpTo(at) === 2)
      throw new Fault(at, CDATA_CLOSER_IN_TEXT);
    checkCharacter(bytes, at);
    if (bytes[at] === CARRIAGE_RETURN) this.text.includeEncoded(at);
    else this.text.include(at);
  }

  /** Scans an entity's text in place of its reference. Any fault inside it is reported at the reference. */
  private expandEntity(start: number, end: number): void {
    const entity = this.expansion.resolve(this.window.bytes, start, end);
    const content = contentOf(entity, start);
    try {
      this.splice(start, end, content);
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      const inside = this.stored.depth === 0 ? ` (in the entity &${entity.name};)` : '';
      throw new Fault(start, error.message + inside, error.code);
    } finally {
      this.current = start;
    }
  }

  /** Replaces a range of the window with `content`, which must be well-formed and end with a zero byte. */
  private splice(from: number, to: number, content: Buffer): void {
    this.text.save(from);
    this.stored.splice(from, to, content, content.length - 1, this.scanReplacement);
  }

  private readonly scanReplacement = (): void => {
    this.text.save(this.scan());
  };

  private spaceOutsideRoot(from: number): number {
    const { bytes, end } = this.window;
    const at = skipSpace(bytes, from);
    if (at < end && bytes[at] !== LESS_THAN) throw this.textOutsideRoot(at);
    return at;
  }

  private textOutsideRoot(at: number): Fault {
    const { bytes, offset } = this.window;
    this.current = at;
    const isJson = offset + at === this.prolog.leadingSpaces && '{['.includes(String.fromCharCode(bytes[at]));
    const problem = `text is not allowed ${this.elements.sawRoot ? 'after' : 'before'} the root element`;
    return new Fault(at, isJson ? `${problem}. This looks like JSON, not XML` : problem);
  }

  /** Scans the markup at `at`, or just the opener of a section. Returns the next index, or INCOMPLETE. */
  private markup(at: number): number {
    const kind = this.window.bytes[at + 1];
    if (kind === BANG) return this.bangMarkup(at);
    this.text.close(at);
    if (kind === SLASH) return this.elements.endTag(at);
    if (kind === QUESTION_MARK) return this.instruction(at);
    if (this.prolog.isOpen) this.prolog.close(at, undefined);
    else if (this.multi && this.isAfterRoot) this.nextDocument(at, false);
    return this.elements.startTag(at);
  }

  private bangMarkup(at: number): number {
    const { bytes, end } = this.window;
    if (hasAt(bytes, at, CDATA.opener)) {
      if (this.elements.depth === 0) throw this.textOutsideRoot(at);
      this.text.includeCdata(at);
      return this.openSection(CDATA, at);
    }
    if (hasAt(bytes, at, COMMENT.opener)) {
      this.text.close(at);
      return this.openSection(COMMENT, at);
    }
    if (hasAt(bytes, at, DOCTYPE_OPENER)) return this.doctype(at);
    if (BANG_OPENERS.some((opener) => mayBecome(bytes, at, end, opener))) return INCOMPLETE;
    const problem = 'this "<!" does not begin a comment, a CDATA section or a DOCTYPE';
    throw brokenMarkup(at, problem, firstMismatch(bytes, at, BANG_OPENERS));
  }

  private doctype(at: number): number {
    const { bytes, end } = this.window;
    if (this.multi && this.isAfterRoot) this.nextDocument(at, true);
    if (this.elements.sawRoot) {
      const Misplaced = this.isAfterRoot ? SecondDocumentFault : Fault;
      throw new Misplaced(at, 'a DOCTYPE must come before the root element');
    }
    return this.prolog.doctype(bytes, at, end);
  }

  private instruction(at: number): number {
    const { bytes, end, offset } = this.window;
    const targetEnd = skipTarget(bytes, at, end);
    if (targetEnd === INCOMPLETE) return INCOMPLETE;
    const targetStart = at + INSTRUCTION.opener.length;
    checkName(bytes, targetStart, targetEnd, 'the name of a processing instruction');
    const target = bytes.toString('latin1', targetStart, targetEnd);
    if (target.toLowerCase() !== 'xml') return this.openSection(INSTRUCTION, at);
    if (target !== 'xml')
      throw new Fault(targetStart, `the name ${target} is reserved; an XML declaration begins with "<?xml"`);
    if (this.multi && this.isAfterRoot) {
      this.nextDocument(at, true);
    } else if (offset + at > 0) {
      const followsSpace = offset + at === this.prolog.leadingSpaces && offset + at <= MAX_LEADING_SPACES;
      const problem = 'the XML declaration must be the very first thing in the document';
      if (this.isAfterRoot) throw new SecondDocumentFault(at, problem);
      throw new (followsSpace ? RepairableFault : Fault)(at, problem);
    }
    return this.openSection(XML_DECLARATION, at);
  }

  private openSection(section: Section, at: number): number {
    this.section = section;
    this.sectionStart = this.window.offset + at;
    return at + section.opener.length;
  }

  /** Scans the open section from `from`, closes it if its end is in the window, and returns the next index. */
  private sectionContent(section: Section, from: number): number {
    const { bytes, end } = this.window;
    if (section === XML_DECLARATION) {
      // The declaration stays in the window until it is complete.
      const start = this.sectionStart - this.window.offset;
      const next = this.prolog.declaration(bytes, start, end);
      if (next === INCOMPLETE) return start;
      this.closeSection(next);
      return next;
    }
    const next = skipToCloser(bytes, from, section);
    const to = next === INCOMPLETE ? end : next;
    if (section === COMMENT) checkDashes(bytes, from, to);
    checkCharacters(bytes, from, to);
    this.checkSectionLength(section, to, from);
    if (next === INCOMPLETE) return partialCloserStart(bytes, from, end, section);
    this.closeSection(next);
    return next;
  }

  /** Enforces a section's length limit. A CDATA section is measured with its text node instead. */
  private checkSectionLength(section: Section, end: number, faultAt: number): void {
    const length =
      this.window.offset + end - this.sectionStart - section.opener.length - section.closer.length;
    if (length > MAX_TEXT_BYTES && section !== CDATA)
      throw tooLong(faultAt, section.description, MAX_TEXT_BYTES);
  }

  private closeSection(at: number): void {
    const end = this.window.offset + at;
    if (this.section === COMMENT) this.sink.comment(this.sectionStart, end);
    else if (this.section === INSTRUCTION) this.sink.instruction(this.sectionStart, end);
    this.section = undefined;
  }
}
