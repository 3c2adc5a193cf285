import { boundedMatcher } from '../../support/bounded-match.js';
import type { Expr } from '../../xpath/ast.js';
import { compilePattern } from '../../xpath/pattern.js';
import type { Compiler, Prepared } from './scope.js';

export function prepareMatches(
  [input, pattern, flags]: readonly Expr[],
  compiler: Compiler,
): Prepared<boolean> {
  const textOf = compiler.string(input);
  const documentSourceOf = compiler.string(pattern);
  const flagsOf = flags ? compiler.string(flags) : () => '';
  const { run } = compiler.scope;
  let compiled: { source: string; flags: string; matches: (text: string) => boolean } | undefined;
  return (focus) => {
    const [text, source, flags] = [textOf(focus), documentSourceOf(focus), flagsOf(focus)];
    if (compiled?.source !== source || compiled.flags !== flags) {
      compiled = { source, flags, matches: boundedMatcher(compilePattern(source, flags), run) };
    }
    return compiled.matches(text);
  };
}
