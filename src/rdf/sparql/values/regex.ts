/* REGEX and REPLACE, which run under the query's time limit. */

import { BoundedRegex, type Clock } from '../../../support/bounded-match.js';
import { expandReplacement, parseReplacement } from '../../../xsd/regex/replacement.js';
import { InvalidRegex, translateRegex } from '../../../xsd/regex.js';
import { isText, textLike } from './strings.js';
import { booleanValue, stringValue, type Value } from './value.js';

interface Pattern {
  readonly searcher: BoundedRegex;
  readonly groupCount: number;
  matchesEmpty?: boolean;
}

const NO_FLAGS: Value = stringValue('');
const MOST_KEPT_PATTERNS = 256;

/** Makes the function for one REGEX call in a query. */
export function prepareRegex(clock: Clock): (text: Value, source: Value, flags?: Value) => Value | undefined {
  const compile = patternCompiler();
  return (text, source, flags = NO_FLAGS) =>
    isText(text) ? booleanValue(compile(source, flags)?.searcher.test(text.data, clock)) : undefined;
}

/** Makes the function for one REPLACE call in a query. As in XPath, a pattern that matches "" is an error. */
export function prepareReplace(
  clock: Clock,
): (text: Value, source: Value, replacement: Value, flags?: Value) => Value | undefined {
  const compile = patternCompiler();
  return (text, source, replacement, flags = NO_FLAGS) => {
    const pattern = compile(source, flags);
    if (!pattern || !isText(text) || replacement.kind !== 'string' || flags.kind !== 'string')
      return undefined;
    pattern.matchesEmpty ??= pattern.searcher.test('', clock);
    const parts = parseReplacement(replacement.data, pattern.groupCount, flags.data);
    if (pattern.matchesEmpty || 'stray' in parts) return undefined;
    const replaced = pattern.searcher.search(text.data, clock, (regex, input) =>
      input.replace(regex, (...groups: string[]) => expandReplacement(parts, groups[0], groups)),
    );
    return textLike(text, replaced);
  };
}

/** Returns a function that compiles a pattern, or gives undefined for an invalid one. It caches a limited number. */
function patternCompiler(): (source: Value, flags: Value) => Pattern | undefined {
  const patterns = new Map<string, Pattern | undefined>();
  let keptFlags = '';
  return (source, flags) => {
    if (source.kind !== 'string' || flags.kind !== 'string') return undefined;
    if (flags.data !== keptFlags || patterns.size > MOST_KEPT_PATTERNS) patterns.clear();
    keptFlags = flags.data;
    if (!patterns.has(source.data)) patterns.set(source.data, compilePattern(source.data, flags.data));
    return patterns.get(source.data);
  };
}

function compilePattern(source: string, flags: string): Pattern | undefined {
  const translated = translateRegex(source, flags, { allowsExtensions: true });
  if (translated instanceof InvalidRegex) return undefined;
  const { regex, groupParents } = translated;
  return {
    searcher: new BoundedRegex(new RegExp(regex, `${regex.flags}g`)),
    groupCount: groupParents.length - 1,
  };
}
