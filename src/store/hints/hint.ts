/** Says why a query's result may not be what its author meant, and gives the query corrected. */

import { XmlTapeError } from '../../support/errors.js';
import { parseXPath } from '../../xpath/parser.js';
import { CMD_QUOTES } from '../../xpath/syntax-errors.js';
import type { Catalog } from '../catalog.js';
import { CompiledQuery } from '../compiled-query.js';
import type { HintContext, QueryOptions } from '../types.js';
import { correctDepths, correctNames } from './names.js';
import { correctNumbers } from './numbers.js';
import { Sampler } from './sampler.js';
import { correctUnicodeForms } from './unicode-forms.js';
import { type Correction, routeOf, WrittenQuery } from './written-query.js';

/** Each check sees the query as the checks before it have corrected it. */
const CHECKS: readonly ((query: WrittenQuery, sampler: Sampler) => Correction[])[] = [
  correctQuotes,
  correctNames,
  correctDepths,
  // The predicates of a path can be checked only once the path itself is right.
  correctDepths,
  correctNumbers,
  correctUnicodeForms,
];

export function hintFor(
  catalog: Catalog,
  xpath: string,
  options: QueryOptions,
  { isEmpty = true, records }: HintContext,
): string | undefined {
  // Compiling rejects a bad query or bad options with the usual errors.
  new CompiledQuery(
    catalog,
    xpath,
    { ...options, strategy: 'auto', cache: false },
    records === undefined ? undefined : 'record',
  );
  const context = records === undefined ? [] : routeOf(new WrittenQuery(catalog, records, options).expr, []);
  const sampler = new Sampler(catalog, options.ignoreNamespaces, isEmpty);
  let query = new WrittenQuery(catalog, xpath, options, context);
  const reasons: string[] = [];
  for (const check of CHECKS) {
    const corrections = check(query, sampler);
    if (corrections.length === 0) continue;
    reasons.push(corrections[0].reason);
    const text = query.corrected(corrections);
    // A correction can take a query past the limits on length and depth.
    query = unlessRefused(() => new WrittenQuery(catalog, text, options, context)) ?? query;
  }
  if (reasons.length === 0) return undefined;
  const reason = reasons.join('; and ');
  return query.text === xpath ? reason : `${reason}. Try:\n  ${query.text}`;
}

/** Finds a whole query inside single quotes. A string such as `'n/a'` is left alone, as a constant field. */
function correctQuotes({ expr, text }: WrittenQuery): Correction[] {
  if (expr.kind !== 'literal' || !text.startsWith("'")) return [];
  const inner = String(expr.value);
  const isQuery =
    /^\.{0,2}\/.|^@|\w\[|\(.*[/@]|\(\)/.test(inner) && unlessRefused(() => parseXPath(inner, () => ''));
  const reason = `the query is only a string, because ${CMD_QUOTES}`;
  return isQuery ? [{ reason, edits: [{ start: 0, end: text.length, text: inner }] }] : [];
}

function unlessRefused<Result>(parse: () => Result): Result | undefined {
  try {
    return parse();
  } catch (error) {
    if (error instanceof XmlTapeError) return undefined;
    throw error;
  }
}
