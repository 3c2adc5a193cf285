import type { Timing } from '../../engines/engine.js';
import { geometricMean } from '../../statistics.js';

export type Outcome = Timing | 'timed out' | 'failed' | 'skipped';

export interface PeerOutcome {
  name: string;
  isOracle: boolean;
  outcome: Outcome;
}

export interface Comparison {
  /** The right count: the answer file's, or else an oracle's. */
  expected?: number;
  isWrong: boolean;
  /** The fastest peer's time over ours. Absent when we are wrong or no peer finished. */
  ratio?: number;
}

export interface Summary {
  queries: number;
  geometricMean: number;
  minimum: number;
}

/** A peer's time counts against us even when its answer is wrong. */
export function compare(ours: Timing, peers: readonly PeerOutcome[], answer?: number): Comparison {
  const finished = peers.flatMap(({ isOracle, outcome }) =>
    typeof outcome === 'string' ? [] : [{ isOracle, ...outcome }],
  );
  const expected = answer ?? finished.find((peer) => peer.isOracle)?.count;
  const isWrong = expected !== undefined && ours.count !== expected;
  if (isWrong || finished.length === 0) return { expected, isWrong };
  return { expected, isWrong, ratio: Math.min(...finished.map((peer) => peer.ms)) / ours.ms };
}

/** Absent when there is no ratio, or when any of our answers is wrong. */
export function summarise(comparisons: readonly Comparison[]): Summary | undefined {
  const ratios = comparisons.flatMap(({ ratio }) => ratio ?? []);
  if (ratios.length === 0 || comparisons.some(({ isWrong }) => isWrong)) return undefined;
  return { queries: ratios.length, geometricMean: geometricMean(ratios), minimum: Math.min(...ratios) };
}
