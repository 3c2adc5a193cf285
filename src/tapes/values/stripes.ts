/*
 * The values tape holds the string-values of leaves, in the row order of the levels tape. A leaf is an
 * attribute, or an element whose only child, if it has one, is a text node. Its value is here and nowhere
 * else, unless it is longer than 4,096 bytes. Every other row has the value OUTSIDE, a single zero byte, which
 * no XML text holds: its text is on the document tape or in the rows of its descendants.
 *
 * A cluster's rows are cut into stripes, and each stripe has the encoding that suits its data. A stripe has a
 * list of strings, its entries, and a code for each row:
 *
 *   encoding     entries                                   code
 *   plain        the value of each row                     0
 *   dictionary   the distinct values, sorted as bytes      the index of the entry
 *   numbers      the distinct values that are not          the scaled number less the least; or for an entry,
 *                decimals in the stripe's format, sorted   its index plus `stripes.span`
 *
 *   values.code           per row
 *   values.text           the entries in UTF-8, end to end
 *   entries.start         per entry, and once more at the end: its offset in values.text
 *
 *   stripes.firstRow      per stripe, and once more at the end
 *   stripes.firstEntry    per stripe, and once more at the end
 *   stripes.encoding      0 plain, 1 dictionary, 2 numbers
 *   stripes.least         the least scaled number, plus 2^46
 *   stripes.span          the greatest scaled number less the least, plus 1; 0 without numbers
 *   stripes.scale, stripes.minDecimals, stripes.minDigits    the format of the numbers (decimals.ts)
 *   stripes.distinct      the number of distinct values
 *   stripes.outside       the number of rows whose value is OUTSIDE
 *   stripes.isAscending   1 if no code is less than the one before it
 *   stripes.isIndexed     1 if the value index lists the stripe's rows
 */
import type { DecimalFormat } from './decimals.js';

export const MAX_VALUE_BYTES = 4096;
export const MAX_STRIPE_ROWS: number = 1 << 16;
/** The values of a stripe's rows take at most this many bytes together. */
export const MAX_STRIPE_BYTES: number = 1 << 21;

export const VALUE_TEXT = 'values.text';
export const VALUE_CODES = { name: 'values', fields: ['code'] } as const;
export const ENTRIES = { name: 'entries', fields: ['start'] } as const;
export const STRIPES = {
  name: 'stripes',
  fields: [
    'firstRow',
    'firstEntry',
    'encoding',
    'least',
    'span',
    'scale',
    'minDecimals',
    'minDigits',
    'distinct',
    'outside',
    'isAscending',
    'isIndexed',
  ],
} as const;

export const ENCODINGS = ['plain', 'dictionary', 'numbers'] as const;
export type Encoding = (typeof ENCODINGS)[number];

export const OUTSIDE: Buffer = Buffer.of(0);

export function isOutside(bytes: Uint8Array, from: number, to: number): boolean {
  return to - from === 1 && bytes[from] === 0;
}

/** What the builder decides about a stripe. */
export interface StripeEncoding extends DecimalFormat {
  readonly encoding: Encoding;
  /** The least scaled number, which the code 0 stands for. */
  readonly least: number;
  readonly span: number;
  readonly distinct: number;
  readonly outside: number;
  readonly isAscending: boolean;
  readonly isIndexed: boolean;
}

/** A stripe as readers see it. Its rows are those of the levels tape from `from` up to `to`. */
export interface Stripe extends StripeEncoding {
  readonly from: number;
  readonly to: number;
  readonly firstEntry: number;
  readonly entries: number;
  /** Where the entries lie in `values.text`. */
  readonly textStart: number;
  readonly textBytes: number;
}
