/** A query as SPARQL's algebra. It holds terms, not ids, so it does not depend on a store. */

import type { TimeTest } from '../match/pattern.js';
import type { Term } from '../terms.js';

/**
 * An expression. A call's name is an operator (`||`, `&&`, `!`, `=`, `!=`, `<`, `<=`, `>`, `>=`, `+`, `-`,
 * `*`, `/`, `uplus`, `uminus`), a built-in's name in lower case, or the IRI of a function such as a cast.
 */
export type Expression =
  | { readonly kind: 'variable'; readonly slot: number }
  | { readonly kind: 'term'; readonly term: Term }
  | { readonly kind: 'call'; readonly name: string; readonly args: readonly Expression[] }
  /** NOT EXISTS is the `!` of this. */
  | { readonly kind: 'exists'; readonly pattern: Pattern };

/** One solution, with its variables by slot. */
export interface Solution {
  /** Tests a variable without decoding its term. */
  isBound(slot: number): boolean;
  term(slot: number): Term | undefined;
  /** Returns an object that stands for this solution alone, before and after it is extended. */
  identity(): object;
}

const NONDETERMINISTIC_CALLS: ReadonlySet<unknown> = new Set(['rand', 'uuid', 'struuid', 'bnode']);

/**
 * Tells whether a part of a query gives the same result each time that one run evaluates it on the same input.
 * A part that does not must not be folded, moved, repeated or cached. `NOW()` has one value for a whole run.
 */
export function isDeterministic(part: Expression | Pattern): boolean {
  const isSafe = (node: unknown): boolean => {
    if (typeof node !== 'object' || node === null || 'termType' in node) return true;
    return !('name' in node && NONDETERMINISTIC_CALLS.has(node.name)) && Object.values(node).every(isSafe);
  };
  return isSafe(part);
}

/** A term, or a variable's slot. */
export type Node = Term | number;

/** Where a triple pattern is matched. */
export interface Scope {
  /**
   * The named graph, or undefined for the default graph. `test` and `timeSlot` apply only in the default
   * graph.
   */
  readonly graph?: Node;
  /** A time test that overrides the query's own time constraint. */
  readonly test?: TimeTest;
  /** The slot of the variable that is bound to the valid time. */
  readonly timeSlot?: number;
}

export interface Triple {
  readonly nodes: readonly [Node, Node, Node];
  readonly scope: Scope;
}

/** A property path. */
export type Path =
  | { readonly kind: 'link'; readonly predicate: Term }
  | { readonly kind: 'inverse' | 'zeroOrMore' | 'oneOrMore' | 'zeroOrOne'; readonly operand: Path }
  | { readonly kind: 'sequence' | 'alternative'; readonly operands: readonly Path[] }
  /** A forward edge with any other predicate. `!^a` is the inverse of `!a`. */
  | { readonly kind: 'negated'; readonly predicates: readonly Term[] };

/** All the steps of one match are in the same graph, or have the same value of the time variable. */
export interface PathPattern {
  readonly kind: 'path';
  readonly subject: Node;
  readonly path: Path;
  readonly object: Node;
  readonly scope: Scope;
}

export type Pattern =
  | { readonly kind: 'triples'; readonly triples: readonly Triple[] }
  | PathPattern
  /** Matches the names of the dataset's named graphs. */
  | { readonly kind: 'graphs'; readonly graph: Node }
  | { readonly kind: 'join'; readonly left: Pattern; readonly right: Pattern }
  | {
      readonly kind: 'optional';
      readonly left: Pattern;
      readonly right: Pattern;
      readonly conditions: readonly Expression[];
    }
  | { readonly kind: 'union'; readonly operands: readonly Pattern[] }
  | { readonly kind: 'filter'; readonly operand: Pattern; readonly condition: Expression }
  /**
   * GRAPH. The scopes inside it have `name` as their graph. The rewrite gives them `slot` instead, because the
   * name is bound only after the operand has been matched.
   */
  | { readonly kind: 'graph'; readonly name: Node; readonly operand: Pattern; readonly slot?: number }
  /** BIND, and `(expression AS ?name)` in SELECT and GROUP BY. */
  | {
      readonly kind: 'extend';
      readonly operand: Pattern;
      readonly slot: number;
      readonly expression: Expression;
    }
  | {
      readonly kind: 'values';
      readonly slots: readonly number[];
      readonly rows: readonly (readonly (Term | undefined)[])[];
    }
  /** The rewrite sets `graph` inside GRAPH. Both sides bind it, but it is not a variable that they share. */
  | { readonly kind: 'minus'; readonly left: Pattern; readonly right: Pattern; readonly graph?: Node }
  /** Without keys there is one group, even if there are no solutions. */
  | {
      readonly kind: 'group';
      readonly operand: Pattern;
      readonly keys: readonly number[];
      readonly aggregates: readonly Aggregate[];
    }
  | Subquery;

export type PatternOf<Kind extends Pattern['kind']> = Extract<Pattern, { kind: Kind }>;

export interface Aggregate {
  readonly slot: number;
  readonly name: 'count' | 'sum' | 'avg' | 'min' | 'max' | 'sample' | 'group_concat';
  /** `COUNT(*)` has the slots of the variables in scope instead of an expression. */
  readonly operand: Expression | readonly number[];
  readonly isDistinct: boolean;
  readonly separator: string;
}

/** A pattern with the modifiers that order its solutions and choose a range of them. */
export interface Selection {
  readonly pattern: Pattern;
  readonly order: readonly Ordering[];
  readonly offset: number;
  readonly limit: number;
}

/** Every variable of a subquery has a slot of its own, and `to` is the outer slot of a projected one. */
export interface Subquery extends Selection {
  readonly kind: 'subquery';
  readonly projection: readonly { readonly from: number; readonly to: number }[];
  readonly isDistinct: boolean;
  /** The rewrite sets this inside GRAPH, where the subquery is evaluated for each graph in turn. */
  readonly graph?: Node;
}

export type Form =
  | { readonly kind: 'select'; readonly slots: readonly number[]; readonly isDistinct: boolean }
  | { readonly kind: 'ask' }
  /** A blank node of the template is new for each solution. */
  | { readonly kind: 'construct'; readonly template: readonly (readonly [Node, Node, Node])[] }
  | { readonly kind: 'describe'; readonly nodes: readonly Node[] };

export interface Ordering {
  readonly expression: Expression;
  readonly isDescending: boolean;
}

/** The IRIs of FROM and of FROM NAMED. */
export interface Dataset {
  readonly defaultGraphs: readonly string[];
  readonly namedGraphs: readonly string[];
}

export interface Query extends Selection {
  readonly form: Form;
  /** The name of each slot's variable as written: `?x`, or `_:b` for a blank node. */
  readonly names: readonly string[];
  readonly dataset: Dataset | undefined;
}
