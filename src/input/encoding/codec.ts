export const NOTHING: Buffer = Buffer.alloc(0);

/** What a codec makes of the start of some bytes. */
export interface Step {
  /** The characters of the first `used` bytes, in UTF-8. */
  text: Buffer;
  used: number;
  /** How many bytes after those are no character. If both counts are zero, more bytes are needed. */
  invalid: number;
}

/** Turns one encoding into UTF-8. It never puts U+FFFD in place of bytes that it cannot read. */
export interface Codec {
  /** Shown in errors, and accepted by `--encoding`. */
  readonly name: string;
  /** True if each byte is a character, so that text in another encoding would pass unnoticed. */
  readonly isSingleByte?: boolean;
  /** The bytes begin at a character, and may end inside one. */
  step(bytes: Buffer): Step;
}
