import type { Query } from '../datasets/dataset.js';
import type { Timing } from '../engines/engine.js';
import { TimeLimitError } from '../errors.js';
import { formatNumber, formatRatio, formatTable } from '../table.js';
import { type Comparison, compare, type Outcome, type PeerOutcome, summarise } from './comparison.js';
import type { Contender, Experiment, Findings, Setup } from './experiment.js';

interface Row extends Comparison {
  id: string;
  xpath: string;
  ours: Timing;
  peers: PeerOutcome[];
}

async function timePeer(peer: Contender, query: Query): Promise<Outcome> {
  if (query.tooSlowFor?.includes(peer.name)) return 'skipped';
  try {
    return await peer.runner.time(query.xpath);
  } catch (error) {
    if (error instanceof TimeLimitError) return 'timed out';
    throw error;
  }
}

/** Engines take turns on each query, so that a change in the machine's load falls on all of them. */
async function measure(query: Query, setup: Setup): Promise<Row> {
  console.error(`Timing ${query.id}`);
  const ours = await setup.ours.runner.time(query.xpath);
  const peers: PeerOutcome[] = [];
  for (const peer of setup.peers) {
    peers.push({ name: peer.name, isOracle: peer.isOracle, outcome: await timePeer(peer, query) });
  }
  const comparison = compare(ours, peers, setup.document.answers.get(query.id));
  return { id: query.id, xpath: query.xpath, ours, peers, ...comparison };
}

function formatOutcome(outcome: Outcome, row: Row): string {
  if (typeof outcome === 'string') return outcome;
  const time = formatNumber(outcome.ms);
  if (outcome.count === (row.expected ?? row.ours.count)) return time;
  return `(${row.expected === undefined ? 'differs' : 'wrong'}: ${outcome.count}) ${time}`;
}

function formatRow(row: Row): string[] {
  return [
    row.id,
    String(row.expected ?? `(unchecked) ${row.ours.count}`),
    row.ours.strategy ?? '-',
    formatOutcome(row.ours, row),
    ...row.peers.map(({ outcome }) => formatOutcome(outcome, row)),
    formatRatio(row.ratio),
  ];
}

export const warmQueries: Experiment = {
  name: 'queries',
  async run(setup: Setup): Promise<Findings> {
    const rows: Row[] = [];
    for (const query of setup.queries) rows.push(await measure(query, setup));

    const timeColumns = [setup.ours, ...setup.peers].map(({ name }) => `${name} ms`);
    let text = formatTable([
      ['query', 'matches', 'strategy', ...timeColumns, 'ratio'],
      ...rows.map(formatRow),
    ]);
    const summary = summarise(rows);
    if (summary) {
      text +=
        `\n\nAgainst the faster peer, on ${summary.queries} of ${rows.length} queries: ` +
        `geometric mean ${formatRatio(summary.geometricMean)}, minimum ${formatRatio(summary.minimum)}.`;
    }
    const failures = rows
      .filter((row) => row.isWrong)
      .map((row) => `${row.id}: xmltape found ${row.ours.count} matches, and ${row.expected} is right.`);
    return { text, data: { rows, summary }, failures };
  },
};
