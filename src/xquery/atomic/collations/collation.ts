/** The place of a substring, in UTF-16 units. `end` is just past it. */
export interface Match {
  readonly start: number;
  readonly end: number;
}

/** Where in a text a substring is looked for. */
export type Anchor = 'start' | 'end' | 'anywhere';

export interface Ticker {
  tick(): void;
}

/** An order of strings. */
export interface Collation {
  readonly uri: string;
  readonly isCodepoint: boolean;
  compare(a: string, b: string): number;
  /**
   * Gives a string whose code points compare with those of other keys as the texts do. Keys can be compared only
   * if the same object made them.
   */
  key(text: string): string;
  /** Finds the first and shortest substring that equals `needle`. A slow search ticks the guard as it goes. */
  find(text: string, needle: string, anchor: Anchor, guard: Ticker): Match | undefined;
}
