/** The settings that a query's prolog fixes for the whole query. */

import type { Namespaces } from './names.js';

export const CODEPOINT_COLLATION = 'http://www.w3.org/2005/xpath-functions/collation/codepoint';

export const DEFAULT_DECIMAL_FORMAT = {
  'decimal-separator': '.',
  'grouping-separator': ',',
  'exponent-separator': 'e',
  infinity: 'Infinity',
  'minus-sign': '-',
  NaN: 'NaN',
  percent: '%',
  'per-mille': '\u2030',
  'zero-digit': '0',
  digit: '#',
  'pattern-separator': ';',
};

export type DecimalFormat = Readonly<typeof DEFAULT_DECIMAL_FORMAT>;

export interface StaticContext {
  /** The query as it was written, to which the spans of its errors refer. */
  readonly text: string;
  /** The namespaces of the prolog. A direct constructor may declare more for the expressions inside it. */
  readonly namespaces: Namespaces;
  readonly baseUri: string | undefined;
  /** The URI is absolute. */
  readonly defaultCollation: string;
  readonly preservesNamespaces: boolean;
  readonly inheritsNamespaces: boolean;
  /** Whether the construction mode is `preserve`, in which a constructed element has the type `xs:anyType`. */
  readonly preservesTypes: boolean;
  /** The formats by the `key` of their names. The default format has the key ''. */
  readonly decimalFormats: ReadonlyMap<string, DecimalFormat>;
  /** The `output:` options as they were written, by local name. */
  readonly outputOptions: ReadonlyMap<string, string>;
}
