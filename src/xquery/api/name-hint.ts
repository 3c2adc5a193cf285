/** Finds the names in a query that match nothing in the store, because of their namespace or their spelling. */

import type { Tree } from '../../query/nodes/tree.js';
import { nearest } from '../../support/spelling.js';
import type { Tag } from '../../tapes/tags.js';
import { QName } from '../model/names.js';
import type { NodeTest } from '../model/sequence-type.js';
import { childrenOf } from '../plan/traverse.js';
import type { Expr, Module } from '../syntax/ast.js';

/** These functions make elements whose names the query does not show. */
const MAKES_NODES = /^(parse-xml|parse-xml-fragment|json-to-xml|analyze-string)$/;

function allExprs({ body, functions, variables }: Module): Expr[] {
  const found = [
    ...variables.flatMap(({ value }) => value ?? []),
    ...functions.map(({ body }) => body),
    body,
  ];
  for (const expr of found) for (const child of childrenOf(expr)) found.push(child);
  return found.sort((a, b) => a.at.start - b.at.start);
}

export function nameHint(module: Module, trees: readonly Tree[], isEmpty: boolean): string | undefined {
  const exprs = allExprs(module);
  const built = new Set<string>();
  for (const expr of exprs) {
    if (expr.kind === 'call' && MAKES_NODES.test(expr.name.local)) return undefined;
    if (expr.kind !== 'element' && expr.kind !== 'attribute') continue;
    if (!(expr.name instanceof QName)) return undefined;
    built.add(expr.name.local);
  }
  for (const expr of exprs) {
    if (expr.kind !== 'step') continue;
    // A step may be meant for a node that the query builds, unless the result shows that something is wrong.
    if (!isEmpty && built.has(expr.test.local ?? '')) continue;
    const hint = hintFor(expr.test, trees, isEmpty && !built.has(expr.test.local ?? ''));
    if (hint) return hint;
  }
  return undefined;
}

function hintFor(
  { nodeKind: kind, uri, local }: NodeTest,
  trees: readonly Tree[],
  checksSpelling: boolean,
): string | undefined {
  if (local === undefined || (kind !== 'element' && kind !== 'attribute')) return undefined;
  const namesakes = trees.flatMap(({ part }) => part.tags.named(local));
  if (namesakes.some((tag) => tag.kind === kind && (uri === undefined || tag.uri === uri))) return undefined;
  const elsewhere = namesakes.find((tag) => tag.kind === kind);
  if (elsewhere) return namespaceHint(elsewhere, uri);
  if (!checksSpelling) return undefined;
  if (namesakes.length > 0)
    return `${local} is an ${namesakes[0].kind}, not an ${kind}. Write ${kind === 'element' ? '@' : ''}${local}.`;
  const meant = nearest(local, localNames(trees, kind));
  return `no ${kind} is named ${local}${meant === undefined ? '' : `. Did you mean ${meant}?`}`;
}

function namespaceHint({ kind, uri, local }: Tag, wantedUri: string | undefined): string {
  const where = uri === '' ? 'in no namespace' : `in the namespace ${uri}`;
  const advice = `the ${kind} ${local} is ${where}. Write ${kind === 'attribute' ? '@' : ''}*:${local}`;
  if (kind === 'attribute' || wantedUri !== '') return `${advice}.`;
  const literal = uri.replaceAll('&', '&amp;').replaceAll('"', '""');
  return `${advice}, or start the query with:\n  declare default element namespace "${literal}";`;
}

function* localNames(trees: readonly Tree[], kind: Tag['kind']): Iterable<string> {
  for (const { part } of trees) for (const tag of part.tags) if (tag.kind === kind) yield tag.local;
}
