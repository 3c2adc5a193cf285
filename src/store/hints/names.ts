/** Finds names that are misspelled, in the wrong namespace, or present only deeper in the documents. */

import { nearest } from '../../support/spelling.js';
import type { Tag, TagKind } from '../../tapes/tags.js';
import { isChildOrAttribute } from '../../xpath/analysis.js';
import type { NameTest, Step } from '../../xpath/ast.js';
import { rootPrefixes, tagSpeller } from '../prefixes.js';
import type { Sampler } from './sampler.js';
import {
  type Correction,
  type Edit,
  extendRoute,
  type Site,
  startOf,
  type WrittenQuery,
} from './written-query.js';

/** A path that selects nothing can explain an empty result, or under `not()` a result that is too large. */
function suspectSites(query: WrittenQuery, { isEmpty }: Sampler): Site[] {
  return query.sites.filter(({ isNegated }) => isEmpty || isNegated);
}

export function correctNames(query: WrittenQuery, { isEmpty }: Sampler): Correction[] {
  if (!isEmpty) return [];
  return query.sites
    .flatMap(({ expr }) => (expr.kind === 'path' ? expr.steps : []))
    .flatMap((step) => correct(query, step) ?? [])
    .sort((a, b) => a.start - b.start)
    .map((edit) => ({ reason: edit.reason, edits: [edit] }));
}

/** Turns a child step that never matches into a descendant step that does. */
export function correctDepths(query: WrittenQuery, sampler: Sampler): Correction[] {
  const corrections: Correction[] = [];
  for (const { expr, context } of suspectSites(query, sampler)) {
    if (expr.kind !== 'path') continue;
    let route = startOf(expr.from, context);
    for (const step of expr.steps) {
      const { test } = step;
      const isAnyDepth = route.at(-1)?.axis === 'descendant-or-self';
      const deeper = extendRoute(route, { ...step, deep: true });
      route = extendRoute(route, step);
      if (test.kind !== 'name' || !isChildOrAttribute(step) || isAnyDepth) continue;
      if (sampler.exists(route) !== false) continue;
      if (!sampler.exists(deeper)) break;
      route = deeper;
      const before = query.text.slice(0, test.start).replace(/(@|(child|attribute)\s*::)\s*$/, '');
      const slash = /\/\s*$/.exec(before);
      const start = slash?.index ?? before.length;
      corrections.push({
        reason: `${query.text.slice(before.length, test.end)} is not at that level, but deeper`,
        edits: [{ start, end: start, text: slash ? '/' : './/' }],
      });
    }
  }
  return corrections;
}

function correct(query: WrittenQuery, { axis, test }: Step): (Edit & { reason: string }) | undefined {
  if (test.kind !== 'name' || test.local === undefined || axis === 'namespace') return undefined;
  const { catalog, options } = query;
  const kind: TagKind = axis === 'attribute' ? 'attribute' : 'element';
  const named = (local: string): Tag[] => catalog.parts.flatMap(({ tree }) => tree.part.tags.named(local));
  const uri = options.ignoreNamespaces ? undefined : test.uri;
  const fits = (tag: Tag): boolean => tag.kind === kind && (uri === undefined || tag.uri === uri);
  const namesakes = named(test.local);
  if (namesakes.some(fits)) return undefined;

  const written = query.text.slice(test.start, test.end);
  const speller = tagSpeller(
    new Map([...rootPrefixes(catalog), ...Object.entries(options.namespaces ?? {})]),
  );
  const spell = (tag: Tag): string =>
    uri === undefined ? written.replace(/[^:]*$/, tag.local) : speller(tag);
  const { start, end } = test;
  // Someone who writes `title` for a feed means the default namespace's, and not `media:title`.
  const ofKind = namesakes.filter((tag) => tag.kind === kind);
  const elsewhere = ofKind.find((tag) => speller(tag).startsWith('_:')) ?? ofKind[0];
  if (elsewhere) {
    const where = elsewhere.uri === '' ? 'in no namespace' : `in the namespace ${elsewhere.uri}`;
    return { start, end, text: spell(elsewhere), reason: `the ${kind} ${test.local} is ${where}` };
  }
  const [otherKind] = namesakes;
  const mark = otherKind && abbreviatedAxis(query.text, test, axis);
  if (mark !== undefined) {
    const text = (mark === '' ? '@' : '') + spell(otherKind);
    return {
      start: start - mark.length,
      end,
      text,
      reason: `${test.local} is an ${otherKind.kind}, not an ${kind}`,
    };
  }
  const meant = nearest(test.local, localNames(query, kind));
  if (meant === undefined) return undefined;
  const candidates = named(meant).filter((tag) => tag.kind === kind);
  return {
    start,
    end,
    text: spell(candidates.find(fits) ?? candidates[0]),
    reason: `no ${kind} is named ${written}`,
  };
}

/** Returns '@' or '' if the step's axis is abbreviated, and `undefined` if it is written out. */
function abbreviatedAxis(text: string, { start }: NameTest, axis: Step['axis']): string | undefined {
  if (axis === 'attribute') return text[start - 1] === '@' ? '@' : undefined;
  return axis === 'child' && !text.slice(0, start).trimEnd().endsWith('::') ? '' : undefined;
}

function* localNames({ catalog }: WrittenQuery, kind: TagKind): Iterable<string> {
  for (const { tree } of catalog.parts)
    for (const tag of tree.part.tags) if (tag.kind === kind) yield tag.local;
}
