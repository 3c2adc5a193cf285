import {
  APOSTROPHE,
  EQUALS,
  GREATER_THAN,
  hasAt,
  LESS_THAN,
  LINE_FEED,
  QUOTE,
  SLASH,
  SPACE,
  skipName,
  skipSpace,
  TAB,
} from '../../characters.js';
import { CDATA, COMMENT, INSTRUCTION, type Section } from '../../syntax/sections.js';
import { LOOKBEHIND_BYTES } from '../held-text.js';

/** A value that holds `<` is taken to be unclosed if its quote does not follow within this many bytes. */
const MAX_MARKUP_IN_VALUE_BYTES = 2 ** 16;
const SECTIONS = [COMMENT, CDATA, INSTRUCTION];

/** Thrown when the text read so far does not settle a question. The caller asks again when it has more. */
export class NeedsMoreText extends Error {}

export interface LooseTag {
  /** A `cut` tag is a start tag that another `<` follows before any `>`. */
  kind: 'start' | 'empty' | 'cut' | 'end' | 'cut-end';
  name: string;
  start: number;
  end: number;
  attributes: number;
}

/** Finds the tags in text that may be malformed in any way. The result does not depend on how much text follows `limit`. */
export class LooseTags {
  /** True if the input ends before the limit. */
  readonly reachesEnd: boolean;
  readonly end: number;
  private readonly bytes: Buffer;
  private readonly isFinal: boolean;

  /** `bytes[0..end)` is the text so far, and `isLast` is true if no more will come. */
  constructor(bytes: Buffer, end: number, limit: number, isLast: boolean) {
    this.end = Math.min(end, limit);
    this.bytes = bytes.subarray(0, this.end);
    this.isFinal = isLast || end >= limit;
    this.reachesEnd = isLast && end < limit;
  }

  /** Returns the first tag from an index on, or undefined if there is none before the limit. */
  next(from: number): LooseTag | undefined {
    const { bytes } = this;
    for (let at = bytes.indexOf(LESS_THAN, from); at >= 0; at = bytes.indexOf(LESS_THAN, at)) {
      this.need(at + CDATA.opener.length);
      const isEnd = bytes[at + 1] === SLASH;
      const nameStart = at + (isEnd ? 2 : 1);
      const nameEnd = skipName(bytes, nameStart);
      if (nameEnd > nameStart) {
        const name = bytes.toString('utf8', nameStart, nameEnd);
        return isEnd ? this.endTag(name, at, nameEnd) : this.startTag(name, at, nameEnd);
      }
      const section = SECTIONS.find(({ opener }) => hasAt(bytes, at, opener));
      at = section === undefined ? at + 1 : this.skipSection(at, section);
    }
    this.need(this.end);
    return undefined;
  }

  /** Returns the width of the white space before a tag, or -1 if the tag does not begin its line. */
  indentAt(start: number): number {
    const { bytes } = this;
    let at = start - 1;
    while (start - at < LOOKBEHIND_BYTES && (bytes[at] === SPACE || bytes[at] === TAB)) at--;
    return bytes[at] === LINE_FEED ? start - at - 1 : -1;
  }

  mentions(name: string, from: number, to: number): boolean {
    return this.bytes.subarray(from, to).includes(name);
  }

  /** Throws if the byte at an index has yet to be read. */
  private need(at: number): void {
    if (at >= this.end && !this.isFinal) throw new NeedsMoreText();
  }

  /** A section counts as unclosed if another of its kind opens before its closer. Only its opener is then skipped. */
  private skipSection(start: number, { opener, closer }: Section): number {
    const { bytes } = this;
    const content = start + opener.length;
    for (let at = content; at < this.end; at++) {
      if (bytes[at] === closer[0] && hasAt(bytes, at, closer)) return at + closer.length;
      if (bytes[at] === LESS_THAN && hasAt(bytes, at, opener)) return content;
    }
    this.need(this.end);
    return content;
  }

  private endTag(name: string, start: number, nameEnd: number): LooseTag {
    const last = this.nextBracket(nameEnd);
    const isWhole = this.bytes[last] === GREATER_THAN;
    return { kind: isWhole ? 'end' : 'cut-end', name, start, end: isWhole ? last + 1 : last, attributes: 0 };
  }

  private startTag(name: string, start: number, nameEnd: number): LooseTag {
    const { bytes } = this;
    let attributes = 0;
    let soundUpTo = nameEnd;
    let holdsMarkup = false;
    let at = nameEnd;
    for (let next = this.skipAttribute(at); next > at; next = this.skipAttribute(at)) {
      holdsMarkup ||= this.holdsLessThan(at, next);
      if (!holdsMarkup) soundUpTo = next;
      at = next;
      attributes++;
    }
    at = skipSpace(bytes, at);
    if (bytes[at] === SLASH) at++;
    this.need(at);
    if (bytes[at] !== GREATER_THAN) at = this.nextBracket(soundUpTo);
    if (bytes[at] !== GREATER_THAN) return { kind: 'cut', name, start, end: at, attributes };
    return { kind: bytes[at - 1] === SLASH ? 'empty' : 'start', name, start, end: at + 1, attributes };
  }

  /** Returns the index past an attribute, whose value may hold `<`, or `from` if none is there. */
  private skipAttribute(from: number): number {
    const { bytes } = this;
    const name = skipSpace(bytes, from);
    const equals = skipSpace(bytes, skipName(bytes, name));
    this.need(equals);
    if (name === from || equals === name || bytes[equals] !== EQUALS) return from;
    const quote = skipSpace(bytes, equals + 1);
    this.need(quote);
    if (bytes[quote] !== QUOTE && bytes[quote] !== APOSTROPHE) return from;
    let limit = Number.POSITIVE_INFINITY;
    for (let at = quote + 1; at < this.end; at++) {
      if (bytes[at] === bytes[quote]) return at + 1;
      if (bytes[at] === LESS_THAN) limit = Math.min(limit, at + MAX_MARKUP_IN_VALUE_BYTES);
      if (at >= limit) return from;
    }
    this.need(this.end);
    return from;
  }

  private holdsLessThan(from: number, to: number): boolean {
    for (let at = from; at < to; at++) if (this.bytes[at] === LESS_THAN) return true;
    return false;
  }

  /** Returns the index of the next `<` or `>`, or else the limit. A `<` before a space is passed over. */
  private nextBracket(from: number): number {
    const { bytes, end } = this;
    let at = from;
    while (at < end && bytes[at] !== GREATER_THAN && (bytes[at] !== LESS_THAN || bytes[at + 1] === SPACE))
      at++;
    this.need(at + 1);
    return at;
  }
}
