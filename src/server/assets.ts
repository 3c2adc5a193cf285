import { readFileSync } from 'node:fs';
import type { StoreKind } from './api.js';

/** The built page, by a path that leads to it from both src and dist. */
const PAGE_FOLDER = new URL('../../dist/cli/page/', import.meta.url);

/** Each kind of store has its own markup and script, and they share the rest. */
const FOLDER_OF_KIND: Readonly<Record<StoreKind, string>> = { xml: '', rdf: 'rdf/' };

export interface Asset {
  type: string;
  body: string;
}

/** Loads the page's files, keyed by route. They are read once at start, so no request ever names a file. */
export function loadAssets(kind: StoreKind): ReadonlyMap<string, Asset> {
  const files = [
    { route: '/', file: `${FOLDER_OF_KIND[kind]}index.html`, type: 'text/html' },
    { route: '/main.js', file: `${FOLDER_OF_KIND[kind]}main.js`, type: 'text/javascript' },
    { route: '/style.css', file: 'style.css', type: 'text/css' },
    { route: '/icon.svg', file: 'icon.svg', type: 'image/svg+xml' },
  ];
  return new Map(
    files.map(({ route, file, type }) => [
      route,
      { type: `${type}; charset=utf-8`, body: readFileSync(new URL(file, PAGE_FOLDER), 'utf8') },
    ]),
  );
}

/** Marks a page that was opened from another site's link. It then shows the query but does not run it. */
export function markedAsLinked(html: string): string {
  return html.replace('<body>', '<body data-linked>');
}
