import { MAX_DECLARATION_BYTES, MAX_LEADING_SPACES } from '../../input/encoding/detect.js';
import {
  CARRIAGE_RETURN,
  hasAt,
  INCOMPLETE,
  LESS_THAN,
  LINE_FEED,
  QUESTION_MARK,
  skipSpace,
} from '../characters.js';
import { ExpansionBudget } from '../dtd/budget.js';
import { Dtd } from '../dtd/dtd.js';
import { type DtdSettings, loadDtd } from '../dtd/load.js';
import { Fault } from '../fault.js';
import { DOCTYPE_OPENER, skipDoctype } from '../syntax/doctype.js';
import type { HeldText } from './held-text.js';
import type { OpenElements } from './open-elements.js';
import { beginsXml, JSON_OPENING_BYTES, looksLikeJson, skipStrayText } from './stray-text.js';

const DECLARATION = /^<\?xml\s[^>]*>/;
const STANDALONE = /\sstandalone\s*=\s*["']yes/;
const LINE_FEEDS = Buffer.alloc(2 ** 12, LINE_FEED);

/** Reads what lies before and after the root element: it drops stray text, and keeps the DOCTYPE. */
export class OutsideRoot {
  private readonly text: HeldText;
  private readonly elements: OpenElements;
  private readonly settings: DtdSettings;
  /** True until markup has been found. */
  private isAtStart = true;
  private isInStrayText = false;
  private sawStrayText = false;
  /** The line ends of dropped text. They are emitted later, because a declaration must come first. */
  private owedLines = 0;
  private isStandalone = false;
  private doctype: string | undefined = undefined;
  private loaded: Dtd | undefined = undefined;

  constructor(text: HeldText, elements: OpenElements, settings: DtdSettings) {
    this.text = text;
    this.elements = elements;
    this.settings = settings;
  }

  /** Returns the document's DTD. Most documents need no repair that depends on it, so it is loaded on demand. */
  readonly dtd = (): Dtd => {
    this.loaded ??= this.load();
    return this.loaded;
  };

  /**
   * Skips white space, stray text, the declaration and the DOCTYPE. Returns the window index where it stopped,
   * and whether other markup begins there.
   */
  skip(from: number, isLast: boolean): { at: number; isAtMarkup: boolean } {
    const { bytes, end } = this.text.window;
    for (let at = from; ; ) {
      if (!this.isInStrayText) {
        const start = skipSpace(bytes, at);
        const isLeading = this.isAtStart && !isLast && this.text.window.offset + start <= MAX_LEADING_SPACES;
        if (start === end) return { at: isLeading ? at : start, isAtMarkup: false };
        const isStray = this.isStray(start, isLast);
        if (isStray === undefined) return { at, isAtMarkup: false };
        if (!isStray) {
          const next = this.skipProlog(start, isLast);
          if (next === INCOMPLETE) return { at, isAtMarkup: false };
          if (next === start) return { at: start, isAtMarkup: true };
          at = next;
          continue;
        }
        this.beginStrayText(start);
        at = start;
      }
      at = this.dropStrayText(at, isLast);
      if (this.isInStrayText) return { at, isAtMarkup: false };
    }
  }

  /** Leaves something of the text that was dropped, so that the scanner does not call the document empty. */
  endWithoutRoot(): void {
    this.restoreLines();
    if (this.sawStrayText && this.isAtStart) this.text.insert(Buffer.from(' '));
  }

  /** Emits the line ends of the text that has been dropped. */
  private restoreLines(): void {
    for (; this.owedLines > 0; this.owedLines -= Math.min(this.owedLines, LINE_FEEDS.length))
      this.text.insert(LINE_FEEDS.subarray(0, this.owedLines));
  }

  /** Whether what begins at `at` is stray text. It is undefined if more text must tell. */
  private isStray(at: number, isLast: boolean): boolean | undefined {
    const { bytes, end } = this.text.window;
    const { sawRoot } = this.elements;
    if (bytes[at] === LESS_THAN) {
      if (!sawRoot || bytes[at + 1] === QUESTION_MARK) return false;
      const isXml = beginsXml(bytes, at, end);
      return isXml === undefined ? (isLast ? false : undefined) : !isXml;
    }
    if (sawRoot || !this.isAtStart) return true;
    if (!isLast && end - at < JSON_OPENING_BYTES) return undefined;
    if (looksLikeJson(bytes, at, end)) throw new Fault(at, 'JSON');
    return true;
  }

  private get strayKind(): 'text-before-root' | 'text-after-root' {
    return this.elements.sawRoot ? 'text-after-root' : 'text-before-root';
  }

  private beginStrayText(at: number): void {
    const { text } = this;
    const offset = text.window.offset + at;
    if (this.isAtStart && offset <= MAX_LEADING_SPACES) this.skipUpTo(offset);
    else text.emitUpTo(offset);
    text.log.add(this.strayKind, offset, 0);
    this.isInStrayText = this.sawStrayText = true;
  }

  private dropStrayText(from: number, isLast: boolean): number {
    const { bytes, end, offset } = this.text.window;
    const stray = skipStrayText(bytes, from, end, isLast, !this.elements.sawRoot);
    // The two bytes of a CR LF are counted together.
    const to =
      !stray.isComplete && stray.end > from && bytes[stray.end - 1] === CARRIAGE_RETURN
        ? stray.end - 1
        : stray.end;
    this.text.log.addLoss(this.strayKind, to - from);
    this.skipUpTo(offset + to);
    this.isInStrayText = !stray.isComplete;
    return to;
  }

  private skipUpTo(offset: number): void {
    this.owedLines += this.text.lineEndsIn(this.text.emitted, offset);
    this.text.skipUpTo(offset);
  }

  /** Skips a declaration or a DOCTYPE. Returns the next index, or INCOMPLETE, or `at` for any other markup. */
  private skipProlog(at: number, isLast: boolean): number {
    const { bytes, end } = this.text.window;
    const next = this.isAtStart ? this.skipDeclaration(at, isLast) : at;
    if (next === INCOMPLETE) return INCOMPLETE;
    this.isAtStart = false;
    this.restoreLines();
    if (next > at || this.elements.sawRoot || !hasAt(bytes, at, DOCTYPE_OPENER)) return next;
    const doctypeEnd = skipDoctype(bytes, at, end, this.settings.dtd === false);
    if (doctypeEnd !== INCOMPLETE) this.doctype = bytes.toString('utf8', at, doctypeEnd);
    return doctypeEnd;
  }

  /** Emits the XML declaration, if one is at `at`, ahead of any white space before it. */
  private skipDeclaration(at: number, isLast: boolean): number {
    const { text } = this;
    const { bytes, end, offset } = text.window;
    const opening = bytes.toString('latin1', at, Math.min(end, at + MAX_DECLARATION_BYTES));
    if (!isLast && opening.length < MAX_DECLARATION_BYTES && !opening.includes('>')) return INCOMPLETE;
    const declaration = DECLARATION.exec(opening)?.[0];
    if (declaration === undefined || (!this.sawStrayText && offset + at > MAX_LEADING_SPACES)) return at;
    this.isStandalone = STANDALONE.test(declaration);
    const spaces = bytes.subarray(text.emitted - offset, at);
    if (spaces.length > 0) text.log.add('space-before-declaration', text.emitted);
    text.skipUpTo(offset + at);
    text.emitUpTo(offset + at + declaration.length);
    text.insert(spaces);
    return at + declaration.length;
  }

  private load(): Dtd {
    const { doctype, isStandalone, settings } = this;
    if (settings.dtd === false || (doctype === undefined && settings.dtd === undefined)) return new Dtd();
    const budget = new ExpansionBudget();
    budget.documentBytes = this.elements.levels[1]?.start ?? this.text.end;
    try {
      return loadDtd({ doctype, at: 0, isStandalone }, settings, budget);
    } catch (error) {
      // The scanner reports a fault in the DTD, before it reaches any repair that depends on this.
      if (error instanceof Fault) return new Dtd();
      throw error;
    }
  }
}
