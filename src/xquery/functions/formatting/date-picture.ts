/** Parses the picture of `format-dateTime`, `format-date` and `format-time` (F&O 3.1, section 9.8.4.1). */

import { failure, type XQueryError } from '../../model/errors.js';
import { describeItem } from '../../values/describe.js';
import { type DigitPattern, hasDigit, parseDigitPattern, reversed } from './digit-pattern.js';
import { isNumbering } from './numbering.js';

/** A part of the picture in brackets, such as `[MNn,3-3]`. */
export interface Marker {
  /** The letter that names the component. */
  readonly component: string;
  /** The first presentation modifier, or the component's default if that one is missing or not supported. */
  readonly token: string;
  /** The token as a pattern of digits, if it is one. It is reversed for fractional seconds. */
  readonly pattern: DigitPattern | undefined;
  /** The first letter of the second presentation modifier, or ''. */
  readonly modifier: string;
  readonly leastWidth: number;
  /** This is undefined without a width modifier, and infinite if that sets no maximum. */
  readonly mostWidth: number | undefined;
}

export type DatePicture = readonly (string | Marker)[];

const DEFAULT_TOKENS: ReadonlyMap<string, string> = new Map([
  ...[...'YMDdWwHhf'].map((component): [string, string] => [component, '1']),
  ...[...'FPCE'].map((component): [string, string] => [component, 'n']),
  ['m', '01'],
  ['s', '01'],
  ['Z', '01:01'],
  ['z', '01:01'],
]);
const NAMED_COMPONENTS = 'MFPCEZz';
const NAME_ONLY_COMPONENTS = 'PCE';
const PIECE = /\[\[|\]\]|\[[^\]]*\]|[^[\]]+|./gs;
/** A lone `a` is the token for letters, and not the second modifier. */
const MODIFIERS = /^(a|.*?)([co](?:\(.+\))?|[at])?$/s;
const WIDTH = /^(\d+|\*)(?:-(\d+|\*))?$/;
const GREATEST_WIDTH = 1_000_000;

export function parseDatePicture(picture: string): DatePicture {
  return (picture.match(PIECE) ?? []).map((piece) => {
    if (piece === '[[' || piece === ']]') return piece[0];
    if (piece === '[' || piece === ']') throw badPicture(picture, `has an unmatched "${piece}"`);
    return piece[0] === '[' ? parseMarker(piece) : piece;
  });
}

export function isNameToken(token: string): boolean {
  return token === 'n' || token === 'N' || token === 'Nn';
}

function badPicture(text: string, fault: string): XQueryError {
  return failure(
    'FOFD1340',
    `in the picture, ${describeItem(text)} ${fault}`,
    'Use a picture such as [Y0001]-[M01]-[D01] [H01]:[m01], and write a bracket itself twice.',
  );
}

function parseMarker(text: string): Marker {
  const inside = text.slice(1, -1).replace(/[ \t\r\n]/g, '');
  const component = inside.charAt(0);
  const defaultToken = DEFAULT_TOKENS.get(component);
  if (defaultToken === undefined) throw badPicture(text, 'names no component of a date or time');
  const comma = inside.lastIndexOf(',');
  const [, asked, modifier = ''] = MODIFIERS.exec(
    inside.slice(1, comma < 0 ? undefined : comma),
  ) as RegExpExecArray;
  const token = isSupported(component, asked) ? asked : defaultToken;
  const pattern = parseDigitPattern(component === 'f' ? reversed(token) : token);
  if (!pattern && hasDigit(token)) throw badPicture(text, 'has a malformed pattern of digits');
  const widths =
    comma < 0 ? { leastWidth: 0, mostWidth: undefined } : parseWidths(inside.slice(comma + 1), text);
  return { component, token, pattern, modifier: modifier.charAt(0), ...widths };
}

function isSupported(component: string, token: string): boolean {
  if (isNameToken(token)) return NAMED_COMPONENTS.includes(component);
  if (NAME_ONLY_COMPONENTS.includes(component)) return false;
  if (hasDigit(token)) return true;
  if (component === 'Z' || component === 'z') return token === 'Z';
  return component !== 'f' && isNumbering(token);
}

function parseWidths(text: string, marker: string): Pick<Marker, 'leastWidth' | 'mostWidth'> {
  const [, least, most = '*'] = WIDTH.exec(text) ?? [];
  const leastWidth = least === '*' ? 1 : Number(least);
  const mostWidth = most === '*' ? Number.POSITIVE_INFINITY : Number(most);
  if (!(leastWidth >= 1 && mostWidth >= leastWidth)) throw badPicture(marker, 'has a malformed width');
  if (leastWidth > GREATEST_WIDTH)
    throw failure('XPDY0130', `a component cannot be padded to more than ${GREATEST_WIDTH} characters`);
  return { leastWidth, mostWidth };
}
