/**
 * Compiles a path to a finite automaton without empty moves (Glushkov's construction). Inside `*`, `+` and
 * `?` only the set of a path's ends matters, so the path is a regular expression over the edges of the graph.
 */

import type { Path } from '../../algebra.js';

/** One edge of the graph, which is followed from its subject unless `isInverse` is set. */
export interface Step {
  readonly edge: Extract<Path, { kind: 'link' | 'negated' }>;
  readonly isInverse: boolean;
}

export interface State {
  readonly isAccepting: boolean;
  readonly moves: readonly { readonly step: Step; readonly to: number }[];
}

/** The states of an automaton. It starts in the first. */
export type Automaton = readonly State[];

/** The steps with which a part of the path can begin and end, and whether it can have no step at all. */
interface Part {
  readonly first: readonly number[];
  readonly last: readonly number[];
  readonly isNullable: boolean;
}

/** With `isInverse`, the automaton follows the path from its object to its subject. */
export function automatonOf(path: Path, isInverse: boolean): Automaton {
  const steps: Step[] = [];
  const followers: Set<number>[] = [];
  const connect = (before: Part, after: Part): void => {
    for (const step of before.last) for (const next of after.first) followers[step].add(next);
  };
  const sequenceOf = (before: Part, after: Part): Part => {
    connect(before, after);
    return {
      first: before.isNullable ? [...before.first, ...after.first] : before.first,
      last: after.isNullable ? [...before.last, ...after.last] : after.last,
      isNullable: before.isNullable && after.isNullable,
    };
  };
  const partOf = (part: Path, isInverse: boolean): Part => {
    switch (part.kind) {
      case 'link':
      case 'negated': {
        followers.push(new Set());
        const only = [steps.push({ edge: part, isInverse }) - 1];
        return { first: only, last: only, isNullable: false };
      }
      case 'inverse':
        return partOf(part.operand, !isInverse);
      case 'sequence': {
        const parts = part.operands.map((operand) => partOf(operand, isInverse));
        return (isInverse ? parts.reverse() : parts).reduce(sequenceOf);
      }
      case 'alternative': {
        const parts = part.operands.map((operand) => partOf(operand, isInverse));
        return {
          first: parts.flatMap(({ first }) => first),
          last: parts.flatMap(({ last }) => last),
          isNullable: parts.some(({ isNullable }) => isNullable),
        };
      }
      default: {
        const inner = partOf(part.operand, isInverse);
        if (part.kind !== 'zeroOrOne') connect(inner, inner);
        return { ...inner, isNullable: inner.isNullable || part.kind !== 'oneOrMore' };
      }
    }
  };
  return statesOf(partOf(path, isInverse), steps, followers);
}

/** Makes a state for the start and for each step. Those with the same future are one, so `(a|b)*` has one. */
function statesOf(whole: Part, steps: readonly Step[], followers: readonly Set<number>[]): Automaton {
  const numbers = new Map<string, number>();
  const futures: { isAccepting: boolean; next: number[] }[] = [];
  const numberOf = (isAccepting: boolean, following: Iterable<number>): number => {
    const next = [...following].sort((a, b) => a - b);
    const key = `${isAccepting} ${next}`;
    if (!numbers.has(key)) numbers.set(key, futures.push({ isAccepting, next }) - 1);
    return numbers.get(key) as number;
  };
  numberOf(whole.isNullable, whole.first);
  const moves = steps.map((step, i) => ({ step, to: numberOf(whole.last.includes(i), followers[i]) }));
  return futures.map(({ isAccepting, next }) => ({ isAccepting, moves: next.map((step) => moves[step]) }));
}

/**
 * Whether a term that is not a node of the graph matches itself. By section 18.4 of SPARQL 1.1 it does only
 * as a constant, and the middle of a sequence is a variable: `:absent :p* ?x` matches, and
 * `:absent (:p?/:q?)+ ?x` does not.
 */
export function matchesOutsideGraph(
  path: Path,
  isSubjectConstant: boolean,
  isObjectConstant: boolean,
): boolean {
  switch (path.kind) {
    case 'link':
    case 'negated':
      return false;
    case 'inverse':
      return matchesOutsideGraph(path.operand, isObjectConstant, isSubjectConstant);
    case 'alternative':
      return path.operands.some((operand) =>
        matchesOutsideGraph(operand, isSubjectConstant, isObjectConstant),
      );
    case 'sequence':
      return path.operands.every((operand, i, { length }) =>
        matchesOutsideGraph(operand, isSubjectConstant && i === 0, isObjectConstant && i === length - 1),
      );
    case 'oneOrMore':
      return matchesOutsideGraph(path.operand, isSubjectConstant, isObjectConstant && !isSubjectConstant);
    default:
      return isSubjectConstant || isObjectConstant;
  }
}
