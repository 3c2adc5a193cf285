import { boundedMatcher, type Clock } from '../../../support/bounded-match.js';
import { InvalidRegex, translateRegex } from '../../../xsd/regex.js';
import { booleanValue, stringValue, type Value } from './value.js';

type Matcher = (text: string) => boolean;
type Regex = (text: Value, pattern: Value, flags?: Value) => Value | undefined;

const NO_FLAGS: Value = stringValue('');
const MOST_KEPT_PATTERNS = 256;

/** Makes the function for one `regex()` call in a query. It caches a limited number of compiled patterns. */
export function prepareRegex(clock: Clock): Regex {
  const matchers = new Map<string, Matcher | undefined>();
  let keptFlags = '';

  function matcherFor(pattern: string, flags: string): Matcher | undefined {
    if (flags !== keptFlags || matchers.size > MOST_KEPT_PATTERNS) matchers.clear();
    keptFlags = flags;
    if (!matchers.has(pattern)) {
      const translated = translateRegex(pattern, flags, { allowsExtensions: true });
      const isValid = !(translated instanceof InvalidRegex);
      matchers.set(pattern, isValid ? boundedMatcher(translated.regex, clock) : undefined);
    }
    return matchers.get(pattern);
  }

  return (text, pattern, flags = NO_FLAGS) => {
    if (text.kind !== 'string' && text.kind !== 'tagged') return undefined;
    if (pattern.kind !== 'string' || flags.kind !== 'string') return undefined;
    return booleanValue(matcherFor(pattern.data, flags.data)?.(text.data));
  };
}
