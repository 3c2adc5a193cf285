/** Takes a join apart into operands and conditions, and finds the conditions that can guide its lookups. */

import { type Term, termKey, XSD_STRING } from '../../terms.js';
import { type Expression, isDeterministic, type Pattern, type Triple } from '../algebra.js';
import { certainSlots, connectedSets, slotsAmong, slotsIn, without } from '../variables.js';

export interface Conjunction {
  /** Each set of connected triples is one operand. */
  readonly operands: readonly Pattern[];
  readonly conditions: readonly Expression[];
  /** The pairs `[from, to]` that a condition requires to be the same term. An operand always binds `to`. */
  readonly sameTerms: readonly (readonly [number, number])[];
}

export function conjunctionOf(pattern: Pattern, given: readonly Expression[]): Conjunction {
  const triples: Triple[] = [];
  const others: Pattern[] = [];
  const found: Expression[] = [];
  const visit = (part: Pattern): void => {
    if (part.kind === 'triples') {
      triples.push(...part.triples);
    } else if (part.kind === 'join') {
      visit(part.left);
      visit(part.right);
    } else if (part.kind === 'filter' && isMovable(part.condition, part.operand)) {
      visit(part.operand);
      found.push(part.condition);
    } else {
      others.push(part);
    }
  };
  visit(pattern);
  // A triple that matches in a graph shows that the graph exists.
  const isImplied = (part: Pattern): boolean =>
    part.kind === 'graphs' && triples.some(({ scope }) => scope.graph === part.graph);
  // Triples that share only their graph are kept apart if an equality may be the better way to join them.
  const hasEquality = [...found, ...given].some((condition) => equatedSides(condition).length > 0);
  const operands = [...connectedSets(triples, !hasEquality), ...others.filter((part) => !isImplied(part))];
  const certain = certainSlots(pattern);
  const resources = slotsAmong(triples.flatMap(({ nodes, scope }) => [nodes[0], nodes[1], scope.graph]));
  const conditions: Expression[] = [];
  for (const condition of [...found, ...given]) {
    const choice = choiceOf(condition);
    if (choice && certain.includes(choice.slot)) {
      const rows = [...new Map(choice.terms.map((term) => [termKey(term), [term]])).values()];
      operands.push({ kind: 'values', slots: [choice.slot], rows });
    } else {
      conditions.push(comparingTerms(condition, resources));
    }
  }
  const sameTerms = conditions
    .filter(isSameTerm)
    .flatMap(equatedSides)
    .flatMap(([a, b]) => (a.kind === 'variable' && b.kind === 'variable' ? [[a.slot, b.slot] as const] : []));
  return { operands, conditions, sameTerms: sameTerms.filter(([, to]) => certain.includes(to)) };
}

function isMovable(condition: Expression, operand: Pattern): boolean {
  return without(slotsIn(condition), certainSlots(operand)).length === 0 && isDeterministic(condition);
}

/** Returns the two sides of `=` or sameTerm in both orders, or nothing for any other condition. */
export function equatedSides(condition: Expression): [Expression, Expression][] {
  if (condition.kind !== 'call' || (condition.name !== '=' && condition.name !== 'sameterm')) return [];
  const [a, b] = condition.args;
  return isDeterministic(condition)
    ? [
        [a, b],
        [b, a],
      ]
    : [];
}

function isSameTerm(condition: Expression): boolean {
  return condition.kind === 'call' && condition.name === 'sameterm';
}

/**
 * Turns `=` and `!=` into sameTerm, which compares ids, if one side cannot be a literal. `resources` has the
 * variables of which that is known.
 */
function comparingTerms(condition: Expression, resources: readonly number[]): Expression {
  if (condition.kind !== 'call' || (condition.name !== '=' && condition.name !== '!=')) return condition;
  const isResource = (side: Expression): boolean =>
    side.kind === 'variable'
      ? resources.includes(side.slot)
      : side.kind === 'term' && side.term.termType !== 'Literal';
  if (!condition.args.some(isResource)) return condition;
  const same = { ...condition, name: 'sameterm' };
  return condition.name === '=' ? same : { kind: 'call', name: '!', args: [same] };
}

/**
 * Recognises a condition that holds exactly when a variable is one of some terms, and so is the same as VALUES.
 * `?x = 1` is not one, because `01` and `1.0` pass it too.
 */
function choiceOf(condition: Expression): { slot: number; terms: Term[] } | undefined {
  if (condition.kind !== 'call') return undefined;
  if (condition.name === '||') {
    const choices = condition.args.map(choiceOf);
    const slot = choices[0]?.slot;
    if (slot === undefined || choices.some((choice) => choice?.slot !== slot)) return undefined;
    return { slot, terms: choices.flatMap((choice) => choice?.terms ?? []) };
  }
  for (const [first, ...rest] of condition.name === 'in' ? [condition.args] : equatedSides(condition)) {
    const terms = rest.flatMap((arg) => (arg.kind === 'term' ? [arg.term] : []));
    if (
      first.kind === 'variable' &&
      terms.length === rest.length &&
      (isSameTerm(condition) || terms.every(equalsOnlyItself))
    )
      return { slot: first.slot, terms };
  }
  return undefined;
}

function equalsOnlyItself(term: Term): boolean {
  return term.termType !== 'Literal' || term.language !== '' || term.datatype.value === XSD_STRING;
}
