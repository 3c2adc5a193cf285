import { nearestDouble } from '../../../xsd/decimal.js';
import { isMoment, isNumeric, isSpan, type Value } from './value.js';

/**
 * Returns a text that is the same for any two values for which `=` or sameTerm holds. Unequal values may share
 * one too. A number that is compared with an xsd:float is rounded first, so once a float is among the values,
 * all keys must be made with `isCoarse`.
 */
export function equalityKey(value: Value, isCoarse: boolean): string {
  if (isNumeric(value)) {
    const number = nearestDouble(value.data);
    return String(isCoarse ? Math.fround(number) : number);
  }
  if (isMoment(value)) return `${value.data.seconds}`;
  return isSpan(value) ? `${value.data.months} ${nearestDouble(value.data.seconds)}` : String(value.data);
}
