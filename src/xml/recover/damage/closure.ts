// Tells whether an element or a section that is too large to hold is ever closed. Both answers are exact for a
// well-formed document, which must never be taken for a damaged one.

import { TextWindow } from '../../bytes/text-window.js';
import { APOSTROPHE, GREATER_THAN, hasAt, isNameByte, LESS_THAN, QUOTE, SLASH } from '../../characters.js';
import { CDATA, COMMENT, INSTRUCTION, type Section } from '../../syntax/sections.js';

const SECTIONS = [COMMENT, CDATA, INSTRUCTION];
const DASHES = Buffer.from('--');
/** The end tag of the root is looked for in this many bytes at the end of the input. */
export const TAIL_BYTES: number = 2 ** 14;

/** Whether a text ends with the end tag of its root, and so has not been cut off. */
export function endsWithEndTag(tail: Buffer, root: string): boolean {
  const text = tail.subarray(-TAIL_BYTES).toString();
  const at = text.lastIndexOf(`</${root}`);
  return at >= 0 && /^\s*>(?:\s|<!--(?:(?!--)[\s\S])*-->)*$/.test(text.slice(at + 2 + root.length));
}

/** `pieces` begin just after the section's opener. A comment ends, or is malformed, at its first `--`. */
export function isSectionClosed(section: Section, pieces: Iterable<Buffer>): boolean {
  const { closer } = section;
  const window = new TextWindow();
  for (const piece of pieces) {
    window.append(piece);
    const at = window.bytes.indexOf(section === COMMENT ? DASHES : closer);
    if (at >= 0 && at + closer.length <= window.end) return hasAt(window.bytes, at, closer);
    window.release(Math.max(0, window.end - closer.length));
  }
  return false;
}

/** `pieces` begin with the element's start tag. Only the tags that have its name are counted. */
export function isElementClosed(name: Buffer, pieces: Iterable<Buffer>): boolean {
  const window = new TextWindow();
  const lookahead = name.length + CDATA.opener.length;
  let depth = 0;
  let section: Section | undefined;
  let isInTag = false;
  let quote = 0;
  let previous = 0;
  for (const piece of withPadding(pieces, lookahead)) {
    window.append(piece);
    const { bytes } = window;
    let at = 0;
    for (const end = window.end - lookahead; at < end; at++) {
      const byte = bytes[at];
      if (section !== undefined) {
        if (byte === section.closer[0] && hasAt(bytes, at, section.closer)) section = undefined;
      } else if (byte === LESS_THAN) {
        const nameStart = at + (bytes[at + 1] === SLASH ? 2 : 1);
        const isNamed = hasAt(bytes, nameStart, name) && !isNameByte(bytes[nameStart + name.length]);
        isInTag = isNamed && nameStart === at + 1;
        quote = 0;
        if (isInTag) depth++;
        else if (isNamed && --depth === 0) return true;
        if (isNameByte(bytes[nameStart])) continue;
        section = SECTIONS.find(({ opener }) => hasAt(bytes, at, opener));
        if (section !== undefined) at += section.opener.length - 1;
      } else if (isInTag) {
        if (quote !== 0) quote = byte === quote ? 0 : quote;
        else if (byte === QUOTE || byte === APOSTROPHE) quote = byte;
        else if (byte === GREATER_THAN) {
          isInTag = false;
          if (previous === SLASH) depth--;
        }
        previous = byte;
      }
    }
    window.release(at);
  }
  return false;
}

function* withPadding(pieces: Iterable<Buffer>, length: number): Generator<Buffer> {
  yield* pieces;
  yield Buffer.alloc(length);
}
