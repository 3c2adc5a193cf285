import { narrow, SHAPES } from '../../../xsd/date-time.js';
import { nearestDouble, truncate } from '../../../xsd/decimal.js';
import { shortestFloat } from '../../../xsd/floating.js';
import { factory, XSD_NS } from '../../terms.js';
import { RANGE_READERS, READERS } from './datatypes.js';
import {
  booleanValue,
  effectiveBoolean,
  floatingValue,
  isExact,
  isMoment,
  isNumeric,
  isSpan,
  type Known,
  type Moment,
  type Numeric,
  type Span,
  spellValue,
  stringValue,
  type Value,
} from './value.js';

type Cast = (value: Value) => Value | undefined;

/** Captures a lexical form without its surrounding white space. Only xsd:string allows a space inside. */
const PADDED_WORD = /^[ \t\r\n]*([^ \t\r\n]+)[ \t\r\n]*$/;

/** The cast functions, by the IRI of the target type. */
export const CASTS: ReadonlyMap<string, Cast> = new Map([
  ...(Object.keys(READERS) as Known['kind'][]).map((kind): [string, Cast] => [
    XSD_NS + kind,
    (value) => cast(value, kind),
  ]),
  ...Object.keys(RANGE_READERS).map((name): [string, Cast] => [XSD_NS + name, rangeCast(name)]),
]);

function cast(value: Value, kind: Known['kind']): Value | undefined {
  if (kind === 'string') {
    return value.kind === 'blank' || value.kind === 'illFormed' ? undefined : stringValue(spellValue(value));
  }
  if (value.kind === 'string') return READERS[kind](PADDED_WORD.exec(value.data)?.[1] ?? '');
  if (isMoment(value)) return castMoment(value, kind);
  if (isSpan(value)) return castSpan(value, kind);
  if (kind !== 'boolean' && kind !== 'integer' && kind !== 'decimal' && kind !== 'float' && kind !== 'double')
    return undefined;
  if (value.kind === 'boolean') return READERS[kind](value.data ? '1' : '0');
  if (!isNumeric(value)) return undefined;
  return kind === 'boolean' ? booleanValue(effectiveBoolean(value)) : castNumber(value, kind);
}

function castMoment(value: Moment, target: Known['kind']): Value | undefined {
  const hasFields =
    value.kind === target || value.kind === 'dateTime' || (value.kind === 'date' && target !== 'time');
  if (!hasFields || !Object.hasOwn(SHAPES, target)) return undefined;
  const kind = target as Moment['kind'];
  return { kind, data: narrow(value.data, SHAPES[kind]), term: undefined };
}

function castSpan({ data }: Span, kind: Known['kind']): Value | undefined {
  if (kind === 'yearMonthDuration') return { kind, data: { ...data, seconds: 0 }, term: undefined };
  if (kind === 'dayTimeDuration') return { kind, data: { ...data, months: 0 }, term: undefined };
  return kind === 'duration' ? { kind, data, term: undefined } : undefined;
}

function castNumber(value: Numeric, kind: Numeric['kind']): Value | undefined {
  if (kind === 'float' || kind === 'double') return floatingValue(kind, nearestDouble(value.data));
  if (isExact(value)) {
    return { kind, data: kind === 'integer' ? truncate(value.data) : value.data, term: undefined };
  }
  if (!Number.isFinite(value.data)) return undefined;
  if (kind === 'integer' || Number.isInteger(value.data))
    return READERS[kind](String(BigInt(Math.trunc(value.data))));
  return { kind, data: value.kind === 'float' ? shortestFloat(value.data) : value.data, term: undefined };
}

function rangeCast(name: string): Cast {
  const datatype = factory.namedNode(XSD_NS + name);
  return (value) => {
    const integer = cast(value, 'integer');
    const text = integer && spellValue(integer);
    return text === undefined ? undefined : RANGE_READERS[name](text, factory.literal(text, datatype));
  };
}
