import { readFileSync } from 'node:fs';

/** The built page, by a path that leads to it from both src and dist. */
const PAGE_FOLDER = new URL('../../dist/cli/page/', import.meta.url);

const FILES = [
  { route: '/', file: 'index.html', type: 'text/html' },
  { route: '/main.js', file: 'main.js', type: 'text/javascript' },
  { route: '/style.css', file: 'style.css', type: 'text/css' },
  { route: '/icon.svg', file: 'icon.svg', type: 'image/svg+xml' },
];

export interface Asset {
  type: string;
  body: string;
}

/** By route. They are read once, so no request ever names a file. */
export function loadAssets(): ReadonlyMap<string, Asset> {
  return new Map(
    FILES.map(({ route, file, type }) => [
      route,
      { type: `${type}; charset=utf-8`, body: readFileSync(new URL(file, PAGE_FOLDER), 'utf8') },
    ]),
  );
}

/** Another site may link to the page. Marked so, it shows the link's query and leaves running it to the user. */
export function markedAsLinked(html: string): string {
  return html.replace('<body>', '<body data-linked>');
}
