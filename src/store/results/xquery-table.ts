import { ExportedTable } from '../../export/export-table.js';
import { MapRows } from '../../export/xquery/map-rows.js';
import { check, checkCount, checkSwitch } from '../../support/checks.js';
import { XmlTapeError } from '../../support/errors.js';
import type { Catalog } from '../catalog.js';
import type { ExportOptions, ParquetOptions, Table } from '../types.js';
import { xquery } from '../xquery.js';

export function isForXQuery(options: object): options is { xquery: true } {
  const isAsked = (options as ExportOptions | null)?.xquery;
  checkSwitch('xquery', isAsked);
  return isAsked === true;
}

/** Makes a table whose rows are the maps that an XQuery gives. */
export function xqueryTable(
  catalog: Catalog,
  query: string,
  options: (ExportOptions | ParquetOptions) & { tables?: unknown },
): Table<string | Uint8Array> {
  const {
    fields = [],
    nested,
    tables,
    strategy = 'auto',
    offset = 0,
    limit = Number.POSITIVE_INFINITY,
  } = options;
  const conflict =
    (Object.keys(fields ?? []).length > 0 && 'fields') ||
    (nested && 'nested') ||
    (tables !== undefined && 'tables');
  if (options.sort !== undefined || options.descending)
    throw new XmlTapeError(
      'INVALID_ARGUMENT',
      "sort does not apply with xquery\nUse 'order by' in the query.",
    );
  if (conflict)
    throw new XmlTapeError(
      'INVALID_ARGUMENT',
      `${conflict} does not apply with xquery, whose maps give the columns`,
    );
  check(strategy === 'auto', 'strategy', 'auto with xquery', strategy);
  checkCount('offset', offset);
  if (limit !== Number.POSITIVE_INFINITY) checkCount('limit', limit);
  const { variables, untypedVariables, namespaces, ignoreNamespaces, timeoutMs, onTrace } = options;
  const bindings = { variables, untypedVariables, namespaces, ignoreNamespaces };
  const result = xquery(catalog, query, { ...bindings, limit: offset + limit, timeoutMs, onTrace });
  return new ExportedTable(new MapRows(() => result.rows(), offset), options);
}
