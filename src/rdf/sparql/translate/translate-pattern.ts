/** Translates a group pattern from the syntax tree to the algebra, as in section 12.2 of SPARQL 1.0. */

import { CONSTRAINTS, timeTestOf } from '../../match/pattern.js';
import { isTimeTerm } from '../../statement.js';
import { XSD_NS } from '../../terms.js';
import { parsePeriod, TIME_IRI } from '../../valid-time.js';
import type { Expression, Node, Pattern, Scope } from '../algebra.js';
import { FUNCTIONS } from '../values/compile.js';
import type { Names, PatternSyntax, TermSyntax, TriplesSyntax } from './names.js';
import { invalid, unsupported } from './parse.js';

/** Returns the triples of a basic graph pattern or a template, with lists and nested blank nodes expanded. */
export function flatten(items: TriplesSyntax, nodeOf: (term: TermSyntax) => Node): [Node, Node, Node][] {
  const triples: [Node, Node, Node][] = [];
  const seen = new Set<object>();
  const visit = (syntax: TriplesSyntax[number] | TermSyntax): Node | undefined => {
    if (syntax.type === 'term') return nodeOf(syntax);
    if (syntax.type === 'tripleCollection') {
      // Triples with the same subject share one syntax object, which must be expanded only once.
      if (!seen.has(syntax)) for (const triple of syntax.triples) visit(triple);
      seen.add(syntax);
      return nodeOf(syntax.identifier);
    }
    if (syntax.predicate.type === 'path') throw unsupported('a property path');
    triples.push([visit(syntax.subject) as Node, nodeOf(syntax.predicate), visit(syntax.object) as Node]);
    return undefined;
  };
  for (const syntax of items) visit(syntax);
  return triples;
}

export function translateGroup(elements: readonly PatternSyntax[], scope: Scope, names: Names): Pattern {
  const { pattern, conditions } = translateElements(elements, scope, names);
  return conditions.reduce<Pattern>(
    (operand, condition) => ({ kind: 'filter', operand, condition }),
    pattern,
  );
}

function translateElements(
  elements: readonly PatternSyntax[],
  scope: Scope,
  names: Names,
): { pattern: Pattern; conditions: Expression[] } {
  let pattern: Pattern = { kind: 'triples', triples: [] };
  const conditions: Expression[] = [];
  for (const element of elements) {
    if (element.subType === 'filter') {
      conditions.push(translateExpression(element.expression, names));
    } else if (element.subType === 'optional') {
      const inner = translateElements(element.patterns, scope, names);
      pattern = { kind: 'optional', left: pattern, right: inner.pattern, conditions: inner.conditions };
    } else {
      pattern = { kind: 'join', left: pattern, right: translateOperand(element, scope, names) };
    }
  }
  return { pattern, conditions };
}

function translateOperand(element: PatternSyntax, scope: Scope, names: Names): Pattern {
  switch (element.subType) {
    case 'bgp': {
      const triples = flatten(element.triples, (term) => names.patternNode(term)).map((nodes) => ({
        nodes,
        scope,
      }));
      return { kind: 'triples', triples };
    }
    case 'group':
      return translateGroup(element.patterns, scope, names);
    case 'union':
      return {
        kind: 'union',
        operands: element.patterns.map(({ patterns }) => translateGroup(patterns, scope, names)),
      };
    case 'graph':
      return translateGraph(names.patternNode(element.name), element.patterns, scope, names);
    default:
      throw unsupported(element.subType === 'select' ? 'a subquery' : element.subType.toUpperCase());
  }
}

function translateGraph(
  graph: Node,
  elements: readonly PatternSyntax[],
  outer: Scope,
  names: Names,
): Pattern {
  if (typeof graph !== 'number' && isTimeTerm(graph))
    return translateGroup(elements, timeScope(graph.value.slice(TIME_IRI.length), outer, names), names);
  return { kind: 'graph', name: graph, operand: translateGroup(elements, { ...outer, graph }, names) };
}

/**
 * Parses the text after `urn:valid:`. It is `?name`, a constraint such as `at:2011`, or a statement's exact
 * time.
 */
function timeScope(text: string, { test, timeSlot }: Scope, names: Names): Scope {
  if (text.startsWith('?')) {
    if (!/^\?[\p{L}\p{N}_]+$/u.test(text)) throw invalid(`<${TIME_IRI}${text}> does not name a variable`);
    return { test, timeSlot: names.variable(text.slice(1)) };
  }
  const constraint = CONSTRAINTS.find((name) => text.startsWith(`${name}:`));
  try {
    if (constraint) return { timeSlot, test: timeTestOf(constraint, text.slice(constraint.length + 1)) };
    return { timeSlot, test: { kind: 'equal', period: parsePeriod(text) } };
  } catch (error) {
    throw invalid(`in <${TIME_IRI}${text}>, ${(error as Error).message}`);
  }
}

type ExpressionSyntax = Extract<PatternSyntax, { subType: 'filter' }>['expression'];

const SPELLINGS: Readonly<Record<string, string>> = { notin: 'NOT IN', notexists: 'NOT EXISTS' };

export function translateExpression(syntax: ExpressionSyntax, names: Names): Expression {
  if (syntax.type === 'term') {
    const node = names.node(syntax);
    return typeof node === 'number' ? { kind: 'variable', slot: node } : { kind: 'term', term: node };
  }
  if (syntax.subType === 'aggregate') throw unsupported(syntax.aggregation.toUpperCase());
  const name = syntax.subType === 'functionCall' ? names.iri(syntax.function) : syntax.operator.toLowerCase();
  const arity = FUNCTIONS.get(name);
  if (syntax.subType === 'patternOperation' || (!arity && syntax.subType === 'operation'))
    throw unsupported(SPELLINGS[name] ?? name.toUpperCase());
  const args = syntax.args.map((arg) => translateExpression(arg, names));
  if (arity && (args.length < arity.least || args.length > arity.most))
    throw invalid(`${name.replace(XSD_NS, 'xsd:')}() does not take ${args.length} arguments`);
  return { kind: 'call', name, args };
}
