/** Analyses the picture of `format-number` (F&O 3.1, sections 4.7.3 and 4.7.4). */

import { failure, type XQueryError } from '../../model/errors.js';
import type { DecimalFormat } from '../../model/static-context.js';
import { describeItem } from '../../values/describe.js';
import { type DigitPattern, describeSigns, isDigitOf } from './digit-pattern.js';

/** How to write the numbers of one sign. */
export interface SubPicture {
  readonly prefix: string;
  readonly suffix: string;
  /** The power of ten that a percent or per-mille sign multiplies by. */
  readonly shift: number;
  readonly whole: DigitPattern;
  /** The pattern is reversed, so that its places count from the point. */
  readonly fraction: DigitPattern;
  readonly leastWhole: number;
  readonly leastFraction: number;
  readonly mostFraction: number;
  /** This is 0 if there is no exponent. */
  readonly leastExponent: number;
}

export interface NumberPicture {
  readonly positive: SubPicture;
  readonly negative: SubPicture;
}

/** Each rule is tested on a shape: the sub-picture in the default format's signs, with `x` for any other character. */
const FAULTS: readonly (readonly [RegExp, string])[] = [
  [/^[^0#]*$|^[^0#]*[.,]e[0#]/, 'it has no digit'],
  [/\..*\./, 'it has two decimal separators'],
  [/[%‰].*[%‰]/, 'it has two percent or per-mille signs'],
  [/[0#.,][^0#.,]*[x%‰].*[0#.,]/, 'it has other characters among its digits'],
  [/,,|,\.|\.,|^[^.]*,(?![0#])/, 'a grouping separator is not between digits'],
  [/^[^.]*0,?#/, 'an optional digit follows a mandatory one before the point'],
  [/\..*#,?0/, 'a mandatory digit follows an optional one after the point'],
  [/[0#.,]e(?=.*[0#.,])(?!0+[^0#.,]*$)/, 'its exponent is not made of mandatory digits'],
  [/^(?=.*[%‰]).*[0#.,]e0/, 'it has both an exponent and a percent or per-mille sign'],
];
const PARTS = /^([^0#.,]*)([0#,]*)(\.?)([0#,]*)(?:e(0+))?(.*)$/;

export function parseNumberPicture(picture: string, format: DecimalFormat): NumberPicture {
  const texts = picture.split(format['pattern-separator']);
  if (texts.length > 2) throw badPicture(picture, 'it has more than two parts');
  const [positive, negative] = texts.map((text) => parseSubPicture(text, format));
  return { positive, negative: negative ?? { ...positive, prefix: format['minus-sign'] + positive.prefix } };
}

function badPicture(picture: string, reason: string): XQueryError {
  return failure(
    'FODF1310',
    `${describeItem(picture)} is not a picture for a number: ${reason}`,
    'Use a picture such as #,##0.00, 0% or 0.0e0.',
  );
}

function shapeOf(signs: readonly string[], format: DecimalFormat, zero: number): string {
  const roles = new Map([
    [format.digit, '#'],
    [format['decimal-separator'], '.'],
    [format['grouping-separator'], ','],
    [format['exponent-separator'], 'e'],
    [format.percent, '%'],
    [format['per-mille'], '‰'],
  ]);
  return signs.map((sign) => roles.get(sign) ?? (isDigitOf(zero, sign) ? '0' : 'x')).join('');
}

function parseSubPicture(text: string, format: DecimalFormat): SubPicture {
  const signs = [...text];
  const zero = Number(format['zero-digit'].codePointAt(0));
  const shape = shapeOf(signs, format, zero);
  const fault = FAULTS.find(([pattern]) => pattern.test(shape));
  if (fault) throw badPicture(text, fault[1]);

  const [, prefix, wholeShape, point, fractionShape, exponent = '', suffix] = PARTS.exec(
    shape,
  ) as RegExpExecArray;
  const signsAt = (start: number, { length }: string): string[] => signs.slice(start, start + length);
  const whole = describeSigns(signsAt(prefix.length, wholeShape), zero, format.digit);
  const fractionSigns = signsAt(prefix.length + wholeShape.length + point.length, fractionShape);
  const fraction = { ...describeSigns(fractionSigns.reverse(), zero, format.digit), groupSize: undefined };
  return {
    prefix: signsAt(0, prefix).join(''),
    suffix: signsAt(signs.length - suffix.length, suffix).join(''),
    shift: shape.includes('%') ? 2 : shape.includes('‰') ? 3 : 0,
    whole,
    fraction,
    leastExponent: exponent.length,
    ...digitCounts(whole, fraction, exponent !== ''),
  };
}

/** Adjusts the counts that the picture shows, so that every number is written with at least one digit. */
function digitCounts(
  whole: DigitPattern,
  fraction: DigitPattern,
  hasExponent: boolean,
): Pick<SubPicture, 'leastWhole' | 'leastFraction' | 'mostFraction'> {
  const counts = {
    leastWhole: whole.mandatory,
    leastFraction: fraction.mandatory,
    mostFraction: fraction.places,
  };
  if (whole.mandatory > 0) return counts;
  if (fraction.places === 0)
    return hasExponent ? { leastWhole: 1, leastFraction: 1, mostFraction: 1 } : { ...counts, leastWhole: 1 };
  if (hasExponent && whole.places > 0) return { ...counts, leastWhole: 1 };
  return { ...counts, leastFraction: Math.max(1, fraction.mandatory) };
}
