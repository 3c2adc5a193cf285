/* Reads the typed value of an RDF term. */

import {
  DERIVED_INTEGERS,
  type Parser,
  parseBoolean,
  parseCheckedDecimal,
  parseInteger,
} from '../../../xsd/datatypes.js';
import { type DateTimeType, isInRange, SHAPES } from '../../../xsd/date-time.js';
import { parseDateTime } from '../../../xsd/date-time-text.js';
import type { Decimal } from '../../../xsd/decimal.js';
import { type DurationType, isDurationInRange, parseDuration } from '../../../xsd/duration.js';
import { parseFloating } from '../../../xsd/floating.js';
import { LANG_STRING, type Term, XSD_NS, XSD_STRING } from '../../terms.js';
import { floatingValue, type Known, type Value } from './value.js';

/** A reader returns undefined for a lexical form that its type does not allow. */
type Reader = (text: string, term?: Term) => Known | undefined;

/** The reader of each XSD type, by the type's local name. */
export const READERS: Readonly<Record<Known['kind'], Reader>> = {
  string: (text, term) => ({ kind: 'string', data: text, term }),
  boolean: readBoolean,
  integer: exactReader('integer', parseInteger),
  decimal: exactReader('decimal', parseCheckedDecimal),
  float: floatingReader('float'),
  double: floatingReader('double'),
  dateTime: dateTimeReader('dateTime'),
  date: dateTimeReader('date'),
  time: dateTimeReader('time'),
  gYearMonth: dateTimeReader('gYearMonth'),
  gYear: dateTimeReader('gYear'),
  gMonthDay: dateTimeReader('gMonthDay'),
  gDay: dateTimeReader('gDay'),
  gMonth: dateTimeReader('gMonth'),
  duration: durationReader('duration'),
  yearMonthDuration: durationReader('yearMonthDuration'),
  dayTimeDuration: durationReader('dayTimeDuration'),
};

/** The types derived from xsd:integer, by local name. */
export const RANGE_READERS: Readonly<Record<string, Reader>> = Object.fromEntries(
  Object.entries(DERIVED_INTEGERS).map(([name, parse]) => [name, exactReader('integer', parse)]),
);

const READERS_BY_IRI: ReadonlyMap<string, Reader> = new Map(
  Object.entries({ ...READERS, ...RANGE_READERS }).map(([name, read]) => [XSD_NS + name, read]),
);

/** An invalid literal of these types is false as a condition. Of any other type it is an error. */
const NUMBER_AND_BOOLEAN_READERS: ReadonlySet<Reader | undefined> = new Set([
  ...(['boolean', 'integer', 'decimal', 'float', 'double'] as const).map((kind) => READERS[kind]),
  ...Object.values(RANGE_READERS),
]);

export function readValue(term: Term): Value {
  const text = term.value;
  if (term.termType !== 'Literal') {
    return { kind: term.termType === 'NamedNode' ? 'iri' : 'blank', data: text, term };
  }
  // DBpedia has literals of this type without a tag. They are text too, so that CONTAINS and REGEX find them.
  if (term.language || term.datatype.value === LANG_STRING) return { kind: 'tagged', data: text, term };
  if (term.datatype.value === XSD_STRING) return { kind: 'string', data: text, term };
  const read = READERS_BY_IRI.get(term.datatype.value);
  const value = read?.(text, term);
  if (value) return value;
  return { kind: NUMBER_AND_BOOLEAN_READERS.has(read) ? 'illFormed' : 'unknown', data: text, term };
}

function readBoolean(text: string, term?: Term): Known | undefined {
  const data = parseBoolean(text);
  return data === undefined ? undefined : { kind: 'boolean', data, term };
}

function exactReader(kind: 'integer' | 'decimal', parse: Parser<Decimal>): Reader {
  return (text, term) => {
    const data = parse(text);
    return data === undefined ? undefined : { kind, data, term };
  };
}

function floatingReader(kind: 'float' | 'double'): Reader {
  return (text, term) => {
    const number = parseFloating(text);
    return number === undefined ? undefined : floatingValue(kind, number, term);
  };
}

function dateTimeReader(kind: DateTimeType): Reader {
  return (text, term) => {
    const data = parseDateTime(text, SHAPES[kind]);
    return data && isInRange(data) ? { kind, data, term } : undefined;
  };
}

function durationReader(kind: DurationType): Reader {
  return (text, term) => {
    const data = parseDuration(text, kind);
    return data && isDurationInRange(data) ? { kind, data, term } : undefined;
  };
}
