import { statSync } from 'node:fs';
import { formatMegabytes, formatNumber, formatRatio, formatTable } from '../table.js';
import type { Experiment, Findings, Setup } from './experiment.js';

export const build: Experiment = {
  name: 'build',
  async run({ document, ours, peers }: Setup): Promise<Findings> {
    const sourceBytes = statSync(document.xmlPath).size;
    const engines = [ours, ...peers].map(({ name, build }) => ({ name, ...build }));
    const rows = engines.map(({ name, ms, peakMemoryBytes, storeBytes }) => [
      name,
      `${formatNumber(ms / 1000)} s`,
      formatMegabytes(peakMemoryBytes),
      storeBytes === undefined ? 'in memory' : formatMegabytes(storeBytes),
      formatRatio(storeBytes && storeBytes / sourceBytes),
      formatRatio(name === ours.name ? undefined : ms / ours.build.ms),
    ]);
    const header = ['build', 'time', 'peak memory', 'store', 'store/source', 'time/ours'];
    return { text: formatTable([header, ...rows]), data: { sourceBytes, engines }, failures: [] };
  },
};
