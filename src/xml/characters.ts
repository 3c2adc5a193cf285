export const TAB = 0x09;
export const LINE_FEED = 0x0a;
export const CARRIAGE_RETURN = 0x0d;
export const SPACE = 0x20;
export const BANG = 0x21;
export const QUOTE = 0x22;
export const HASH = 0x23;
export const PERCENT = 0x25;
export const AMPERSAND = 0x26;
export const APOSTROPHE = 0x27;
export const HYPHEN = 0x2d;
export const SLASH = 0x2f;
export const SEMICOLON = 0x3b;
export const LESS_THAN = 0x3c;
export const EQUALS = 0x3d;
export const GREATER_THAN = 0x3e;
export const QUESTION_MARK = 0x3f;
export const OPEN_BRACKET = 0x5b;
export const CLOSE_BRACKET = 0x5d;
/** The first byte of U+FFFE and U+FFFF, which XML forbids, and of other characters that it allows. */
export const NONCHARACTER_LEAD = 0xef;

/** Returned in place of an index when the bytes end before the construct does. */
export const INCOMPLETE = -1;

function byteSet(members: RegExp): Uint8Array {
  return Uint8Array.from({ length: 256 }, (_, byte) => Number(members.test(String.fromCharCode(byte))));
}

// No set holds the zero byte, so the zero that follows a window stops each loop without a bounds test.
const NAME_BYTES = byteSet(/[-.:\w\x80-\xff]/);
const SPACE_BYTES = byteSet(/[ \t\r\n]/);
const VERBATIM_TEXT_BYTES = byteSet(/(?![<>&\xef])[\t\n -\xff]/);
const VERBATIM_VALUE_BYTES = byteSet(/(?![<&"'\xef])[ -\xff]/);

/** Whether a character is one of the controls that XML 1.0 forbids, even as a reference. */
export function isIllegalControl(code: number): boolean {
  return code < SPACE && code !== TAB && code !== LINE_FEED && code !== CARRIAGE_RETURN;
}

export function isNameByte(byte: number): boolean {
  return NAME_BYTES[byte] === 1;
}

/** Skips a name. Any non-ASCII character is accepted, and `checkName` tests which ones XML allows. */
export function skipName(bytes: Buffer, from: number): number {
  let at = from;
  while (NAME_BYTES[bytes[at]] === 1) at++;
  return at;
}

export function skipSpace(bytes: Buffer, from: number): number {
  let at = from;
  while (SPACE_BYTES[bytes[at]] === 1) at++;
  return at;
}

/** Skips character data that stands for itself. It stops at `>`, and at what may be a forbidden character. */
export function skipVerbatimText(bytes: Buffer, from: number): number {
  let at = from;
  while (VERBATIM_TEXT_BYTES[bytes[at]] === 1) at++;
  return at;
}

/** Returns a table that has 1 for each two bytes of character data that both stand for themselves. */
function verbatimTextPairs(): Uint8Array {
  const pairs = new Uint8Array(256 * 256);
  for (let byte = 0; byte < 256; byte++)
    if (VERBATIM_TEXT_BYTES[byte] === 1) pairs.set(VERBATIM_TEXT_BYTES, 256 * byte);
  return pairs;
}

const VERBATIM_PAIRS = verbatimTextPairs();

/** Skips verbatim character data four bytes at a time, and so stops up to three bytes before its end. */
export function skipVerbatimWords(words: DataView, from: number, end: number): number {
  let at = from;
  for (; at + 4 <= end; at += 4) {
    const word = words.getInt32(at, true);
    if ((VERBATIM_PAIRS[word & 0xffff] & VERBATIM_PAIRS[word >>> 16]) === 0) break;
  }
  return at;
}

/** Skips bytes of an attribute value that stand for themselves. It stops at both kinds of quote, and at what may be a forbidden character. */
export function skipVerbatimValue(bytes: Buffer, from: number): number {
  let at = from;
  while (VERBATIM_VALUE_BYTES[bytes[at]] === 1) at++;
  return at;
}

/** Whether `expected` lies at `bytes[at]`. */
export function hasAt(bytes: Buffer, at: number, expected: Uint8Array): boolean {
  if (at + expected.length > bytes.length) return false;
  for (let i = 0; i < expected.length; i++) {
    if (bytes[at + i] !== expected[i]) return false;
  }
  return true;
}

/** Whether `bytes[at..end)` is too short to hold `expected`, but agrees with it so far. */
export function mayBecome(bytes: Buffer, at: number, end: number, expected: Uint8Array): boolean {
  return end - at < expected.length && hasAt(bytes, at, expected.subarray(0, end - at));
}
