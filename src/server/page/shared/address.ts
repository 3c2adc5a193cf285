/** Puts a page's state in the URL, so that a link, a reload and Back all return to it. */
export function recordParameters(parameters: URLSearchParams): void {
  const url = new URL(location.href);
  url.search = String(parameters);
  if (url.href !== location.href) history.pushState(null, '', url);
}
