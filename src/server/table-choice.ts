/** What the user has chosen of a table, and its spelling as parameters in the page's address and in the API. */

/**
 * Keeps the rows in which a column has `value` among its values, or has none if `value` is absent. A value that
 * is too long for an address is given by its start, with its `length` in characters.
 */
export interface Filter {
  column: string;
  value?: string;
  length?: number;
}

export interface TableChoice {
  /** The columns to show. If it is empty, all are shown but those in `hide`. */
  show: readonly string[];
  hide: readonly string[];
  filters: readonly Filter[];
  sort: string | undefined;
  descending: boolean;
}

export const WHOLE_TABLE: TableChoice = {
  show: [],
  hide: [],
  filters: [],
  sort: undefined,
  descending: false,
};

/** Matches `column`, `column=value` and `column~length=start`. No XML name holds a comma, `=` or `~`. */
const FILTER = /^([^=]*?)(?:(?:~(\d{1,15}))?=(.*))?$/s;

export function formatFilter({ column, value, length }: Filter): string {
  if (value === undefined) return column;
  return length === undefined ? `${column}=${value}` : `${column}~${length}=${value}`;
}

function parseFilter(text: string): Filter {
  const [, column, length, value] = FILTER.exec(text) as RegExpExecArray;
  return { column, value, length: length === undefined ? undefined : Number(length) };
}

export function readChoice(parameters: URLSearchParams): TableChoice {
  const names = (name: string): string[] => parameters.get(name)?.split(',').filter(Boolean) ?? [];
  return {
    show: names('show'),
    hide: names('hide'),
    filters: parameters.getAll('where').map(parseFilter),
    sort: parameters.get('sort') || undefined,
    descending: parameters.has('descending'),
  };
}

export function choiceParameters({ show, hide, filters, sort, descending }: TableChoice): [string, string][] {
  const parameters = filters.map((filter): [string, string] => ['where', formatFilter(filter)]);
  if (show.length > 0) parameters.push(['show', show.join(',')]);
  if (hide.length > 0) parameters.push(['hide', hide.join(',')]);
  if (sort !== undefined) parameters.push(['sort', sort]);
  if (sort !== undefined && descending) parameters.push(['descending', '']);
  return parameters;
}

/** Names a download after the last step of its query, in characters that are safe in a header and a shell. */
export function fileStem(xpath: string): string {
  return /(?:^|[/:@}])([A-Za-z]\w*(?:[.-]\w+)*)$/.exec(xpath.slice(-100))?.[1] ?? 'matches';
}
