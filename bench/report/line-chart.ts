import type { LineChart, Panel } from './chart.js';
import { logScale } from './log-scale.js';
import {
  BOLD,
  curve,
  HEADER_HEIGHT,
  MARGIN,
  mark,
  type Point,
  rule,
  svgDocument,
  text,
  WIDTH,
} from './svg.js';

const COLUMNS = 2;
const PANEL_WIDTH = WIDTH / COLUMNS;
const PANEL_HEIGHT = 240;

function drawPanel({ xTitle, xLabels }: LineChart, { title, series }: Panel, [x, y]: Point): string[] {
  const [left, right, top, bottom] = [x + 84, x + PANEL_WIDTH - 24, y + 34, y + PANEL_HEIGHT - 54];
  const scale = logScale(
    series.flatMap(({ values }) => values),
    bottom,
    top,
  );
  const xOf = (step: number): number =>
    left + 14 + ((right - left - 28) * step) / Math.max(1, xLabels.length - 1);
  const parts = [
    text([x + MARGIN, y + 16], title, 'start', BOLD),
    text([(left + right) / 2, bottom + 38], xTitle, 'middle'),
    ...xLabels.map((label, step) => text([xOf(step), bottom + 20], label, 'middle')),
  ];
  for (const tick of scale.ticks) {
    const height = scale.position(tick);
    const label = tick < 1 ? String(tick) : tick.toLocaleString('en');
    parts.push(rule([left, height], [right, height]), text([left - 6, height + 4], label, 'end'));
  }
  series.forEach(({ values }, index) => {
    const points = values.flatMap((value, step): Point[] =>
      value === null ? [] : [[xOf(step), scale.position(value)]],
    );
    if (points.length > 0) parts.push(curve(points, index), ...points.map((point) => mark(point, index)));
  });
  return parts;
}

export function drawLineChart(chart: LineChart, subtitle: string): string {
  const { title, panels } = chart;
  const body = panels.flatMap((panel, index) => {
    const corner: Point = [
      (index % COLUMNS) * PANEL_WIDTH,
      HEADER_HEIGHT + Math.floor(index / COLUMNS) * PANEL_HEIGHT,
    ];
    return drawPanel(chart, panel, corner);
  });
  const height = HEADER_HEIGHT + Math.ceil(panels.length / COLUMNS) * PANEL_HEIGHT;
  return svgDocument(
    { title, subtitle, seriesNames: panels[0].series.map(({ name }) => name), height },
    body,
  );
}
