// The background is transparent, and every colour is a mid-tone that shows on both white and black.

export const WIDTH = 760;
export const MARGIN = 16;
/** The title, the subtitle and the legend lie above this. */
export const HEADER_HEIGHT = 88;

const INK = '#747e8b';
const COLOURS = ['#2f81f7', '#e0701a', '#22a06b', '#b368e0', '#e5484d', '#b8960c'];

/** Outlines around the origin, so that series differ by more than their colour. */
const SHAPES = [
  'M-5 0a5 5 0 1 0 10 0a5 5 0 1 0-10 0',
  'M-4-4h8v8h-8z',
  'M0-5l5 9h-10z',
  'M0-5.5l5.5 5.5l-5.5 5.5l-5.5-5.5z',
  'M0 5l5-9h-10z',
  'M-5-1.5h3.5v-3.5h3v3.5h3.5v3h-3.5v3.5h-3v-3.5h-3.5z',
];

export type Point = readonly [x: number, y: number];

function escapeText(content: string): string {
  return content.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
}

function coordinates(points: readonly Point[]): string {
  return points.map(([x, y]) => `${x.toFixed(1)},${y.toFixed(1)}`).join(' ');
}

export function text([x, y]: Point, content: string, anchor = 'start', attributes = ''): string {
  return `<text x="${x.toFixed(1)}" y="${y.toFixed(1)}" text-anchor="${anchor}" ${attributes}>${escapeText(content)}</text>`;
}

export const BOLD = 'font-weight="600"';

export function rule(from: Point, to: Point, opacity = 0.25): string {
  return `<polyline points="${coordinates([from, to])}" stroke="${INK}" stroke-opacity="${opacity}"/>`;
}

export function curve(points: readonly Point[], series: number): string {
  const colour = COLOURS[series % COLOURS.length];
  return `<polyline points="${coordinates(points)}" fill="none" stroke="${colour}" stroke-width="1.5"/>`;
}

/** The first series is filled. The others are outlines, which show through one another. */
export function mark(point: Point, series: number): string {
  const colour = COLOURS[series % COLOURS.length];
  const paint = `fill="${colour}" fill-opacity="${series === 0 ? 1 : 0.2}" stroke="${colour}" stroke-width="1.5"`;
  return `<path transform="translate(${coordinates([point])})" d="${SHAPES[series % SHAPES.length]}" ${paint}/>`;
}

function legend(names: readonly string[]): string[] {
  let x = MARGIN + 6;
  return names.map((name, series) => {
    const entry = mark([x, 68], series) + text([x + 12, 72], name);
    x += 40 + name.length * 7;
    return entry;
  });
}

export interface Frame {
  title: string;
  subtitle: string;
  seriesNames: readonly string[];
  height: number;
}

export function svgDocument(
  { title, subtitle, seriesNames, height }: Frame,
  body: readonly string[],
): string {
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}"`,
    ` role="img" font-family="system-ui, Helvetica, Arial, sans-serif" font-size="13" fill="${INK}">`,
    `<title>${escapeText(title)}</title>`,
    text([MARGIN, 26], title, 'start', `${BOLD} font-size="16"`),
    text([MARGIN, 46], subtitle),
    ...legend(seriesNames),
    ...body,
    '</svg>\n',
  ].join('\n');
}
