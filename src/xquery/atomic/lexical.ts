/** Reads a value of any atomic type from its text. */

import { isNcName } from '../../xml/names.js';
import { parseBinary } from '../../xsd/binary.js';
import { INTEGER_RANGES, parseBoolean, parseCheckedDecimal } from '../../xsd/datatypes.js';
import { parseDateTime } from '../../xsd/date-time-text.js';
import { parseShortNumber } from '../../xsd/decimal.js';
import { type DurationType, parseDuration } from '../../xsd/duration.js';
import { parseFloating } from '../../xsd/floating.js';
import { type AtomicType, XS } from '../model/atomic-types.js';
import { failure } from '../model/errors.js';
import { type Atomic, anyUri, Boxed, decimal, float, qName, untyped } from '../model/items.js';
import { type Namespaces, QName, XML_NAMESPACE } from '../model/names.js';
import { duration, moment, shapeOf } from './dates.js';
import { MAX_DIGITS } from './numbers.js';

const INTEGER = /^[+-]?\d+$/;
/** A single blank is left alone, which spares most texts a copy. */
const SPACE_TO_COLLAPSE = /[ \t\r\n]{2,}|[\t\r\n]/g;
const LANGUAGE = /^[a-zA-Z]{1,8}(?:-[a-zA-Z0-9]{1,8})*$/;

/** Returns undefined for text that the type does not allow. Throws if the value is beyond this engine's limits. */
export function parseAtomic(text: string, type: AtomicType, namespaces?: Namespaces): Atomic | undefined {
  const { primitive } = type;
  if (primitive === XS.double || primitive === XS.numeric) return parseDouble(text);
  if (primitive === XS.string) return parseString(text, type);
  if (primitive === XS.untypedAtomic) return untyped(text);
  const word = trimSpace(text);
  switch (primitive.name) {
    case 'decimal':
      return type === XS.decimal ? parseDecimalItem(word) : parseIntegerItem(word, type);
    case 'dateTime':
    case 'date':
    case 'time':
    case 'gYearMonth':
    case 'gYear':
    case 'gMonthDay':
    case 'gDay':
    case 'gMonth': {
      const value = parseDateTime(word, shapeOf(type));
      if (!value || (type === XS.dateTimeStamp && value.zoneMinutes === undefined)) return undefined;
      return moment(type, value);
    }
    case 'boolean':
      return parseBoolean(word);
    case 'float': {
      const value = parseFloating(word);
      return value === undefined ? undefined : float(value);
    }
    case 'duration': {
      const value = parseDuration(word, type.name as DurationType);
      return value && duration(type, value);
    }
    case 'hexBinary':
    case 'base64Binary': {
      const bytes = parseBinary(word, type === XS.hexBinary ? 'hex' : 'base64');
      return bytes && new Boxed('binary', type, bytes);
    }
    case 'anyURI':
      return anyUri(collapseSpace(word));
    case 'QName':
      return parseQName(word, namespaces);
    default:
      return undefined;
  }
}

export function parseDouble(text: string): number | undefined {
  return parseFloating(text) ?? parseFloating(trimSpace(text));
}

/** Gives an integer a type derived from `xs:integer`, or returns undefined if it is outside that type's range. */
export function restrictInteger(value: bigint, type: AtomicType): Atomic | undefined {
  if (type === XS.integer) return value;
  const [least = value, most = value] = INTEGER_RANGES[type.name];
  return value >= least && value <= most ? new Boxed('integer', type, value) : undefined;
}

function parseIntegerItem(word: string, type: AtomicType): Atomic | undefined {
  const short = parseShortNumber(word);
  if (!Number.isNaN(short)) return word.includes('.') ? undefined : restrictInteger(BigInt(short), type);
  if (!INTEGER.test(word)) return undefined;
  if (word.length > MAX_DIGITS) throw failure('FOCA0003', `an integer has at most ${MAX_DIGITS} digits`);
  return restrictInteger(BigInt(word), type);
}

function parseDecimalItem(word: string): Atomic | undefined {
  const short = parseShortNumber(word);
  // Adding zero turns -0 into 0.
  if (!Number.isNaN(short)) return decimal(short + 0);
  if (word.length > MAX_DIGITS) throw failure('FOCA0006', `a decimal has at most ${MAX_DIGITS} digits`);
  const value = parseCheckedDecimal(word);
  return value === undefined ? undefined : decimal(value);
}

function parseString(text: string, type: AtomicType): Atomic | undefined {
  if (type === XS.string) return text;
  if (type === XS.normalizedString) return new Boxed('string', type, text.replace(/[\t\r\n]/g, ' '));
  const token = collapseSpace(text);
  return isTokenOf(token, type) ? new Boxed('string', type, token) : undefined;
}

function isTokenOf(token: string, type: AtomicType): boolean {
  switch (type.name) {
    case 'token':
      return true;
    case 'language':
      return LANGUAGE.test(token);
    // These two allow a colon wherever an NCName allows an underscore, and an NMTOKEN is any tail of a name.
    case 'Name':
      return isNcName(token.replaceAll(':', '_'));
    case 'NMTOKEN':
      return token !== '' && isNcName(`_${token.replaceAll(':', '_')}`);
    default:
      return isNcName(token);
  }
}

function parseQName(word: string, namespaces: Namespaces | undefined): Atomic | undefined {
  const colon = word.indexOf(':');
  const local = word.slice(colon + 1);
  if (!isNcName(local)) return undefined;
  if (colon < 0) return qName(new QName(namespaces?.get('') ?? '', local));
  const prefix = word.slice(0, colon);
  if (!isNcName(prefix)) return undefined;
  const uri = prefix === 'xml' ? XML_NAMESPACE : namespaces?.get(prefix);
  if (!uri) throw failure('FONS0004', `the prefix "${prefix}" of the name "${word}" is not declared`);
  return qName(new QName(uri, local, prefix));
}

export function collapseSpace(text: string): string {
  return trimSpace(text).replace(SPACE_TO_COLLAPSE, ' ');
}

/** Strips XML's four space characters. JavaScript's `trim` strips others too. */
function trimSpace(text: string): string {
  let start = 0;
  let end = text.length;
  while (start < end && isSpace(text.charCodeAt(start))) start++;
  while (start < end && isSpace(text.charCodeAt(end - 1))) end--;
  return end - start === text.length ? text : text.slice(start, end);
}

function isSpace(code: number): boolean {
  return code <= 0x20 && (code === 0x20 || code === 0x0a || code === 0x09 || code === 0x0d);
}
