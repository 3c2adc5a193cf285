import type { Script } from 'node:vm';

/** A query's time limit. */
export interface Clock {
  /** Infinite without a limit. */
  readonly remainingMs: number;
  timedOut(): Error;
}

const MOST_UNGUARDED_STEPS = 1e8;
const ESCAPE_OR_CLASS = /\\.|\[(?:\\.|[^\]\\])*\]/gsu;

let guard: { script: Script; context: object } | undefined;

/** `regex.test`, which throws the clock's error rather than backtrack past its limit. */
export function boundedMatcher(regex: RegExp, clock: Clock): (text: string) => boolean {
  const safeLength = longestSafeText(regex);
  return (text) => {
    const { remainingMs } = clock;
    if (remainingMs < 0) throw clock.timedOut();
    const needsGuard = text.length > safeLength && Number.isFinite(remainingMs);
    return needsGuard ? testInTime(regex, text, clock) : regex.test(text);
  };
}

/** The length past which backtracking could take far longer than one pass. It errs towards short. */
function longestSafeText({ source }: RegExp): number {
  const plain = source.replace(ESCAPE_OR_CLASS, 'c');
  if (/\)[*+{]/.test(plain)) return -1;
  const choices = plain.match(/[*+?{]|\|[^()]*\)|\|[^()]*\(/g)?.length ?? 0;
  return MOST_UNGUARDED_STEPS ** (1 / (choices + 1)) - 2;
}

/** A running match cannot look at the clock, but a script's time limit can stop it. */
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
