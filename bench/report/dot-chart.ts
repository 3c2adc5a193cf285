import type { DotChart } from './chart.js';
import { logScale } from './log-scale.js';
import { BOLD, HEADER_HEIGHT, MARGIN, mark, rule, svgDocument, text, WIDTH } from './svg.js';

const ROW_HEIGHT = 22;
const LEFT = 76;
const RIGHT = WIDTH - 110;
const TOP = HEADER_HEIGHT + 8;

function durationLabel(ms: number): string {
  if (ms < 1) return `${Number((ms * 1000).toPrecision(1))} µs`;
  return ms < 1000 ? `${ms} ms` : `${ms / 1000} s`;
}

export function drawDotChart({ title, rows, noteHeading, series }: DotChart, subtitle: string): string {
  const scale = logScale(
    series.flatMap(({ values }) => values),
    LEFT,
    RIGHT,
  );
  const bottom = TOP + rows.length * ROW_HEIGHT;
  const body = [text([WIDTH - MARGIN, TOP - 6], noteHeading, 'end', BOLD)];
  for (const tick of scale.ticks) {
    const x = scale.position(tick);
    body.push(rule([x, TOP], [x, bottom]), text([x, bottom + 18], durationLabel(tick), 'middle'));
  }
  rows.forEach(({ label, note }, row) => {
    const y = TOP + (row + 0.5) * ROW_HEIGHT;
    body.push(
      rule([LEFT, y], [RIGHT, y], 0.15),
      text([MARGIN, y + 4], label),
      text([WIDTH - MARGIN, y + 4], note, 'end'),
    );
    series.forEach(({ values }, index) => {
      const value = values[row];
      if (value !== null) body.push(mark([scale.position(value), y], index));
    });
  });
  body.push(
    text(
      [(LEFT + RIGHT) / 2, bottom + 40],
      'Median time, log scale. Left is faster. No mark: not run, or past the time limit.',
      'middle',
    ),
  );
  return svgDocument(
    { title, subtitle, seriesNames: series.map(({ name }) => name), height: bottom + 54 },
    body,
  );
}
