/*
 * The one definition of a word, for the text index, for `contains` and for search without an index.
 *
 * A word is a run of letters, digits and marks. In the scripts that are written without spaces, each letter is a
 * word of its own, with the marks that follow it. A word also ends where its text node or attribute value ends.
 */

/** A longer word is known by as many of its first characters as fit in this many bytes. */
export const MAX_WORD_BYTES = 128;

/** The classes of characters. A `SOLO` is a letter that makes a word by itself. */
export const SEPARATOR = 1;
export const LETTER = 2;
export const SOLO = 3;
export const MARK = 4;

/** The half-width voicing signs are letters to Unicode, but they stand for marks. */
const MARKS = String.raw`\p{M}\uff9e\uff9f`;
const UNSPACED_SCRIPTS = ['Han', 'Hiragana', 'Katakana', 'Thai', 'Lao', 'Khmer', 'Myanmar'];
/** These signs repeat or lengthen kana, and belong to no one script. */
const KANA_SIGNS = '\u3006\u3031-\u3035\u303c\u30fc\uff70';
/** Its groups match a mark, a solo and any other letter. It is made on first use, because that is slow. */
let classPattern: RegExp | undefined;

const CODE_POINTS = 0x110000;
/** This has the class of each code point that has been seen, and 0 for the others. */
const classes: Uint8Array = new Uint8Array(CODE_POINTS);
/** This has 1 for the bytes that are ASCII letters or digits. */
const isAsciiLetter: Uint8Array = new Uint8Array(256)
  .fill(1, 0x30, 0x3a)
  .fill(1, 0x41, 0x5b)
  .fill(1, 0x61, 0x7b);

export function classOf(codePoint: number): number {
  return classes[codePoint] || classify(codePoint);
}

function classify(codePoint: number): number {
  if (codePoint >= CODE_POINTS) return SEPARATOR;
  if (codePoint < 0x80) {
    classes[codePoint] = isAsciiLetter[codePoint] === 1 ? LETTER : SEPARATOR;
  } else {
    classPattern ??= newClassPattern();
    const [, mark, solo, letter] = classPattern.exec(String.fromCodePoint(codePoint)) ?? [];
    classes[codePoint] = mark ? MARK : solo ? SOLO : letter ? LETTER : SEPARATOR;
  }
  return classes[codePoint];
}

function newClassPattern(): RegExp {
  const unspaced = UNSPACED_SCRIPTS.map((script) => String.raw`\p{sc=${script}}`).join('') + KANA_SIGNS;
  return new RegExp(String.raw`([${MARKS}])|(?=[\p{L}\p{N}])(?:(?!\p{Nd})([${unspaced}])|(.))`, 'u');
}

/** Gives the length of the UTF-8 character that starts with this byte. */
export function characterBytes(lead: number): number {
  return lead < 0x80 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
}

export function codePointAt(bytes: Uint8Array, at: number): number {
  const lead = bytes[at];
  if (lead < 0x80) return lead;
  const second = bytes[at + 1] & 0x3f;
  if (lead < 0xe0) return ((lead & 0x1f) << 6) | second;
  const third = bytes[at + 2] & 0x3f;
  if (lead < 0xf0) return ((lead & 0x0f) << 12) | (second << 6) | third;
  return ((lead & 0x07) << 18) | (second << 12) | (third << 6) | (bytes[at + 3] & 0x3f);
}

/** Finds the start of the character that holds the byte at `at`. */
export function characterStart(bytes: Uint8Array, at: number): number {
  let start = at;
  while ((bytes[start] & 0xc0) === 0x80) start--;
  return start;
}

/**
 * Takes a word whose spelling is `bytes[from..to)`, which is valid only during the call. The word starts `offset`
 * bytes into its value and has `length` bytes, which is more than `to - from` if it is over MAX_WORD_BYTES.
 */
export type WordListener = (bytes: Buffer, from: number, to: number, offset: number, length: number) => void;

/** Splits values into words. A value is given to `write` in pieces of whole UTF-8 characters, and then ended. */
export class WordSplitter {
  private readonly onWord: WordListener;
  /** The number of bytes of the value in earlier pieces. */
  private offset = 0;
  /** The start of a word that reached the end of its piece. One extra byte shows where a long word can be cut. */
  private readonly held: Buffer = Buffer.alloc(MAX_WORD_BYTES + 1);
  private heldLength = 0;
  private isHeldSolo = false;

  constructor(onWord: WordListener) {
    this.onWord = onWord;
  }

  /** Splits a whole value, or the last piece of one. */
  split(bytes: Buffer, from = 0, to: number = bytes.length): void {
    this.scan(bytes, from, to, true);
    this.end();
  }

  write(bytes: Buffer, from = 0, to: number = bytes.length): void {
    this.scan(bytes, from, to, false);
  }

  end(): void {
    if (this.heldLength > 0) this.releaseHeld(this.offset);
    this.offset = 0;
  }

  private scan(bytes: Buffer, from: number, to: number, isLast: boolean): void {
    const origin = this.offset - from;
    let at = from;
    if (this.heldLength > 0) {
      at = endOfWord(bytes, from, to, this.isHeldSolo);
      this.hold(bytes, from, at);
      if (at < to) this.releaseHeld(origin + at);
    }
    while (at < to) {
      const start = at;
      const lead = bytes[at];
      let isSolo = false;
      if (lead < 0x80) {
        at++;
        if (isAsciiLetter[lead] === 0) continue;
        while (at < to && isAsciiLetter[bytes[at]] === 1) at++;
        if (at < to && bytes[at] >= 0x80) at = endOfWord(bytes, at, to, false);
      } else {
        const kind = classOf(codePointAt(bytes, at));
        at += characterBytes(lead);
        if (kind === SEPARATOR) continue;
        isSolo = kind === SOLO;
        at = endOfWord(bytes, at, to, isSolo);
      }
      if (at < to || isLast) {
        const end = at - start > MAX_WORD_BYTES ? characterStart(bytes, start + MAX_WORD_BYTES) : at;
        this.onWord(bytes, start, end, origin + start, at - start);
      } else {
        this.isHeldSolo = isSolo;
        this.hold(bytes, start, at);
      }
    }
    this.offset += to - from;
  }

  private hold(bytes: Buffer, from: number, to: number): void {
    if (this.heldLength < this.held.length) bytes.copy(this.held, this.heldLength, from, to);
    this.heldLength += to - from;
  }

  private releaseHeld(endOffset: number): void {
    const { held, heldLength: length } = this;
    this.heldLength = 0;
    const end = length > MAX_WORD_BYTES ? characterStart(held, MAX_WORD_BYTES) : length;
    this.onWord(held, 0, end, endOffset - length, length);
  }
}

/** Finds the end of a word that has begun before `from`. */
function endOfWord(bytes: Uint8Array, from: number, to: number, isSolo: boolean): number {
  let at = from;
  while (at < to) {
    const kind = classOf(codePointAt(bytes, at));
    if (kind !== MARK && (isSolo || kind !== LETTER)) return at;
    at += characterBytes(bytes[at]);
  }
  return to;
}

/** A word of a short text. `start` and `end` count UTF-8 bytes, and `spelling` is cut to MAX_WORD_BYTES. */
export interface Word {
  readonly spelling: string;
  readonly start: number;
  readonly end: number;
}

/** Lists the words of a short text, such as a query or a snippet. */
export function wordsOf(text: Buffer): Word[] {
  const words: Word[] = [];
  new WordSplitter((bytes, from, to, start, length) => {
    words.push({ spelling: bytes.toString('utf8', from, to), start, end: start + length });
  }).split(text);
  return words;
}
