/** Sorter records that end in a text: some words, its length in bytes, and its UTF-8. */

import type { ExternalSorter } from '../../storage/spill/external-sorter.js';

/** Returns where the record starts. The caller fills in its first `headWords` words. */
export function addWithText(sorter: ExternalSorter, headWords: number, text: string): number {
  const bytes = Buffer.byteLength(text);
  const at = sorter.add(headWords + 1 + Math.ceil(bytes / 4));
  sorter.words[at + headWords] = bytes;
  textBytes(sorter.words, at + headWords).write(text);
  return at;
}

/** `at` is the word that holds the length. */
export function textBytes(words: Int32Array, at: number): Buffer {
  return Buffer.from(words.buffer, words.byteOffset + (at + 1) * 4, words[at]);
}
