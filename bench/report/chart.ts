export interface Series {
  name: string;
  /** One for each row or x value, and `null` where there is no figure. */
  values: (number | null)[];
}

interface Heading {
  /** Part of the file's name. */
  name: string;
  title: string;
}

/** Times in milliseconds: a row for each query, and a mark for each series. */
export interface DotChart extends Heading {
  kind: 'dots';
  rows: { label: string; note: string }[];
  noteHeading: string;
  series: Series[];
}

export interface Panel {
  title: string;
  series: Series[];
}

/** Panels that share their x values, which are evenly spaced. */
export interface LineChart extends Heading {
  kind: 'lines';
  xTitle: string;
  xLabels: string[];
  panels: Panel[];
}

export type Chart = DotChart | LineChart;
