/** Points to XQuery when an XPath 1.0 query fails only because it is written in a later version of the language. */

import { XmlTapeError, XQUERY_ADVICE } from '../../support/errors.js';
import type { Catalog } from '../catalog.js';
import type { QueryOptions } from '../types.js';
import { xquery } from '../xquery.js';

/** Any other invalid query, such as `1 | 2`, would compile as XQuery and then fail when it runs. */
const ABOUT_A_FUNCTION =
  /^(there is no function |a prefix on a function |\S+\(\) (is not XPath 1\.0|takes ))/;

export const EXPORT_ADVICE =
  'This is valid XQuery 3.1. If it gives a map for each row, export it with --xquery, or the option xquery.';

/** Gives the error of an XPath query, with advice added if the text is valid XQuery. */
export function withXQueryAdvice(
  error: unknown,
  catalog: Catalog,
  text: string,
  options: QueryOptions,
  advice: string = XQUERY_ADVICE,
): unknown {
  if (!(error instanceof XmlTapeError)) return error;
  const { code, message } = error;
  const mayBeLater = code === 'XPATH_SYNTAX' || (code === 'XPATH_INVALID' && ABOUT_A_FUNCTION.test(message));
  if (!mayBeLater || !compilesAsXQuery(catalog, text, options)) return error;
  return new XmlTapeError(code, `${message}\n${advice}`);
}

function compilesAsXQuery(catalog: Catalog, text: string, options: QueryOptions): boolean {
  const { variables, namespaces, ignoreNamespaces } = options;
  try {
    xquery(catalog, text, { variables, namespaces, ignoreNamespaces });
    return true;
  } catch {
    // Whatever went wrong, the XPath error is the one to report.
    return false;
  }
}
