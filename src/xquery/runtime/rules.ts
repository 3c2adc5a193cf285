import { CODEPOINT, findCollation } from '../atomic/collations.js';
import type { ComparisonRules } from '../atomic/compare.js';
import { failure } from '../model/errors.js';
import { CODEPOINT_COLLATION } from '../model/static-context.js';
import type { Execution } from './context.js';

/** The rules that were asked for last, which a loop asks for again and again. */
let last: ComparisonRules = { collation: CODEPOINT, zoneMinutes: 0 };
let lastUri: string = CODEPOINT_COLLATION;
let lastBaseUri: string | undefined;

/** Gives the rules for comparing values under a collation, or else under the query's default one. */
export function rulesOf(execution: Execution, collationUri?: string): ComparisonRules {
  const { statics, zoneMinutes } = execution;
  const uri = collationUri ?? statics.defaultCollation;
  if (uri === lastUri && zoneMinutes === last.zoneMinutes && statics.baseUri === lastBaseUri) return last;
  const collation = findCollation(uri, statics.baseUri);
  if (!collation)
    throw failure(
      'FOCH0002',
      `there is no collation ${JSON.stringify(uri)}`,
      'For the order of a language, use a URI such as http://www.w3.org/2013/collation/UCA?lang=de.',
    );
  last = { collation, zoneMinutes };
  lastUri = uri;
  lastBaseUri = statics.baseUri;
  return last;
}
