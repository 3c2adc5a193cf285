import type { Store } from 'xmltape';
import { FULL_BUDGET } from '../../budget.js';
import type { Query } from '../../datasets/dataset.js';
import { attemptQuery, checksumOf, type Measurement } from '../../engines/xmltape/query.js';
import { openUncached } from '../../engines/xmltape/store.js';
import { ProgramError, TimeLimitError } from '../../errors.js';
import type { Contender, Workbench } from '../../workbench.js';
import { type Comparison, compare, type Outcome, type PeerOutcome } from './comparison.js';

/** Up to this size, even a peer that is known to be slow on a query is asked, and so checks our answer. */
const SMALL_BYTES = 10e6;

/** One query on every engine. */
export interface Heat extends Comparison, Omit<Query, 'tooSlowFor'> {
  ours: Measurement;
  peers: PeerOutcome[];
  checksum?: 'right' | 'wrong';
}

function isAsked({ name }: Contender, { tooSlowFor }: Query, { bytes }: Workbench): boolean {
  return bytes <= SMALL_BYTES || !tooSlowFor?.includes(name);
}

async function timePeer({ name, runner }: Contender, xpath: string): Promise<Outcome> {
  try {
    return await runner.time(xpath);
  } catch (error) {
    if (error instanceof TimeLimitError) return 'timed out';
    if (!(error instanceof ProgramError)) throw error;
    console.error(`${name}: ${error.message}`);
    return 'failed';
  }
}

/** Engines take turns on each query, so that a change in the machine's load falls on all of them. */
async function runHeat(query: Query, store: Store, workbench: Workbench): Promise<Heat | undefined> {
  const { id, kind, xpath } = query;
  console.error(`Timing ${id}`);
  const { timeLimitMs } = workbench.settings;
  const ours = attemptQuery(store, xpath, { strategy: 'auto', budget: FULL_BUDGET, timeLimitMs });
  if (typeof ours === 'string') return undefined;
  const peers: PeerOutcome[] = [];
  for (const peer of await workbench.peers()) {
    const outcome = isAsked(peer, query, workbench) ? await timePeer(peer, xpath) : 'skipped';
    peers.push({ name: peer.name, isOracle: peer.isOracle, outcome });
  }
  const answer = workbench.document.answers.get(id);
  const heat: Heat = { id, kind, xpath, ours, peers, ...compare(ours, peers, answer?.count) };
  if (!answer?.checksum) return heat;
  if (checksumOf(store, xpath).startsWith(answer.checksum)) return { ...heat, checksum: 'right' };
  return { ...heat, checksum: 'wrong', isWrong: true, ratio: undefined };
}

/** Gives a heat for each query that xmltape finished within the time limit. */
export async function race(workbench: Workbench): Promise<Heat[]> {
  const { queries } = workbench.dataset;
  const store = openUncached(await workbench.store());
  const heats: Heat[] = [];
  try {
    for (const peer of await workbench.peers()) {
      peer.runner.expect?.(
        queries.filter((query) => isAsked(peer, query, workbench)).map(({ xpath }) => xpath),
      );
    }
    for (const query of queries) {
      const heat = await runHeat(query, store, workbench);
      if (heat) heats.push(heat);
    }
    return heats;
  } finally {
    store.close();
    workbench.stopPeers();
  }
}
