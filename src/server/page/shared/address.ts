/** The page's state. It is kept in the URL, so that a link, a reload and Back all return to it. */

export interface Place {
  xpath: string;
  /** The page number, counted from 1. */
  page: number;
  view: 'results' | 'plan';
}

export function currentPlace(): Place {
  const parameters = new URLSearchParams(location.search);
  const page = Number(parameters.get('page'));
  return {
    xpath: parameters.get('q') ?? '',
    page: Number.isSafeInteger(page) && page > 0 ? page : 1,
    view: parameters.get('view') === 'plan' ? 'plan' : 'results',
  };
}

export function recordPlace({ xpath, page, view }: Place): void {
  const parameters = new URLSearchParams();
  if (xpath) parameters.set('q', xpath);
  if (page > 1) parameters.set('page', String(page));
  if (view === 'plan') parameters.set('view', view);
  recordParameters(parameters);
}

export function recordParameters(parameters: URLSearchParams): void {
  const url = new URL(location.href);
  url.search = String(parameters);
  if (url.href !== location.href) history.pushState(null, '', url);
}
