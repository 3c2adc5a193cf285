/** `format-integer` (F&O 3.1, section 4.6). Every language falls back to English. */

import { failure } from '../../model/errors.js';
import { describeItem } from '../../values/describe.js';
import { type DigitPattern, hasDigit, parseDigitPattern, spellDigits } from './digit-pattern.js';
import { ordinalSuffix, spellInSequence } from './numbering.js';

const MODIFIER = /^(?:[co](?:\(.+\))?)?[at]?$/;

export function formatInteger(value: bigint | undefined, picture: string): string {
  if (value === undefined) return '';
  const split = picture.lastIndexOf(';');
  const token = split < 0 ? picture : picture.slice(0, split);
  const modifier = picture.slice(token.length + 1);
  const pattern = parseDigitPattern(token);
  if (token === '' || !MODIFIER.test(modifier) || (!pattern && hasDigit(token)))
    throw failure(
      'FODF1310',
      `${describeItem(picture)} is not a picture for an integer`,
      'Use a picture such as 001, #,##0, a, I, Ww or 1;o.',
    );
  const digits = String(value < 0n ? -value : value);
  return (value < 0n ? '-' : '') + spellWhole(digits, pattern ?? token, modifier.startsWith('o'));
}

/** Writes a number by a pattern of digits or in a named sequence. Plain digits stand in for an unknown sequence. */
export function spellWhole(digits: string, format: DigitPattern | string, isOrdinal: boolean): string {
  const suffix = isOrdinal ? ordinalSuffix(digits) : '';
  if (typeof format !== 'string') return spellDigits(digits, format) + suffix;
  return spellInSequence(Number(digits), format, isOrdinal) ?? digits + suffix;
}
