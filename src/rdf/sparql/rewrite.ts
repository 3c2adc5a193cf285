/** Finds the variables of a pattern, and pushes filter conditions down into it. */

import { type Expression, isDeterministic, type Node, type Pattern, slotsIn } from './algebra.js';

function slotsAmong(nodes: readonly (Node | undefined)[]): number[] {
  return nodes.filter((node) => typeof node === 'number');
}

/** The variables that every solution binds. */
export function certainSlots(pattern: Pattern): number[] {
  switch (pattern.kind) {
    case 'triples':
      return pattern.triples.flatMap(({ nodes, scope }) =>
        slotsAmong([...nodes, scope.graph ?? scope.timeSlot]),
      );
    case 'path':
      return slotsAmong([pattern.subject, pattern.object, pattern.scope.graph ?? pattern.scope.timeSlot]);
    case 'graphs':
      return slotsAmong([pattern.graph]);
    case 'join':
      return [...certainSlots(pattern.left), ...certainSlots(pattern.right)];
    case 'optional':
      return certainSlots(pattern.left);
    case 'union':
      return pattern.operands.map(certainSlots).reduce((a, b) => a.filter((slot) => b.includes(slot)));
    case 'filter':
      return certainSlots(pattern.operand);
    case 'alias':
      return [...certainSlots(pattern.operand), pattern.to];
  }
}

/** The variables that the pattern binds or tests. */
export function mentionedSlots(pattern: Pattern): number[] {
  switch (pattern.kind) {
    case 'join':
      return [pattern.left, pattern.right].flatMap(mentionedSlots);
    case 'optional':
      return [...mentionedSlots(pattern.left), ...slotsSeenBy(pattern)];
    case 'union':
      return pattern.operands.flatMap(mentionedSlots);
    case 'filter':
      return [...mentionedSlots(pattern.operand), ...slotsIn(pattern.condition)];
    case 'alias':
      return [...mentionedSlots(pattern.operand), pattern.to];
    default:
      return certainSlots(pattern);
  }
}

/** The variables that the right side of an OPTIONAL, or a condition on it, binds or tests. */
export function slotsSeenBy({ right, conditions }: Extract<Pattern, { kind: 'optional' }>): number[] {
  return [...mentionedSlots(right), ...conditions.flatMap(slotsIn)];
}

export function conjunctsOf(condition: Expression): Expression[] {
  return condition.kind === 'call' && condition.name === '&&'
    ? condition.args.flatMap(conjunctsOf)
    : [condition];
}

/**
 * Adds a condition at the deepest pattern that always binds all its variables. Nothing above that can change
 * their values.
 */
export function filtered(pattern: Pattern, condition: Expression): Pattern {
  if (!isDeterministic(condition)) return { kind: 'filter', operand: pattern, condition };
  const binds = (operand: Pattern): boolean => {
    const certain = certainSlots(operand);
    return slotsIn(condition).every((slot) => certain.includes(slot));
  };
  if (pattern.kind === 'triples' && binds(pattern))
    return { ...pattern, conditions: [...pattern.conditions, condition] };
  if ((pattern.kind === 'join' || pattern.kind === 'optional') && binds(pattern.left))
    return { ...pattern, left: filtered(pattern.left, condition) };
  if (pattern.kind === 'join' && binds(pattern.right))
    return { ...pattern, right: filtered(pattern.right, condition) };
  return { kind: 'filter', operand: pattern, condition };
}
