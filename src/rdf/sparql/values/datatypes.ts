import { parseMoment } from '../../../xsd/date-time.js';
import { compareDecimals, parseDecimal } from '../../../xsd/decimal.js';
import { parseFloating } from '../../../xsd/floating.js';
import { type Term, XSD_NS, XSD_STRING } from '../../terms.js';
import { floatingValue, type Known, type Value } from './value.js';

/** Gives undefined for a lexical form that the type does not allow. */
type Reader = (text: string, term?: Term) => Known | undefined;

const INTEGER = /^[+-]?\d+$/;
const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)$/;

/** By local name. */
export const READERS: Readonly<Record<Known['kind'], Reader>> = {
  string: (text, term) => ({ kind: 'string', data: text, term }),
  boolean: readBoolean,
  integer: integerReader(),
  decimal: (text, term) =>
    DECIMAL.test(text) ? { kind: 'decimal', data: parseDecimal(text), term } : undefined,
  float: floatingReader('float'),
  double: floatingReader('double'),
  dateTime: momentReader('dateTime'),
  date: momentReader('date'),
};

/** The types derived from xsd:integer, by local name. */
export const RANGE_READERS: Readonly<Record<string, Reader>> = {
  nonPositiveInteger: integerReader(undefined, 0n),
  negativeInteger: integerReader(undefined, -1n),
  nonNegativeInteger: integerReader(0n),
  positiveInteger: integerReader(1n),
  long: integerReader(-(2n ** 63n), 2n ** 63n - 1n),
  int: integerReader(-(2n ** 31n), 2n ** 31n - 1n),
  short: integerReader(-32_768n, 32_767n),
  byte: integerReader(-128n, 127n),
  unsignedLong: integerReader(0n, 2n ** 64n - 1n),
  unsignedInt: integerReader(0n, 2n ** 32n - 1n),
  unsignedShort: integerReader(0n, 65_535n),
  unsignedByte: integerReader(0n, 255n),
};

const READERS_BY_IRI: ReadonlyMap<string, Reader> = new Map(
  Object.entries({ ...READERS, ...RANGE_READERS }).map(([name, read]) => [XSD_NS + name, read]),
);

export function readValue(term: Term): Value {
  const text = term.value;
  if (term.termType !== 'Literal') {
    return { kind: term.termType === 'NamedNode' ? 'iri' : 'blank', data: text, term };
  }
  if (term.language) return { kind: 'tagged', data: text, term };
  if (term.datatype.value === XSD_STRING) return { kind: 'string', data: text, term };
  const read = READERS_BY_IRI.get(term.datatype.value);
  const value = read?.(text, term);
  if (value) return value;
  const isNumberOrBoolean = read && read !== READERS.dateTime && read !== READERS.date;
  return { kind: isNumberOrBoolean ? 'illFormed' : 'unknown', data: text, term };
}

function readBoolean(text: string, term?: Term): Known | undefined {
  const data = text === 'true' || text === '1';
  return data || text === 'false' || text === '0' ? { kind: 'boolean', data, term } : undefined;
}

function integerReader(least?: bigint, most?: bigint): Reader {
  const [low, high] = [least, most].map((end) => (end === undefined ? undefined : parseDecimal(String(end))));
  return (text, term) => {
    if (!INTEGER.test(text)) return undefined;
    const data = parseDecimal(text);
    if (low !== undefined && compareDecimals(data, low) < 0) return undefined;
    if (high !== undefined && compareDecimals(data, high) > 0) return undefined;
    return { kind: 'integer', data, term };
  };
}

function floatingReader(kind: 'float' | 'double'): Reader {
  return (text, term) => {
    const number = parseFloating(text);
    return number === undefined ? undefined : floatingValue(kind, number, term);
  };
}

function momentReader(kind: 'dateTime' | 'date'): Reader {
  return (text, term) => {
    const data = parseMoment(text, kind === 'dateTime');
    return data && { kind, data, term };
  };
}
