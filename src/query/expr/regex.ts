import { boundedMatcher } from '../../support/bounded-match.js';
import type { Expr } from '../../xpath/ast.js';
import { compilePattern } from '../../xpath/pattern.js';
import type { Compiler, Prepared } from './scope.js';

/** Prepares a call of `matches()`. The pattern is compiled again only when it or its flags change. */
export function prepareMatches(
  [input, pattern, flags]: readonly Expr[],
  compiler: Compiler,
): Prepared<boolean> {
  const textOf = compiler.string(input);
  const patternOf = compiler.string(pattern);
  const flagsOf = flags ? compiler.string(flags) : () => '';
  const { run } = compiler.scope;
  let compiled: { source: string; flags: string; matches: (text: string) => boolean } | undefined;
  return (focus) => {
    const [text, source, flags] = [textOf(focus), patternOf(focus), flagsOf(focus)];
    if (compiled?.source !== source || compiled.flags !== flags) {
      compiled = { source, flags, matches: boundedMatcher(compilePattern(source, flags), run) };
    }
    return compiled.matches(text);
  };
}
