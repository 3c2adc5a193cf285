// Checks that text and names hold only the characters that XML allows. The bytes must be valid UTF-8.

import { isIllegalControl, NONCHARACTER_LEAD, SPACE } from '../characters.js';
import { Fault } from '../fault.js';
import { NAME } from './patterns.js';

/** Whether U+FFFE or U+FFFF begins at `at`. */
export function isNoncharacterAt(bytes: Buffer, at: number): boolean {
  return bytes[at] === NONCHARACTER_LEAD && bytes[at + 1] === 0xbf && bytes[at + 2] >= 0xbe;
}

/** Throws if a character that XML forbids begins at `at`. */
export function checkCharacter(bytes: Buffer, at: number): void {
  if (!isIllegalControl(bytes[at]) && !isNoncharacterAt(bytes, at)) return;
  const hex = bytes
    .toString('utf8', at, at + 3)
    .charCodeAt(0)
    .toString(16)
    .toUpperCase();
  throw new Fault(at, `the character U+${hex.padStart(4, '0')} is not allowed in XML`);
}

export function checkCharacters(bytes: Buffer, from: number, to: number): void {
  for (let at = from; at < to; at++) {
    if (bytes[at] < SPACE || bytes[at] === NONCHARACTER_LEAD) checkCharacter(bytes, at);
  }
}

/** Throws unless `bytes[from..to)`, which `skipName` has passed, is a name. `what` says what it should be. */
export function checkName(bytes: Buffer, from: number, to: number, what: string): void {
  NAME.lastIndex = 0;
  const at = from + Buffer.byteLength(NAME.exec(bytes.toString('utf8', from, to))?.[0] ?? '');
  if (at === to) return;
  checkCharacter(bytes, at);
  throw new Fault(at, `this character is not allowed here in ${what}`);
}
