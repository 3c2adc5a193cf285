import { ProgramError } from '../../errors.js';
import { CHECKSUM_DIGITS, type FullAnswer } from '../engine.js';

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

/** Reads what `answerScript` printed. */
export function parseAnswer(output: string): FullAnswer {
  const [, count, digest] = /answer (\d+) ([0-9A-F]{64})/.exec(output) ?? [];
  if (!digest) throw new ProgramError(`BaseX printed no answer:\n${output}`);
  return { count: Number(count), checksum: digest.slice(0, CHECKSUM_DIGITS).toLowerCase() };
}

/** For each query command, the mean over its runs of parsing, compiling and evaluating. */
export function parseQueryTimes(output: string): number[] {
  return numbersAfter(/Total Time:/, output).map((ms) => Math.max(ms, RESOLUTION_MS));
}
