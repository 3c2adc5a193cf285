import { ProgramError } from '../../errors.js';

/** BaseX prints hundredths of a millisecond, so a time is never taken as less. */
const RESOLUTION_MS = 0.01;

function numbersAfter(label: RegExp, output: string): number[] {
  const pattern = new RegExp(`^${label.source} (\\d[\\d.E]*) `, 'gm');
  const numbers = Array.from(output.matchAll(pattern), (match) => Number(match[1]));
  if (numbers.length === 0) throw new ProgramError(`BaseX printed no line like ${label}:\n${output}`);
  return numbers;
}

export function parseCreateMs(output: string): number {
  return numbersAfter(/Database '\w+' created in/, output)[0];
}

/** The number of items that the first query gave. */
export function parseHits(output: string): number {
  return numbersAfter(/Hit\(s\):/, output)[0];
}

/** For each query command, the mean over its runs of parsing, compiling and evaluating. */
export function parseQueryTimes(output: string): number[] {
  return numbersAfter(/Total Time:/, output).map((ms) => Math.max(ms, RESOLUTION_MS));
}
