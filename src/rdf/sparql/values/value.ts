import { type DateTime, type DateTimeType, SHAPES } from '../../../xsd/date-time.js';
import { spellDateTime } from '../../../xsd/date-time-text.js';
import { type Decimal, isZero, spellDecimal } from '../../../xsd/decimal.js';
import { type Duration, type DurationType, spellDuration } from '../../../xsd/duration.js';
import { shortestFloat, spellFloating } from '../../../xsd/floating.js';
import { factory, type Term, XSD_NS } from '../../terms.js';

interface Typed<Kind, Data> {
  readonly kind: Kind;
  readonly data: Data;
  /** The term that the value was read from. A computed value has none. */
  readonly term: Term | undefined;
}

export type Exact = Typed<'integer' | 'decimal', Decimal>;
export type Numeric = Exact | Typed<'float' | 'double', number>;
/** A date, a time, or a partial date such as an xsd:gYear. */
export type Moment = Typed<DateTimeType, DateTime>;
export type Span = Typed<DurationType, Duration>;

/** A value of an XSD type that the operators know. Its kind is the type's local name. */
export type Known = Numeric | Moment | Span | Typed<'string', string> | Typed<'boolean', boolean>;

/**
 * A term without a typed value. `tagged` is an rdf:langString, `illFormed` is a number or a boolean with an
 * invalid lexical form, and `unknown` is any other literal whose value we cannot tell.
 */
interface Opaque extends Typed<'iri' | 'blank' | 'tagged' | 'illFormed' | 'unknown', string> {
  readonly term: Term;
}

/** Wherever a value is expected, `undefined` is SPARQL's error. */
export type Value = Known | Opaque;

const TRUE: Value = { kind: 'boolean', data: true, term: undefined };
const FALSE: Value = { kind: 'boolean', data: false, term: undefined };

export function booleanValue(truth: boolean | undefined): Value | undefined {
  if (truth === undefined) return undefined;
  return truth ? TRUE : FALSE;
}

export function stringValue(text: string): Value {
  return { kind: 'string', data: text, term: undefined };
}

export function integerValue(data: Decimal): Value {
  return { kind: 'integer', data, term: undefined };
}

export function floatingValue(kind: 'float' | 'double', number: number, term?: Term): Numeric {
  return { kind, data: kind === 'float' ? Math.fround(number) : number, term };
}

export function isExact(value: Value): value is Exact {
  return value.kind === 'integer' || value.kind === 'decimal';
}

export function isNumeric(value: Value): value is Numeric {
  return isExact(value) || value.kind === 'double' || value.kind === 'float';
}

export function isMoment(value: Value): value is Moment {
  return Object.hasOwn(SHAPES, value.kind);
}

export function isSpan(value: Value): value is Span {
  const { kind } = value;
  return kind === 'dayTimeDuration' || kind === 'yearMonthDuration' || kind === 'duration';
}

export function effectiveBoolean(value: Value | undefined): boolean | undefined {
  switch (value?.kind) {
    case 'boolean':
      return value.data;
    case 'string':
    case 'tagged':
    case 'float':
    case 'double':
      return Boolean(value.data);
    case 'integer':
    case 'decimal':
      return !isZero(value.data);
    case 'illFormed':
      return false;
    default:
      return undefined;
  }
}

/** Formats a value as XPath casts it to a string, regardless of its original lexical form. */
export function spellValue(value: Value): string {
  switch (value.kind) {
    case 'integer':
    case 'decimal':
      return spellDecimal(value.data);
    case 'float':
      return spellFloating(shortestFloat(value.data));
    case 'double':
      return spellFloating(value.data);
    default:
      if (isMoment(value)) return spellDateTime(value.data, SHAPES[value.kind]);
      return isSpan(value) ? spellDuration(value.data, value.kind) : String(value.data);
  }
}

export function termOf(value: Value): Term {
  return value.term ?? factory.literal(spellValue(value), factory.namedNode(XSD_NS + value.kind));
}
