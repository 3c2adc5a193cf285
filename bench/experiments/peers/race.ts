import type { Query } from '../../datasets/dataset.js';
import type { Mode, Runner } from '../../engines/engine.js';
import type { Layout } from '../../engines/xmltape/store.js';
import { ProgramError, TimeLimitError } from '../../errors.js';
import type { Contender, Workbench } from '../../workbench.js';
import type { Absence, Heat, Outcome } from './comparison.js';

/** Up to this size, even a peer that is known to be slow on a query is asked, and so checks our answer. */
const SMALL_BYTES = 10e6;

/** One engine on one query. */
interface Turn {
  query: Query;
  runner: Runner;
  outcome: Outcome;
}

async function attempt<Result>(name: string, request: Promise<Result>): Promise<Result | Absence> {
  try {
    return await request;
  } catch (error) {
    if (!(error instanceof ProgramError || error instanceof TimeLimitError)) throw error;
    console.error(`${name}: ${error.message}`);
    return error instanceof TimeLimitError ? 'timed out' : 'failed';
  }
}

/**
 * Every engine starts in a new process. The early runs of all the queries come first, so that nothing but the
 * early runs of the queries before it has warmed a query. The steady state and the untimed answers follow.
 */
async function takeTurns(turns: readonly Turn[], mode: Mode, steadyMs: number): Promise<void> {
  console.error('Timing the early runs');
  for (const { query, runner, outcome } of turns) {
    outcome.early = await attempt(outcome.name, runner.timeEarlyRuns(query.xpath, mode));
  }
  const finished = turns.filter(({ outcome }) => typeof outcome.early !== 'string');
  if (steadyMs > 0) {
    console.error('Timing the steady state');
    for (const { query, runner, outcome } of finished) {
      const ms = await attempt(outcome.name, runner.timeSteadyState(query.xpath, mode, steadyMs));
      if (typeof ms !== 'string') outcome.steadyMs = ms;
    }
  }
  console.error('Comparing the answers');
  for (const { query, runner, outcome } of finished) {
    const answer = await attempt(outcome.name, runner.answer(query.xpath));
    if (typeof answer !== 'string') outcome.answer = answer;
  }
}

/** Engines take turns on each query, so that a change in the machine's load falls on all of them. */
export async function race(
  workbench: Workbench,
  mode: Mode,
  contenders: readonly Contender[],
  steadyMs: number,
  queries: readonly Query[] = workbench.dataset.queries,
  layout: Layout = {},
): Promise<Heat[]> {
  const xmltape = await workbench.startXmltape(layout);
  const turns: Turn[] = [];
  const heats = queries.map((query): Heat => {
    const [ours, ...peers] = [xmltape, ...contenders].map(({ name, isOracle, runner }) => {
      const outcome: Outcome = { name, isOracle, early: 'skipped' };
      const isAsked = workbench.bytes <= SMALL_BYTES || !query.tooSlowFor?.includes(name);
      if (isAsked) turns.push({ query, runner, outcome });
      return outcome;
    });
    return { query, ours, peers, known: workbench.document.answers.get(query.id) };
  });
  try {
    workbench.stopPeers();
    await takeTurns(turns, mode, steadyMs);
    return heats;
  } finally {
    xmltape.runner.stop();
    workbench.stopPeers();
  }
}
