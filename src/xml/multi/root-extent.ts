import type { TextWindow } from '../bytes/text-window.js';
import {
  APOSTROPHE,
  BANG,
  GREATER_THAN,
  hasAt,
  INCOMPLETE,
  isNameByte,
  LESS_THAN,
  QUESTION_MARK,
  QUOTE,
  SLASH,
  skipSpace,
} from '../characters.js';
import { DOCTYPE_OPENER } from '../syntax/doctype.js';
import {
  CDATA,
  COMMENT,
  INSTRUCTION,
  partialCloserStart,
  type Section,
  skipToCloser,
  XML_DECLARATION,
} from '../syntax/sections.js';

/** This many bytes tell any two kinds of markup apart. */
export const OPENER_BYTES: number = DOCTYPE_OPENER.length;

export function isDeclarationAt(bytes: Buffer, at: number): boolean {
  const { opener } = XML_DECLARATION;
  return hasAt(bytes, at, opener) && skipSpace(bytes, at + opener.length) > at + opener.length;
}

export function sectionAt(bytes: Buffer, at: number): Section | undefined {
  if (bytes[at + 1] === QUESTION_MARK) return INSTRUCTION;
  if (bytes[at + 1] !== BANG) return undefined;
  return hasAt(bytes, at, COMMENT.opener) ? COMMENT : hasAt(bytes, at, CDATA.opener) ? CDATA : undefined;
}

export function hasNameAt(bytes: Buffer, at: number, name: Buffer): boolean {
  return hasAt(bytes, at, name) && !isNameByte(bytes[at + name.length]);
}

/** Returns the index past the tag at `start`, or INCOMPLETE. A broken tag ends before the next `<`. */
function skipTag(bytes: Buffer, start: number, end: number): number {
  let quote = 0;
  let lastCloser = INCOMPLETE;
  for (let at = start + 1; at < end; at++) {
    const byte = bytes[at];
    if (byte === LESS_THAN) return lastCloser === INCOMPLETE ? at : lastCloser;
    if (byte === GREATER_THAN) {
      if (quote === 0) return at + 1;
      lastCloser = at + 1;
    } else if (byte === quote) quote = 0;
    else if (quote === 0 && (byte === QUOTE || byte === APOSTROPHE)) quote = byte;
  }
  return INCOMPLETE;
}

/**
 * Finds where a root element ends, even if what it holds is malformed. It passes over comments, CDATA sections and
 * processing instructions, and pairs only the tags that have the root's name. Offsets are those of the window's text.
 */
export class RootExtent {
  /** The offset up to which the text has been read. It is the root's end once `advance` has found that. */
  offset: number;
  /** The offsets of the start tags of the root's name that are still open. */
  readonly unclosed: number[] = [];
  section: Section | undefined = undefined;
  readonly name: Buffer;

  constructor(name: Buffer, offset: number) {
    this.name = name;
    this.offset = offset;
  }

  /** Reads on. The root is `interrupted` by an XML declaration, which can only begin another document. */
  advance({ bytes, end, offset }: TextWindow): 'closed' | 'interrupted' | 'open' {
    const { name, unclosed } = this;
    let outcome: 'closed' | 'interrupted' | 'open' = 'open';
    let at = this.offset - offset;
    while (outcome === 'open') {
      if (this.section !== undefined) {
        const next = skipToCloser(bytes, at, this.section);
        at = next === INCOMPLETE ? partialCloserStart(bytes, at, end, this.section) : next;
        if (next === INCOMPLETE) break;
        this.section = undefined;
      }
      while (at < end && bytes[at] !== LESS_THAN) at++;
      if (at === end) break;
      const isEndTag = bytes[at + 1] === SLASH;
      if (hasNameAt(bytes, at + (isEndTag ? 2 : 1), name)) {
        const next = skipTag(bytes, at, end);
        if (next === INCOMPLETE) break;
        if (isEndTag) unclosed.pop();
        else if (bytes[next - 1] !== GREATER_THAN || bytes[next - 2] !== SLASH) unclosed.push(offset + at);
        if (unclosed.length === 0) outcome = 'closed';
        at = next;
      } else if (isDeclarationAt(bytes, at)) {
        outcome = 'interrupted';
      } else if (end - at < Math.max(OPENER_BYTES, name.length + 3) && !bytes.includes(GREATER_THAN, at)) {
        break;
      } else {
        this.section = sectionAt(bytes, at);
        at += this.section?.opener.length ?? 1;
      }
    }
    this.offset = offset + at;
    return outcome;
  }
}
