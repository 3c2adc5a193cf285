/** `number`, `abs` and the four ways to round. */

import {
  fromDouble,
  nearestDouble,
  negate,
  type Rounding,
  round,
  signOf,
  toInteger,
} from '../../../xsd/decimal.js';
import { toDoubleOrNaN } from '../../atomic/cast.js';
import { type Numeric, toBigInt, toDecimal } from '../../atomic/numbers.js';
import { type Atomic, decimal, float } from '../../model/items.js';
import { type Definition, pure } from '../definition.js';

/** Below this, the error of one multiplication is far smaller than `TIE_MARGIN`. */
const QUICK_LIMIT = 1e12;
const TIE_MARGIN = 0.001;
/** The powers of ten that a double holds exactly. */
const POWERS: readonly number[] = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

export const ROUNDING_FUNCTIONS: readonly Definition[] = [
  pure(
    'fn:number(xs:anyAtomicType?) as xs:double',
    (value: Atomic | undefined): number => (value === undefined ? Number.NaN : toDoubleOrNaN(value)),
    { defaultsToContextItem: true },
  ),
  pure('fn:abs(xs:numeric?) as xs:numeric?', absolute),
  defineRounding('fn:ceiling(xs:numeric?)', 'ceiling'),
  defineRounding('fn:floor(xs:numeric?)', 'floor'),
  defineRounding('fn:round(xs:numeric?, [xs:integer])', 'half-up'),
  defineRounding('fn:round-half-to-even(xs:numeric?, [xs:integer])', 'half-even'),
];

function absolute(value: Numeric | undefined): Numeric | undefined {
  if (value === undefined) return undefined;
  if (typeof value === 'number') return Math.abs(value);
  if (typeof value === 'bigint' || value.kind === 'integer') {
    const integer = toBigInt(value);
    return integer < 0n ? -integer : integer;
  }
  if (value.kind === 'float') return float(Math.abs(value.value));
  return signOf(value.value) < 0 ? decimal(negate(value.value)) : value;
}

function defineRounding(head: string, rounding: Rounding): Definition {
  return pure(`${head} as xs:numeric?`, (value: Numeric | undefined, places?: bigint): Numeric | undefined =>
    value === undefined ? undefined : roundNumber(value, places === undefined ? 0 : Number(places), rounding),
  );
}

function roundNumber(value: Numeric, places: number, rounding: Rounding): Numeric {
  if (typeof value === 'number') return roundDouble(value, places, rounding);
  if (typeof value === 'bigint' || value.kind === 'integer')
    return places >= 0 ? toBigInt(value) : toInteger(round(toDecimal(value), places, rounding));
  if (value.kind === 'float') return float(roundDouble(value.value, places, rounding));
  return decimal(round(value.value, places, rounding));
}

/** Rounds the double's exact value. The double 35.425e0 is a little below 35.425, so it goes down to 35.42. */
function roundDouble(value: number, places: number, rounding: Rounding): number {
  if (rounding === 'floor') return Math.floor(value);
  if (rounding === 'ceiling') return Math.ceil(value);
  if (places === 0 && rounding === 'half-up') return Math.round(value);
  if (value === 0 || !Number.isFinite(value)) return value;
  if (places >= 0 && places < POWERS.length) {
    const scaled = value * POWERS[places];
    const nearest = Math.round(scaled);
    if (Math.abs(scaled) < QUICK_LIMIT && Math.abs(scaled - nearest) < 0.5 - TIE_MARGIN)
      return nearest / POWERS[places];
  }
  // A negative number that rounds to zero gives -0.
  return nearestDouble(round(fromDouble(value), places, rounding)) || 0 * value;
}
