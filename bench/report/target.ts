import { formatMegabytes, formatRatio } from './format.js';

export interface Target {
  measure: string;
  measured: string;
  goal: string;
  /** A goal is not judged when the run lacks its conditions, such as the document's size or a peer. */
  verdict: 'met' | 'MISSED' | 'not judged';
}

/** The goals are set for documents of 100 MB, which a generator meets only nearly. */
export function isFullSize(bytes: number): boolean {
  return bytes >= 95e6;
}

export function verdictOf(isMet: boolean, isJudged: boolean): Target['verdict'] {
  if (!isJudged) return 'not judged';
  return isMet ? 'met' : 'MISSED';
}

export function ratioAtLeast(
  measure: string,
  ratio: number | undefined,
  least: number,
  isJudged: boolean,
): Target {
  const verdict = verdictOf(ratio !== undefined && ratio >= least, isJudged);
  return { measure, measured: formatRatio(ratio), goal: `at least ${least}x`, verdict };
}

export function ratioAtMost(
  measure: string,
  ratio: number | undefined,
  most: number,
  isJudged: boolean,
): Target {
  const verdict = verdictOf(ratio !== undefined && ratio <= most, isJudged);
  return { measure, measured: formatRatio(ratio), goal: `at most ${most}x`, verdict };
}

export function memoryAtMost(
  measure: string,
  bytes: number | undefined,
  most: number,
  isJudged: boolean,
): Target {
  const verdict = verdictOf(bytes !== undefined && bytes <= most, isJudged && bytes !== undefined);
  return { measure, measured: formatMegabytes(bytes), goal: `at most ${formatMegabytes(most)}`, verdict };
}
