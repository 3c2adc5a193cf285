import { XmlTapeError } from '../support/errors.js';

export const MAX_DEPTH = 10_000;
export const MAX_NODES: number = 2 ** 31 - 2 ** 10;
/** A part with this many nodes takes no further document. */
export const FULL_PART_NODES: number = 2 ** 30;
/** With `split`, a document is cut at the next record once its current piece has this many nodes. */
export const FULL_PIECE_NODES: number = 2 ** 28;
export const MAX_TAGS = 2_000_000;
export const MAX_TAG_CHARACTERS = 64_000_000;
export const MAX_CLUSTERS = 4_000_000;

export function pastLimit(limit: number, what: string, advice = ''): XmlTapeError {
  return new XmlTapeError(
    'LIMIT_EXCEEDED',
    `the limit of ${limit.toLocaleString('en-US')} ${what} is exceeded${advice && `\n${advice}`}`,
  );
}

export function checkDepth(depth: number): void {
  if (depth > MAX_DEPTH) throw pastLimit(MAX_DEPTH, 'levels of nested elements');
}
