/** Finds a string that the data holds in another Unicode form: `ü` as one character, or as `u` and an accent. */

import type { Expr } from '../../xpath/ast.js';
import { formatExpr } from '../../xpath/format.js';
import { isEquality } from '../../xpath/values.js';
import type { Sampler } from './sampler.js';
import { type Correction, type Route, routeOf, type Site, type WrittenQuery } from './written-query.js';

const SEARCH_FUNCTIONS = [
  'contains',
  'starts-with',
  'ends-with',
  'matches',
  'substring-before',
  'substring-after',
];

export function correctUnicodeForms(query: WrittenQuery, sampler: Sampler): Correction[] {
  return query.sites.flatMap((site) => {
    const { expr } = site;
    const isSearch = expr.kind === 'call' && SEARCH_FUNCTIONS.includes(expr.name);
    const isComparison = expr.kind === 'compare' && isEquality(expr.operator);
    const [first, second] = isSearch ? expr.args : isComparison ? [expr.left, expr.right] : [];
    if (!second) return [];
    return correct(query, sampler, site, first, second) ?? correct(query, sampler, site, second, first) ?? [];
  });
}

function correct(
  query: WrittenQuery,
  sampler: Sampler,
  { expr, context }: Site,
  subject: Expr,
  needle: Expr,
): Correction | undefined {
  const given = query.constant(needle);
  if (typeof given !== 'string' || query.constant(subject) !== undefined) return undefined;
  const route = documentSourceOf(subject, context);
  const isPattern = expr.kind === 'call' && expr.name === 'matches';
  const isSampled = (text: string): boolean => {
    // In a regular expression, only the first word that has two Unicode forms is searched for.
    const word = isPattern && text.match(/[\p{L}\p{M}]+/gu)?.find(hasTwoForms);
    const sought = (word || text).toLowerCase();
    return sampler.values(route).some((value) => value.toLowerCase().includes(sought));
  };
  for (const form of ['NFD', 'NFC']) {
    const other: string = given.normalize(form);
    if (other === given) continue;
    const literal = formatExpr({ kind: 'literal', value: other });
    const search = expr.kind === 'compare' ? `. = ${literal}` : `contains(., ${literal})`;
    if (!isSampled(other) && !(sampler.isEmpty && sampler.finds(route, search))) continue;

    const reason = `the text holds "${given}" in another Unicode form (${form}), which looks the same but is not equal`;
    const at = query.spanOf(needle);
    const needsBothForms = query.typeOf(expr) === 'boolean' && (!sampler.isEmpty || isSampled(given));
    if (!needsBothForms) return { reason, edits: [{ ...at, text: literal }] };
    const { start, end } = query.spanOf(expr);
    const joiner = expr.kind === 'compare' && expr.operator === '!=' ? 'and' : 'or';
    const twin = query.text.slice(start, at.start) + literal + query.text.slice(at.end, end);
    return { reason, edits: [{ start, end, text: `(${query.textOf(expr)} ${joiner} ${twin})` }] };
  }
  return undefined;
}

function hasTwoForms(text: string): boolean {
  return text.normalize('NFC') !== text.normalize('NFD');
}

/** Returns the route to the nodes that a string comes from, looking through calls such as `lower-case()`. */
function documentSourceOf(expr: Expr, context: Route): Route {
  if (expr.kind !== 'call') return routeOf(expr, context);
  return expr.args.length === 0 ? context : documentSourceOf(expr.args[0], context);
}
