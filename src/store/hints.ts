/** Why a query may have found nothing: a name in it that the store does not have, but nearly. */

import { nearest } from '../spelling.js';
import type { Tag, TagKind } from '../tapes/tags.js';
import { anywhere } from '../xpath/analysis.js';
import type { NameTest, Step } from '../xpath/ast.js';
import type { CompiledQuery } from './compiled-query.js';
import { rootPrefixes, tagSpeller } from './prefixes.js';

interface Correction {
  start: number;
  end: number;
  text: string;
  reason: string;
}

export function hintFor(query: CompiledQuery): string | undefined {
  const corrections: Correction[] = [];
  anywhere(query.expr, (expr) => {
    for (const step of expr.kind === 'path' ? expr.steps : []) {
      const correction = correct(query, step);
      if (correction) corrections.push(correction);
    }
    return false;
  });
  if (corrections.length === 0) return undefined;
  corrections.sort((a, b) => a.start - b.start);
  const corrected = corrections.reduceRight(
    (text, { start, end, text: replacement }) => text.slice(0, start) + replacement + text.slice(end),
    query.text,
  );
  return `${corrections[0].reason}. Try:\n  ${corrected}`;
}

function correct(query: CompiledQuery, { axis, test }: Step): Correction | undefined {
  if (test.kind !== 'name' || test.local === undefined || axis === 'namespace') return undefined;
  const { catalog, options } = query;
  const kind: TagKind = axis === 'attribute' ? 'attribute' : 'element';
  const named = (local: string): Tag[] => catalog.parts.flatMap(({ tree }) => tree.part.tags.named(local));
  const fits = (tag: Tag): boolean => tag.kind === kind && (test.uri === undefined || tag.uri === test.uri);
  const namesakes = named(test.local);
  if (namesakes.some(fits)) return undefined;

  const written = query.text.slice(test.start, test.end);
  const speller = tagSpeller(
    new Map([...rootPrefixes(catalog), ...Object.entries(options.namespaces ?? {})]),
  );
  const spell = (tag: Tag): string =>
    test.uri === undefined ? written.replace(/[^:]*$/, tag.local) : speller(tag);
  const { start, end } = test;
  const elsewhere = namesakes.find((tag) => tag.kind === kind);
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

/** `@` or nothing, if the step's axis was written so. */
function abbreviatedAxis(text: string, { start }: NameTest, axis: Step['axis']): string | undefined {
  if (axis === 'attribute') return text[start - 1] === '@' ? '@' : undefined;
  return axis === 'child' && !text.slice(0, start).trimEnd().endsWith('::') ? '' : undefined;
}

function* localNames({ catalog }: CompiledQuery, kind: TagKind): Iterable<string> {
  for (const { tree } of catalog.parts)
    for (const tag of tree.part.tags) if (tag.kind === kind) yield tag.local;
}
