/** Casts between the atomic types. */

import { SHAPES } from '../../xsd/date-time.js';
import { fromDouble, isZero, toInteger } from '../../xsd/decimal.js';
import { type AtomicType, type AtomicTypeName, XS } from '../model/atomic-types.js';
import { failure, XQueryError } from '../model/errors.js';
import { type Atomic, Boxed, decimal, float, typeOfAtomic } from '../model/items.js';
import type { Namespaces } from '../model/names.js';
import { dayTimeDuration, narrowedMoment, yearMonthDuration } from './dates.js';
import { collapseSpace, parseAtomic, parseDouble, restrictInteger } from './lexical.js';
import { isExact, isNumeric, type Numeric, toDecimal, toDouble } from './numbers.js';
import { showAtomic, spellAtomic } from './spell.js';

/** How a value is written, for the types whose form is easy to get wrong. */
const EXAMPLES: Partial<Record<AtomicTypeName, string>> = {
  boolean: 'true, false, 1 or 0',
  dateTime: '2024-12-31T23:59:00',
  dateTimeStamp: '2024-12-31T23:59:00Z',
  date: '2024-12-31',
  time: '23:59:00',
  gYearMonth: '2024-12',
  gYear: '2024',
  gMonthDay: '--12-31',
  gDay: '---31',
  gMonth: '--12',
  duration: 'P1Y2M3DT4H5M6S',
  yearMonthDuration: 'P1Y2M',
  dayTimeDuration: 'P3DT4H5M6S',
};

/** `namespaces` resolves the prefix in a cast to `xs:QName`. */
export function castAtomic(value: Atomic, type: AtomicType, namespaces?: Namespaces): Atomic {
  const result = convert(value, type, namespaces);
  if (result === undefined) throw invalidValue(value, type);
  return result;
}

export function isCastable(value: Atomic, type: AtomicType, namespaces?: Namespaces): boolean {
  try {
    return convert(value, type, namespaces) !== undefined;
  } catch (thrown) {
    if (thrown instanceof XQueryError) return false;
    throw thrown;
  }
}

/** Casts to a list of `memberType`, such as `xs:IDREFS`. */
export function castToList(value: Atomic, memberType: AtomicType, namespaces?: Namespaces): Atomic[] {
  const text = castableText(value);
  if (text === undefined)
    throw failure('XPTY0004', `cannot cast ${showAtomic(value)} to a list of ${memberType}`);
  return collapseSpace(text)
    .split(' ')
    .map((token) => castAtomic(token, memberType, namespaces));
}

/** Casts an untyped value to `xs:double`, as arithmetic and comparisons with numbers do. */
export function untypedToDouble(value: Boxed<'untyped'>): number {
  const number = parseDouble(value.value);
  if (number === undefined) throw invalidValue(value, XS.double);
  return number;
}

/** Does what `fn:number` does: a value that cannot be cast gives NaN. */
export function toDoubleOrNaN(value: Atomic): number {
  const text = castableText(value);
  if (text !== undefined) return parseDouble(text) ?? Number.NaN;
  if (typeof value === 'boolean') return Number(value);
  return isNumeric(value) ? toDouble(value) : Number.NaN;
}

function castableText(value: Atomic): string | undefined {
  if (typeof value !== 'object') return typeof value === 'string' ? value : undefined;
  return value.kind === 'untyped' || value.kind === 'string' ? value.value : undefined;
}

/** Returns undefined if the cast is allowed, but not for this value. */
function convert(value: Atomic, type: AtomicType, namespaces: Namespaces | undefined): Atomic | undefined {
  const text = castableText(value);
  if (text !== undefined) return parseAtomic(text, type, namespaces);
  const source = typeOfAtomic(value);
  if (source === type) return value;
  const target = type.primitive;
  if (target === XS.string || target === XS.untypedAtomic) return parseAtomic(spellAtomic(value), type);
  if (target === XS.error) return undefined;

  if (isNumeric(value)) {
    if (type === XS.boolean) return isExact(value) ? !isZero(toDecimal(value)) : Boolean(toDouble(value));
    if (type === XS.numeric) return value;
    if (type.derivesFrom(XS.numeric)) return convertNumber(value, type);
  } else if (typeof value !== 'object') {
    if (type.derivesFrom(XS.numeric)) return convertNumber(Number(value), type);
  } else if (value.kind === 'moment') {
    const isAllowed =
      source.primitive === XS.dateTime
        ? isMoment(target)
        : source === XS.date && isMoment(target) && target !== XS.time;
    if (type === XS.dateTimeStamp && isAllowed && value.value.zoneMinutes === undefined) return undefined;
    if (isAllowed) return narrowedMoment(type, value.value);
  } else if (value.kind === 'duration') {
    if (type === XS.yearMonthDuration) return yearMonthDuration(value.value.months);
    if (type === XS.dayTimeDuration) return dayTimeDuration(value.value.seconds);
    if (type === XS.duration) return new Boxed('duration', type, value.value);
  } else if (value.kind === 'binary') {
    if (type === XS.hexBinary || type === XS.base64Binary) return new Boxed('binary', type, value.value);
  }
  throw failure(
    'XPTY0004',
    `cannot cast ${showAtomic(value)} to ${type}: no ${source} can be cast to that type`,
  );
}

function isMoment(primitive: AtomicType): boolean {
  return Object.hasOwn(SHAPES, primitive.name);
}

function convertNumber(value: Numeric, type: AtomicType): Atomic | undefined {
  if (type === XS.double || type === XS.numeric) return toDouble(value);
  if (type === XS.float) return float(toDouble(value));
  if (isExact(value)) {
    const exact = toDecimal(value);
    return type === XS.decimal ? decimal(exact) : restrictInteger(toInteger(exact), type);
  }
  const number = toDouble(value);
  if (!Number.isFinite(number)) throw failure('FOCA0002', `cannot cast ${showAtomic(value)} to ${type}`);
  return type === XS.decimal
    ? decimal(fromDouble(number))
    : restrictInteger(BigInt(Math.trunc(number)), type);
}

function invalidValue(value: Atomic, type: AtomicType): XQueryError {
  return failure('FORG0001', `cannot cast ${showAtomic(value)} to ${type}`, castHint(value, type));
}

function castHint(value: Atomic, type: AtomicType): string | undefined {
  if (type === XS.date && isCastable(value, XS.dateTime))
    return 'The value has a time too. Use xs:date(xs:dateTime(…)) to drop it.';
  if (type === XS.dateTime && isCastable(value, XS.date))
    return 'The value has no time. Cast it with xs:date(…), and use the functions for dates.';
  const example = EXAMPLES[type.name];
  if (example) return `An ${type} is written like ${example}.`;
  if (castableText(value) === undefined || !type.derivesFrom(XS.numeric)) return undefined;
  return `Keep only the values that fit with [. castable as ${type}], or use number(), which gives NaN for the rest.`;
}
