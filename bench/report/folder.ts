import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { drawDotChart } from './dot-chart.js';
import { drawLineChart } from './line-chart.js';
import type { Report } from './report.js';
import { chartFileName, describeData, formatMarkdown } from './text.js';

export function readReport(folder: string): Report {
  const path = join(folder, 'results.json');
  return existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : { entries: [] };
}

export function writeReport(folder: string, report: Report): void {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'results.json'), `${JSON.stringify(report, null, 2)}\n`);
  writeFileSync(join(folder, 'results.md'), formatMarkdown(report));
  for (const entry of report.entries) {
    for (const chart of entry.charts ?? []) {
      const subtitle = describeData(entry);
      const svg = chart.kind === 'dots' ? drawDotChart(chart, subtitle) : drawLineChart(chart, subtitle);
      writeFileSync(join(folder, chartFileName(entry, chart)), svg);
    }
  }
}
