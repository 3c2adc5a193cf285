/** `format-number` (F&O 3.1, section 4.7.5). It rounds decimal digits, so no precision is lost. */

import { withoutTrailingZeros } from '../../../xsd/decimal.js';
import { spellAtomic } from '../../atomic/spell.js';
import { failure } from '../../model/errors.js';
import { type Atomic, float } from '../../model/items.js';
import { DEFAULT_DECIMAL_FORMAT, type DecimalFormat } from '../../model/static-context.js';
import { describeItem } from '../../values/describe.js';
import type { Call } from '../definition.js';
import { parseEQName } from '../text/names.js';
import { inFamily, spellDigits, spellFraction } from './digit-pattern.js';
import { type NumberPicture, parseNumberPicture, type SubPicture } from './number-picture.js';

/** The number 0.`digits` times 10^`point`. The digits have no zero at either end, so zero has none. */
interface Digits {
  readonly digits: string;
  readonly point: number;
}

const ZERO: Digits = { digits: '', point: 0 };

/** The picture that was parsed last, which a loop asks for again and again. */
let last: { text: string; format: DecimalFormat; picture: NumberPicture } | undefined;

export function formatNumber(
  call: Call,
  value: Atomic | undefined,
  text: string,
  formatName?: string,
): string {
  const format = findFormat(call, formatName);
  if (last?.text !== text || last.format !== format)
    last = { text, format, picture: parseNumberPicture(text, format) };
  const spelling = value === undefined ? 'NaN' : spellAtomic(value);
  if (value === undefined || spelling === 'NaN') return format.NaN;
  const picture = spelling.startsWith('-') ? last.picture.negative : last.picture.positive;
  const number = picture.shift === 0 ? parseDigits(spelling, 0) : shifted(value, picture.shift);
  return picture.prefix + (number ? spellNumber(number, picture, format) : format.infinity) + picture.suffix;
}

function findFormat({ context, namespaces }: Call, name: string | undefined): DecimalFormat {
  const { decimalFormats } = context.execution.statics;
  if (name === undefined) return decimalFormats.get('') ?? DEFAULT_DECIMAL_FORMAT;
  const key = parseEQName(name, namespaces)?.key;
  const format = key === undefined ? undefined : decimalFormats.get(key);
  if (!format)
    throw failure('FODF1280', `${describeItem(name)} names no decimal format that the query declares`);
  return format;
}

/** Multiplies by a power of ten in the number's own type, in which it may overflow. */
function shifted(value: Atomic, shift: number): Digits | undefined {
  if (typeof value === 'number') return parseDigits(spellAtomic(value * 10 ** shift), 0);
  if (typeof value === 'object' && value.kind === 'float')
    return parseDigits(spellAtomic(float(value.value * 10 ** shift)), 0);
  return parseDigits(spellAtomic(value), shift);
}

/** Reads the size of a number from its canonical spelling. An infinite one gives undefined. */
function parseDigits(spelling: string, shift: number): Digits | undefined {
  if (spelling.endsWith('INF')) return undefined;
  const [mantissa, exponent = '0'] = spelling.split('E');
  const [whole, fraction = ''] = mantissa.replace('-', '').split('.');
  const all = whole + fraction;
  const zeros = all.search(/[1-9]/);
  if (zeros < 0) return ZERO;
  return {
    digits: withoutTrailingZeros(all.slice(zeros)),
    point: whole.length - zeros + Number(exponent) + shift,
  };
}

function roundHalfToEven(number: Digits, places: number): Digits {
  const { digits, point } = number;
  const length = point + places;
  if (length >= digits.length) return number;
  if (length < 0) return ZERO;
  const kept = digits.slice(0, length);
  const dropped = digits.slice(length);
  const goesUp = dropped === '5' ? Number(kept.at(-1)) % 2 === 1 : dropped > '5';
  const rounded = goesUp ? String(BigInt(kept) + 1n) : kept;
  return rounded === ''
    ? ZERO
    : { digits: withoutTrailingZeros(rounded), point: point + rounded.length - length };
}

function spellNumber(number: Digits, picture: SubPicture, format: DecimalFormat): string {
  const exponent = picture.leastExponent > 0 && number !== ZERO ? number.point - picture.whole.mandatory : 0;
  const { digits, point } = roundHalfToEven(
    { ...number, point: number.point - exponent },
    picture.mostFraction,
  );
  const whole = point > 0 ? digits.slice(0, point).padEnd(point, '0') : '';
  const fraction = point > 0 ? digits.slice(point) : '0'.repeat(-point) + digits;
  let text = spellDigits(whole, picture.whole, picture.leastWhole);
  if (fraction !== '' || picture.leastFraction > 0)
    text += format['decimal-separator'] + spellFraction(fraction, picture.fraction, picture.leastFraction);
  if (picture.leastExponent === 0) return text;
  const size = inFamily(String(Math.abs(exponent)).padStart(picture.leastExponent, '0'), picture.whole.zero);
  return text + format['exponent-separator'] + (exponent < 0 ? format['minus-sign'] : '') + size;
}
