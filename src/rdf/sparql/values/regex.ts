import { boundedMatcher, type Clock } from '../../../support/bounded-match.js';
import { compileRegex } from '../../../xsd/regex.js';
import { booleanValue, stringValue, type Value } from './value.js';

type Matcher = (text: string) => boolean;
type Regex = (text: Value, pattern: Value, flags?: Value) => Value | undefined;

const NO_FLAGS: Value = stringValue('');
const MOST_KEPT_PATTERNS = 256;

/** `regex()` for one place in a query. Patterns that come from the data are kept for reuse, up to a limit. */
export function prepareRegex(clock: Clock): Regex {
  const matchers = new Map<string, Matcher | undefined>();
  let keptFlags = '';

  function matcherFor(pattern: string, flags: string): Matcher | undefined {
    if (flags !== keptFlags || matchers.size > MOST_KEPT_PATTERNS) matchers.clear();
    keptFlags = flags;
    if (!matchers.has(pattern)) {
      const regex = compileRegex(pattern, flags);
      matchers.set(pattern, regex && boundedMatcher(regex, clock));
    }
    return matchers.get(pattern);
  }

  return (text, pattern, flags = NO_FLAGS) => {
    if (text.kind !== 'string' && text.kind !== 'tagged') return undefined;
    if (pattern.kind !== 'string' || flags.kind !== 'string') return undefined;
    return booleanValue(matcherFor(pattern.data, flags.data)?.(text.data));
  };
}
