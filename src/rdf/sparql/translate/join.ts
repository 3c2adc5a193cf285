/**
 * Joins patterns so that triples are planned together, and cross products come after the patterns that
 * restrict them.
 */

import type { Node, Pattern, Triple } from '../algebra.js';
import { certainSlots, slotsSeenBy } from '../rewrite.js';

type Triples = Extract<Pattern, { kind: 'triples' }>;

function triplesOf(triples: readonly Triple[]): Triples {
  return { kind: 'triples', triples, conditions: [] };
}

export const EMPTY_PATTERN: Pattern = triplesOf([]);

function isEmpty(pattern: Pattern): boolean {
  return pattern.kind === 'triples' && pattern.triples.length === 0 && pattern.conditions.length === 0;
}

export function join(left: Pattern, right: Pattern): Pattern {
  if (isEmpty(left) || (left.kind === 'graphs' && impliesGraph(right, left.graph))) return right;
  if (isEmpty(right)) return left;
  if (right.kind !== 'triples')
    return left.kind === 'triples' ? joinedInto(left, right) : { kind: 'join', left, right };
  if (left.kind === 'triples')
    return {
      ...triplesOf([...left.triples, ...right.triples]),
      conditions: [...left.conditions, ...right.conditions],
    };
  if (left.kind === 'join' && left.right.kind === 'triples') return join(left.left, join(left.right, right));
  if (left.kind === 'optional') {
    // Triples can go before an OPTIONAL that shares with them only variables that are bound before it.
    const seen = slotsSeenBy(left);
    const certain = certainSlots(left.left);
    if (certainSlots(right).every((slot) => certain.includes(slot) || !seen.includes(slot)))
      return { ...left, left: join(left.left, right) };
  }
  return { kind: 'join', left, right };
}

/** Whether every solution of the pattern implies that the graph exists. */
function impliesGraph(pattern: Pattern, graph: Node): boolean {
  switch (pattern.kind) {
    case 'triples':
      return pattern.triples.some(({ scope }) => scope.graph === graph);
    case 'path':
      return pattern.scope.graph === graph;
    case 'graphs':
      return pattern.graph === graph;
    case 'join':
    case 'optional':
      return impliesGraph(pattern.left, graph);
    case 'union':
      return pattern.operands.every((operand) => impliesGraph(operand, graph));
    default:
      return impliesGraph(pattern.operand, graph);
  }
}

/**
 * Joins triples with `link`. If only `link` connects them, one connected set goes before it and the rest
 * after, which avoids a cross product.
 */
function joinedInto(left: Triples, link: Pattern): Pattern {
  const slotsOf = (triple: Triple): number[] => certainSlots(triplesOf([triple]));
  const linked = certainSlots(link);
  const first = new Set(
    left.triples.filter((triple) => slotsOf(triple).some((slot) => linked.includes(slot))).slice(0, 1),
  );
  for (const member of first) {
    const slots = slotsOf(member);
    for (const triple of left.triples)
      if (slotsOf(triple).some((slot) => slots.includes(slot))) first.add(triple);
  }
  const rest = left.triples.filter((triple) => !first.has(triple));
  if (first.size === 0 || rest.length === 0 || left.conditions.length > 0)
    return { kind: 'join', left, right: link };
  return {
    kind: 'join',
    left: { kind: 'join', left: triplesOf([...first]), right: link },
    right: triplesOf(rest),
  };
}
