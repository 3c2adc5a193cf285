export const NOTHING: Buffer = Buffer.alloc(0);

/** The result of decoding as many leading bytes as possible. */
export interface Step {
  /** The characters of the first `used` bytes, in UTF-8. */
  text: Buffer;
  used: number;
  /**
   * The length of the invalid sequence after the used bytes. If both counts are zero, more bytes are needed.
   */
  invalid: number;
}

/** Turns one encoding into UTF-8. It never puts U+FFFD in place of bytes that it cannot read. */
export interface Codec {
  /** The encoding's name, as errors show it and `--encoding` accepts it. */
  readonly name: string;
  /** True if each byte is a character, so that text in another encoding would pass unnoticed. */
  readonly isSingleByte?: boolean;
  /** Decodes up to the first invalid sequence. `bytes` must begin at a character, and may end inside one. */
  step(bytes: Buffer): Step;
}
