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
/** A back-reference compares a whole substring, so it costs as much as a repetition. */
const BACK_REFERENCE = /^\\[1-9k]/;

let guard: { script: Script; context: object } | undefined;

/** A regular expression whose searches throw the clock's error if they backtrack past the time limit. */
export class BoundedRegex {
  private readonly regex: RegExp;
  private readonly safeLength: number;

  constructor(regex: RegExp) {
    this.regex = regex;
    this.safeLength = longestSafeText(regex);
  }

  test(text: string, clock: Clock): boolean {
    return this.search(text, clock, testFromStart);
  }

  /** Runs `work`, which goes through `text` once. It may be stopped anywhere, so it must change nothing shared. */
  search<Result>(text: string, clock: Clock, work: (regex: RegExp, text: string) => Result): Result {
    const { regex } = this;
    const { remainingMs } = clock;
    if (remainingMs < 0) throw clock.timedOut();
    regex.lastIndex = 0;
    const needsGuard = text.length > this.safeLength && Number.isFinite(remainingMs);
    return needsGuard ? runInTime(() => work(regex, text), clock) : work(regex, text);
  }
}

function testFromStart(regex: RegExp, text: string): boolean {
  return regex.test(text);
}

/** Returns a version of `regex.test` that runs under the clock's time limit. */
export function boundedMatcher(regex: RegExp, clock: Clock): (text: string) => boolean {
  const bounded = new BoundedRegex(regex);
  return (text) => bounded.test(text, clock);
}

/**
 * Estimates the text length above which backtracking could be very slow. The estimate errs on the low side.
 */
function longestSafeText({ source }: RegExp): number {
  const plain = source.replace(ESCAPE_OR_CLASS, (atom) => (BACK_REFERENCE.test(atom) ? 'c*' : 'c'));
  if (/\)[*+{]/.test(plain)) return -1;
  const choices = plain.match(/[*+?{]|\|[^()]*\)|\|[^()]*\(/g)?.length ?? 0;
  return MOST_UNGUARDED_STEPS ** (1 / (choices + 1)) - 2;
}

/** Runs `work` inside a `vm` script, whose timeout can interrupt a running regular expression. */
function runInTime<Result>(work: () => Result, clock: Clock): Result {
  const vm = process.getBuiltinModule('node:vm');
  guard ??= { script: new vm.Script('work()'), context: vm.createContext({}) };
  Object.assign(guard.context, { work });
  try {
    return guard.script.runInContext(guard.context, {
      timeout: Math.min(2 ** 31, Math.max(1, Math.ceil(clock.remainingMs))),
    });
  } catch (error) {
    throw (error as NodeJS.ErrnoException).code === 'ERR_SCRIPT_EXECUTION_TIMEOUT' ? clock.timedOut() : error;
  } finally {
    Object.assign(guard.context, { work: undefined });
  }
}
