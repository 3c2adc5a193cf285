/** Finds the variables of expressions and patterns. */

import type { Expression, Node, Pattern, Triple } from './algebra.js';

interface Variables {
  readonly certain: readonly number[];
  readonly possible: readonly number[];
  readonly mentioned: readonly number[];
}

const known: WeakMap<Pattern, Variables> = new WeakMap();

/** The variables that every solution binds. */
export function certainSlots(pattern: Pattern): readonly number[] {
  return variablesOf(pattern).certain;
}

/** The variables that some solution may bind. */
export function possibleSlots(pattern: Pattern): readonly number[] {
  return variablesOf(pattern).possible;
}

/** The variables that the pattern binds or tests, without those that are private to a subquery. */
export function mentionedSlots(pattern: Pattern): readonly number[] {
  return variablesOf(pattern).mentioned;
}

/** The variables that an expression reads. For EXISTS, these are all that its pattern mentions. */
export function slotsIn(expression: Expression): readonly number[] {
  if (expression.kind === 'call') return unionOf(expression.args.map(slotsIn));
  if (expression.kind === 'exists') return mentionedSlots(expression.pattern);
  return expression.kind === 'variable' ? [expression.slot] : [];
}

export function slotsAmong(nodes: readonly (Node | undefined)[]): number[] {
  const slots: number[] = [];
  for (const node of nodes) if (typeof node === 'number' && !slots.includes(node)) slots.push(node);
  return slots;
}

export function unionOf(lists: readonly (readonly number[])[]): number[] {
  const slots: number[] = [];
  for (const list of lists) for (const slot of list) if (!slots.includes(slot)) slots.push(slot);
  return slots;
}

export function common(slots: readonly number[], others: readonly number[]): number[] {
  return slots.filter((slot) => others.includes(slot));
}

export function without(slots: readonly number[], others: readonly number[]): number[] {
  return slots.filter((slot) => !others.includes(slot));
}

/** Splits triples into the sets that their variables connect, which may include those for a graph or a time. */
export function connectedSets(triples: readonly Triple[], includesScope = true): Pattern[] {
  const left = new Map(
    triples.map((triple) => [triple, includesScope ? slotsOfTriple(triple) : slotsAmong(triple.nodes)]),
  );
  const sets: Pattern[] = [];
  for (const [first, firstSlots] of left) {
    const members = new Set([first]);
    const reached = new Set(firstSlots);
    left.delete(first);
    for (const slot of reached) {
      for (const [triple, slots] of left) {
        if (!slots.includes(slot)) continue;
        members.add(triple);
        left.delete(triple);
        for (const other of slots) reached.add(other);
      }
    }
    sets.push({ kind: 'triples', triples: triples.filter((triple) => members.has(triple)) });
  }
  return sets;
}

function slotsOfTriple({ nodes, scope }: Triple): number[] {
  return slotsAmong([...nodes, scope.graph ?? scope.timeSlot]);
}

function variablesOf(pattern: Pattern): Variables {
  // Finding the variables of triples again costs less than an entry in a WeakMap.
  if (pattern.kind === 'triples') return findVariables(pattern);
  const variables = known.get(pattern) ?? findVariables(pattern);
  known.set(pattern, variables);
  return variables;
}

function findVariables(pattern: Pattern): Variables {
  switch (pattern.kind) {
    case 'triples':
      return always(unionOf(pattern.triples.map(slotsOfTriple)));
    case 'path':
      return always(
        slotsAmong([pattern.subject, pattern.object, pattern.scope.graph ?? pattern.scope.timeSlot]),
      );
    case 'graphs':
      return always(slotsAmong([pattern.graph]));
    case 'join':
      return combined(variablesOf(pattern.left), variablesOf(pattern.right));
    case 'optional':
      return combined(
        variablesOf(pattern.left),
        { ...variablesOf(pattern.right), certain: [] },
        tested(pattern.conditions.flatMap(slotsIn)),
      );
    case 'union':
      return {
        certain: pattern.operands.map(certainSlots).reduce(common),
        possible: unionOf(pattern.operands.map(possibleSlots)),
        mentioned: unionOf(pattern.operands.map(mentionedSlots)),
      };
    case 'filter':
      return combined(variablesOf(pattern.operand), tested(slotsIn(pattern.condition)));
    case 'graph': {
      const { certain, possible, mentioned } = variablesOf(pattern.operand);
      const outer = (slots: readonly number[]): number[] =>
        slotsAmong([...slots.filter((slot) => slot !== pattern.slot), pattern.name]);
      return { certain: outer(certain), possible: outer(possible), mentioned: outer(mentioned) };
    }
    case 'extend':
      return combined(
        variablesOf(pattern.operand),
        pattern.expression.kind === 'term' ? always([pattern.slot]) : sometimes([pattern.slot]),
        tested(slotsIn(pattern.expression)),
      );
    case 'values':
      return {
        ...always(pattern.slots),
        certain: pattern.slots.filter((_, place) => pattern.rows.every((row) => row[place])),
      };
    case 'minus':
      return combined(variablesOf(pattern.left), tested(mentionedSlots(pattern.right)));
    case 'group': {
      const { operand, keys, aggregates } = pattern;
      return combined(
        always(common(keys, certainSlots(operand))),
        sometimes([...keys, ...aggregates.map(({ slot }) => slot)]),
        tested(mentionedSlots(operand)),
        tested(aggregates.flatMap(({ operand }) => ('kind' in operand ? slotsIn(operand) : []))),
      );
    }
    case 'subquery': {
      const certain = certainSlots(pattern.pattern);
      return combined(
        always(slotsAmong([pattern.graph])),
        ...pattern.projection.map(({ from, to }) =>
          certain.includes(from) ? always([to]) : sometimes([to]),
        ),
      );
    }
  }
}

function always(slots: readonly number[]): Variables {
  return { certain: slots, possible: slots, mentioned: slots };
}

function sometimes(slots: readonly number[]): Variables {
  return { certain: [], possible: slots, mentioned: slots };
}

function tested(slots: readonly number[]): Variables {
  return { certain: [], possible: [], mentioned: slots };
}

function combined(...parts: Variables[]): Variables {
  return {
    certain: unionOf(parts.map(({ certain }) => certain)),
    possible: unionOf(parts.map(({ possible }) => possible)),
    mentioned: unionOf(parts.map(({ mentioned }) => mentioned)),
  };
}
