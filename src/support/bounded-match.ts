/** Runs regular expressions under a query's time limit. */

import type { Script } from 'node:vm';

/** A query's time limit. */
export interface Clock {
  /** The time left, which is infinite if there is no limit. */
  readonly remainingMs: number;
  timedOut(): Error;
}

const MOST_UNGUARDED_STEPS = 1e8;
const ESCAPE_OR_CLASS = /\\.|\[(?:\\.|[^\]\\])*\]/gsu;

let guard: { script: Script; context: object } | undefined;

/** Returns a version of `regex.test` that throws the clock's error if it backtracks past the time limit. */
export function boundedMatcher(regex: RegExp, clock: Clock): (text: string) => boolean {
  const safeLength = longestSafeText(regex);
  return (text) => {
    const { remainingMs } = clock;
    if (remainingMs < 0) throw clock.timedOut();
    const needsGuard = text.length > safeLength && Number.isFinite(remainingMs);
    return needsGuard ? testInTime(regex, text, clock) : regex.test(text);
  };
}

/**
 * Estimates the text length above which backtracking could be very slow. The estimate errs on the low side.
 */
function longestSafeText({ source }: RegExp): number {
  const plain = source.replace(ESCAPE_OR_CLASS, 'c');
  if (/\)[*+{]/.test(plain)) return -1;
  const choices = plain.match(/[*+?{]|\|[^()]*\)|\|[^()]*\(/g)?.length ?? 0;
  return MOST_UNGUARDED_STEPS ** (1 / (choices + 1)) - 2;
}

/** Runs the match inside a `vm` script, whose timeout can interrupt a running regular expression. */
function testInTime(regex: RegExp, text: string, clock: Clock): boolean {
  const vm = process.getBuiltinModule('node:vm');
  guard ??= { script: new vm.Script('regex.test(text)'), context: vm.createContext({}) };
  Object.assign(guard.context, { regex, text });
  try {
    return guard.script.runInContext(guard.context, {
      timeout: Math.min(2 ** 31, Math.max(1, Math.ceil(clock.remainingMs))),
    });
  } catch (error) {
    throw (error as NodeJS.ErrnoException).code === 'ERR_SCRIPT_EXECUTION_TIMEOUT' ? clock.timedOut() : error;
  } finally {
    Object.assign(guard.context, { text: '' });
  }
}
