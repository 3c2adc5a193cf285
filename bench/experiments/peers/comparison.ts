/** Judges the engines' answers to one query, and turns their times into ratios. */
import type { Answer, Query } from '../../datasets/dataset.js';
import type { EarlyRuns, FullAnswer } from '../../engines/engine.js';
import { geometricMean, median } from '../../statistics.js';

export type Absence = 'timed out' | 'failed' | 'skipped';

/** One engine on one query. */
export interface Outcome {
  name: string;
  isOracle: boolean;
  early: EarlyRuns | Absence;
  steadyMs?: number;
  answer?: FullAnswer;
}

/** One query on every engine. */
export interface Heat {
  query: Query;
  ours: Outcome;
  peers: Outcome[];
  /** The answer file's row for the query. */
  known?: Answer;
}

/** The runs that a time is taken from. An early period counts its runs from 1, and includes both ends. */
export type Period = { name: string; first: number; last: number } | { name: 'steady' };

export const FIRST_RUN: Period = { name: 'first', first: 1, last: 1 };
export const TENTH_RUN: Period = { name: 'tenth', first: 10, last: 10 };
export const RUNS_3_TO_9: Period = { name: 'runs 3-9', first: 3, last: 9 };
export const RUNS_6_TO_15: Period = { name: 'runs 6-15', first: 6, last: 15 };
export const STEADY_STATE: Period = { name: 'steady' };
export const PERIODS: readonly Period[] = [FIRST_RUN, TENTH_RUN, RUNS_3_TO_9, RUNS_6_TO_15, STEADY_STATE];

export interface Summary {
  queries: number;
  geometricMean: number;
  median: number;
  minimum: number;
}

/** The median time over a period. If the time limit ended the runs before the period, the last run stands in. */
export function msIn(
  { early, steadyMs }: Pick<Outcome, 'early' | 'steadyMs'>,
  period: Period,
): number | undefined {
  if (!('first' in period)) return steadyMs;
  if (typeof early === 'string') return undefined;
  const runsMs = early.runsMs.slice(period.first - 1, period.last);
  return runsMs.length > 0 ? median(runsMs) : early.runsMs.at(-1);
}

/** The right answer is the answer file's. An oracle supplies what the file lacks. */
export function expectedOf({ known, peers }: Heat): Answer | undefined {
  if (known?.checksum) return known;
  const answers = peers.flatMap(({ isOracle, answer }) => (isOracle && answer ? [answer] : []));
  return answers.find(({ count }) => !known || count === known.count) ?? known;
}

/** Says how an engine's answer differs from the expected one, if it does. */
export function faultOf({ early, answer }: Outcome, expected: Answer | undefined): string | undefined {
  if (!expected) return undefined;
  const counts = [answer?.count, typeof early === 'string' ? undefined : early.count];
  const wrongCount = counts.find((count) => count !== undefined && count !== expected.count);
  if (wrongCount !== undefined) return `found ${wrongCount} matches, and ${expected.count} is right`;
  if (!answer || !expected.checksum || answer.checksum === expected.checksum) return undefined;
  return `gave text with the checksum ${answer.checksum}, and ${expected.checksum} is right`;
}

/** Says why xmltape's times on a query do not count, if they do not. */
export function failureOf(heat: Heat): string | undefined {
  const { early, answer } = heat.ours;
  if (typeof early === 'string') return early;
  return answer ? faultOf(heat.ours, expectedOf(heat)) : 'gave no text';
}

/**
 * The fastest peer's time over ours, in the same period. A peer's time counts against us even when its answer
 * is wrong. There is no ratio when we are wrong or no peer finished.
 */
export function ratioOf(heat: Heat, period: Period, against?: readonly string[]): number | undefined {
  const ours = msIn(heat.ours, period);
  const theirs = heat.peers
    .filter(({ name }) => against?.includes(name) ?? true)
    .flatMap((peer) => msIn(peer, period) ?? []);
  return ours === undefined || theirs.length === 0 || failureOf(heat)
    ? undefined
    : Math.min(...theirs) / ours;
}

/** There is no summary when there is no ratio, or when any of our answers is wrong. */
export function summarise(
  heats: readonly Heat[],
  period: Period,
  against?: readonly string[],
): Summary | undefined {
  const ratios = heats.flatMap((heat) => ratioOf(heat, period, against) ?? []);
  if (ratios.length === 0 || heats.some(failureOf)) return undefined;
  return {
    queries: ratios.length,
    geometricMean: geometricMean(ratios),
    median: median(ratios),
    minimum: Math.min(...ratios),
  };
}
