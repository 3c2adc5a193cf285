// The ways in which decoding fails. A message continues "cannot read NAME: ".

import type { Compression } from '../../../support/compressions.js';

/** The compressed data ends before its format says that it should. */
export class CutShort extends Error {}

export const TRAILING_DATA = 'other data follows the end of a stream';

export function damaged(compression: Compression, problem: string): Error {
  return new Error(`its ${compression} data is damaged (${problem})`);
}

/** The data may be sound, and `command` can read it. */
export function unsupported(compression: Compression, feature: string, command: string): Error {
  return new Error(
    `its ${compression} data ${feature}.\nUnpack it through a pipe, and give - as the input: ${command} FILE | xmltape ...`,
  );
}
