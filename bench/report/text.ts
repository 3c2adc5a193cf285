import type { Chart } from './chart.js';
import type { Entry, Report } from './report.js';
import { formatMarkdownTable, formatTable, type Rows } from './table.js';

export function chartFileName({ dataset }: Entry, { name }: Chart): string {
  return `${name}-${dataset.replace(/[^\w.-]/g, '_')}.svg`;
}

export function describeData({ dataset, source }: Entry): string {
  return `${dataset} (${source})`;
}

function targetTables(entries: readonly Entry[]): Rows[] {
  const rows = entries.flatMap((entry) =>
    (entry.targets ?? []).map(({ measure, measured, goal, verdict }) => [
      measure,
      measured,
      goal,
      verdict,
      describeData(entry),
    ]),
  );
  return rows.length === 0 ? [] : [[['measure', 'measured', 'target', 'verdict', 'data'], ...rows]];
}

function paragraphs(entry: Entry, format: (rows: Rows) => string): string[] {
  const { tables, notes = [], failures = [] } = entry;
  return [...tables.map(format), ...notes, ...failures.map((failure) => `FAILED: ${failure}`)];
}

function conditions(entries: readonly Entry[]): string[] {
  const lines = entries.map(({ date, hardware: { cpu, cores, memoryBytes, system } }) => {
    return `Measured on ${date.slice(0, 10)}: ${cpu}, ${cores} cores, ${Math.round(memoryBytes / 2 ** 30)} GiB, ${system}.`;
  });
  const versions = entries.flatMap((entry) =>
    Object.entries(entry.versions ?? {}).map((pair) => pair.join(' ')),
  );
  return [...new Set(lines), `Versions: ${[...new Set(versions)].join(', ')}.`];
}

export function formatEntry(entry: Entry): string {
  const heading = `== ${entry.title}: ${describeData(entry)}`;
  return [heading, ...paragraphs(entry, formatTable), ...targetTables([entry]).map(formatTable)].join('\n\n');
}

export function formatTargets({ entries }: Report): string {
  return targetTables(entries)
    .map((rows) => `== All targets\n\n${formatTable(rows)}`)
    .join('');
}

export function formatMarkdown({ entries }: Report): string {
  const sections = entries.flatMap((entry) => [
    `## ${entry.title}: ${describeData(entry)}`,
    ...paragraphs(entry, formatMarkdownTable),
    ...(entry.charts ?? []).map((chart) => `![${chart.title}](${chartFileName(entry, chart)})`),
  ]);
  const targets = targetTables(entries).map(formatMarkdownTable);
  return `${['# Benchmark results', ...conditions(entries), ...targets, ...sections].join('\n\n')}\n`;
}
