/** Atomic values as text. */

import { spellBinary } from '../../xsd/binary.js';
import { spellDateTime } from '../../xsd/date-time-text.js';
import { spellDecimal } from '../../xsd/decimal.js';
import { type DurationType, spellDuration } from '../../xsd/duration.js';
import { shortestFloat, spellFloating } from '../../xsd/floating.js';
import { XS } from '../model/atomic-types.js';
import { type Atomic, typeOfAtomic } from '../model/items.js';
import { shapeOf } from './dates.js';

const LONGEST_SHOWN = 40;

/** Gives the text of a cast to `xs:string`. */
export function spellAtomic(value: Atomic): string {
  if (typeof value === 'string') return value;
  if (typeof value === 'number') return spellFloating(value);
  if (typeof value !== 'object') return String(value);
  switch (value.kind) {
    case 'untyped':
    case 'string':
    case 'anyURI':
      return value.value;
    case 'integer':
    case 'QName':
      return value.value.toString();
    case 'decimal':
      return spellDecimal(value.value);
    case 'float':
      return spellFloating(shortestFloat(value.value));
    case 'moment':
      return spellDateTime(value.value, shapeOf(value.type));
    case 'duration':
      return spellDuration(value.value, value.type.name as DurationType);
    case 'binary':
      return spellBinary(value.value, value.type === XS.hexBinary ? 'hex' : 'base64');
  }
}

/** Shows a value in a message, shortened, as in `the xs:date "2024-02-29"`. */
export function showAtomic(value: Atomic): string {
  const type = typeOfAtomic(value);
  const text = spellAtomic(value);
  const short = text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}…` : text;
  if (type === XS.untypedAtomic) return `the text ${JSON.stringify(short)}`;
  return `the ${type} ${type === XS.boolean || type.derivesFrom(XS.numeric) ? short : JSON.stringify(short)}`;
}
