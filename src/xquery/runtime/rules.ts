import { CODEPOINT, findCollation } from '../atomic/collations.js';
import type { ComparisonRules } from '../atomic/compare.js';
import { failure } from '../model/errors.js';
import { CODEPOINT_COLLATION } from '../model/static-context.js';
import type { Execution } from './context.js';

/** Nearly every call asks for these rules. */
let byCodepoint: ComparisonRules = { collation: CODEPOINT, zoneMinutes: 0 };
/** A collation's keys agree only with its own, so an execution keeps one collation for each URI. */
const RULES_BY_URI = {};

/** Gives the rules for comparing values under a collation, or else under the query's default one. */
export function rulesOf(execution: Execution, collationUri?: string): ComparisonRules {
  const { statics, zoneMinutes } = execution;
  const uri = collationUri ?? statics.defaultCollation;
  if (uri === CODEPOINT_COLLATION) {
    if (byCodepoint.zoneMinutes !== zoneMinutes) byCodepoint = { collation: CODEPOINT, zoneMinutes };
    return byCodepoint;
  }
  const known = execution.remember(RULES_BY_URI, () => new Map<string, ComparisonRules>());
  const kept = known.get(uri);
  if (kept) return kept;
  const collation = findCollation(uri, statics.baseUri);
  if (!collation)
    throw failure(
      'FOCH0002',
      `there is no collation ${JSON.stringify(uri)}`,
      'For the order of a language, use a URI such as http://www.w3.org/2013/collation/UCA?lang=de.',
    );
  const rules = { collation, zoneMinutes };
  known.set(uri, rules);
  return rules;
}
