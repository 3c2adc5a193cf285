import { expect, it } from 'vitest';
import { spellTermBriefly } from '../../../../src/rdf/results/spell-term.js';
import type { Expression } from '../../../../src/rdf/sparql/algebra.js';
import { compileValue } from '../../../../src/rdf/sparql/values/compile.js';
import { factory, type Term, XSD_NS } from '../../../../src/rdf/terms.js';

export const NO_LIMIT = { remainingMs: Number.POSITIVE_INFINITY, timedOut: () => new Error('timed out') };

/** `<iri>`, `_:label`, `text@language`, `text^xsdType`, a bare number or boolean, or else a string. */
export function term(written: string): Term {
  if (/^<.*>$/.test(written)) return factory.namedNode(written.slice(1, -1));
  if (written.startsWith('_:')) return factory.blankNode(written.slice(2));
  const [, text, mark, tag] = /^(.*)([@^])([a-zA-Z-]{2,})$/s.exec(written) ?? [];
  if (mark) return mark === '@' ? factory.literal(text, tag) : typed(text, tag);
  if (/^(true|false)$/.test(written)) return typed(written, 'boolean');
  if (/^[+-]?\d+$/.test(written)) return typed(written, 'integer');
  if (/^[+-]?\d*\.\d+$/.test(written)) return typed(written, 'decimal');
  return /^[+-]?[\d.]+e-?\d+$/.test(written) ? typed(written, 'double') : factory.literal(written);
}

export function typed(text: string, type: string) {
  return factory.literal(text, factory.namedNode(XSD_NS + type));
}

/** A term, `undefined` for an unbound variable, or a call. */
export type Tree = string | undefined | readonly [name: string, ...args: Tree[]];

export function solutionOf(terms: readonly (Term | undefined)[]) {
  const identity = {};
  return {
    identity: () => identity,
    isBound: (slot: number) => terms[slot] !== undefined,
    term: (slot: number) => terms[slot],
  };
}

/** Each term is a variable's binding, unless `isConstant` says otherwise. */
export function evaluate(tree: Tree, isConstant = () => false) {
  const bindings: (Term | undefined)[] = [];
  function build(node: Tree): Expression {
    if (typeof node === 'object') {
      const [name, ...args] = node;
      return { kind: 'call', name: name.replace('xsd:', XSD_NS), args: args.map(build) };
    }
    if (node !== undefined && isConstant()) return { kind: 'term', term: term(node) };
    return { kind: 'variable', slot: bindings.push(node === undefined ? node : term(node)) - 1 };
  }
  return compileValue(build(tree), NO_LIMIT)(solutionOf(bindings));
}

export function show(result: Term | undefined) {
  return result ? spellTermBriefly(result).replace(/\^<.*XMLSchema#(\w+)>$/, '$1') : 'error';
}

/** One call to a line, with its result. `?` is an unbound variable. */
export function examples(lines: string) {
  it.each(lines.trim().split(/\s*\n\s*/))('%s', (line) => {
    const [call, expected] = line.split(' => ');
    const [name, ...args] = call.split(' ');
    const tree = [name, ...args.map((arg) => (arg === '?' ? undefined : arg))] as const;
    expect(show(evaluate(tree))).toBe(expected);
    expect(show(evaluate(tree, () => true))).toBe(expected);
  });
}
