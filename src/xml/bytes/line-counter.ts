import { isAscii } from 'node:buffer';
import { CARRIAGE_RETURN, LINE_FEED } from '../characters.js';

const FOUR_LINE_FEEDS = 0x0a0a0a0a;
const LOW_BITS = 0x7f7f7f7f;
const ONE_IN_EACH_BYTE = 0x01010101;
/** The four counts that share one word stay below 128 over this many bytes. */
const BYTES_PER_SUM = 4 * 127;

/** The position after the text counted so far. Both numbers count from 1, and a column is a character. */
export class LineCounter {
  line = 1;
  column = 1;
  private endsInCarriageReturn = false;

  /** Returns the line that follows the next bytes, without moving past them. */
  lineAfter(text: Buffer): number {
    const ahead = Object.assign(new LineCounter(), this);
    ahead.count(text);
    return ahead.line;
  }

  /** Moves past the next bytes of UTF-8 text. A line ends at LF, CR LF or a lone CR. */
  count(text: Buffer): void {
    if (text.length === 0) return;
    const lineFeeds = countLineFeeds(text);
    let lineStart = lineFeeds === 0 ? 0 : text.lastIndexOf(LINE_FEED) + 1;
    this.line += lineFeeds;
    if (this.endsInCarriageReturn && text[0] === LINE_FEED) this.line--;
    for (let at = text.indexOf(CARRIAGE_RETURN); at >= 0; at = text.indexOf(CARRIAGE_RETURN, at + 1)) {
      if (at + 1 < text.length && text[at + 1] === LINE_FEED) continue;
      this.line++;
      lineStart = Math.max(lineStart, at + 1);
    }
    this.column = (lineStart === 0 ? this.column : 1) + countCharacters(text.subarray(lineStart));
    this.endsInCarriageReturn = text[text.length - 1] === CARRIAGE_RETURN;
  }
}

/** Tests four bytes at a time, because every byte of every document passes through here. */
function countLineFeeds(text: Buffer): number {
  const view = new DataView(text.buffer, text.byteOffset, text.length);
  const wordsEnd = text.length & ~3;
  let count = 0;
  for (let at = 0; at < wordsEnd; ) {
    let sums = 0;
    for (const stop = Math.min(wordsEnd, at + BYTES_PER_SUM); at < stop; at += 4) {
      const difference = view.getInt32(at, true) ^ FOUR_LINE_FEEDS;
      // The addition carries into the top bit of each byte that is not zero.
      sums = (sums + ((~(((difference & LOW_BITS) + LOW_BITS) | difference) >>> 7) & ONE_IN_EACH_BYTE)) | 0;
    }
    count += (sums & 0xff) + ((sums >> 8) & 0xff) + ((sums >> 16) & 0xff) + (sums >> 24);
  }
  for (let at = wordsEnd; at < text.length; at++) if (text[at] === LINE_FEED) count++;
  return count;
}

function countCharacters(text: Buffer): number {
  if (isAscii(text)) return text.length;
  let count = 0;
  for (let at = 0; at < text.length; at++) if ((text[at] & 0xc0) !== 0x80) count++;
  return count;
}
