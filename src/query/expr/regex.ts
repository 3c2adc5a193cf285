import type { Script } from 'node:vm';
import type { Expr } from '../../xpath/ast.js';
import { compilePattern, mayBacktrackLong } from '../../xpath/pattern.js';
import type { QueryRun } from '../run.js';
import type { Compiler, Prepared } from './scope.js';

let guard: { script: Script; context: object } | undefined;

export function prepareMatches(
  [input, pattern, flags]: readonly Expr[],
  compiler: Compiler,
): Prepared<boolean> {
  const textOf = compiler.string(input);
  const sourceOf = compiler.string(pattern);
  const flagsOf = flags ? compiler.string(flags) : () => '';
  const { run } = compiler.scope;
  let compiled: { source: string; flags: string; regex: RegExp } | undefined;
  return (focus) => {
    const [text, source, flags] = [textOf(focus), sourceOf(focus), flagsOf(focus)];
    if (compiled?.source !== source || compiled.flags !== flags) {
      compiled = { source, flags, regex: compilePattern(source, flags) };
    }
    const { regex } = compiled;
    const needsGuard = Number.isFinite(run.remainingMs) && mayBacktrackLong(regex, text.length);
    return needsGuard ? testInTime(regex, text, run) : regex.test(text);
  };
}

/** A running match cannot look at the clock, but a script's time limit can stop it. */
function testInTime(regex: RegExp, text: string, run: QueryRun): boolean {
  const vm = process.getBuiltinModule('node:vm');
  guard ??= { script: new vm.Script('regex.test(text)'), context: vm.createContext({}) };
  Object.assign(guard.context, { regex, text });
  try {
    return guard.script.runInContext(guard.context, {
      timeout: Math.min(2 ** 31, Math.max(1, Math.ceil(run.remainingMs))),
    });
  } catch (error) {
    throw (error as NodeJS.ErrnoException).code === 'ERR_SCRIPT_EXECUTION_TIMEOUT' ? run.timedOut() : error;
  } finally {
    Object.assign(guard.context, { text: '' });
  }
}
