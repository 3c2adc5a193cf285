/** The syntax tree of a query. Its IRIs are absolute, and its lists and nested blank nodes are plain triples. */

import type { Span } from '../../../support/query-error.js';
import type { Term } from '../../terms.js';
import type { Aggregate, Dataset, Path } from '../algebra.js';

/** One occurrence of a variable. Its name starts with `?`, even where the query has `$`. */
export interface Variable extends Span {
  readonly termType: 'Variable';
  readonly name: string;
}

export type NodeSyntax = Term | Variable;

export interface TripleSyntax {
  readonly subject: NodeSyntax;
  /** A plain IRI is a path of one link. */
  readonly verb: Variable | Path;
  readonly object: NodeSyntax;
}

export interface AggregateSyntax extends Span {
  readonly kind: 'aggregate';
  readonly name: Aggregate['name'];
  /** The operand of `COUNT(*)` is undefined. */
  readonly operand: ExpressionSyntax | undefined;
  readonly isDistinct: boolean;
  readonly separator: string;
}

/** A call has the name that it has in the algebra. */
export type ExpressionSyntax =
  | { readonly kind: 'variable'; readonly variable: Variable }
  | { readonly kind: 'term'; readonly term: Term }
  | { readonly kind: 'call'; readonly name: string; readonly args: readonly ExpressionSyntax[] }
  | { readonly kind: 'exists'; readonly group: Group }
  | AggregateSyntax;

export interface ValuesSyntax {
  readonly kind: 'values';
  readonly variables: readonly Variable[];
  readonly rows: readonly (readonly (Term | undefined)[])[];
}

export interface GraphSyntax {
  readonly kind: 'graph';
  readonly name: NodeSyntax;
  /** Where the name stands. */
  readonly at: Span;
  readonly group: Group;
}

export interface SubquerySyntax {
  readonly kind: 'subquery';
  readonly select: SelectSyntax;
  readonly body: Body;
}

/** An element that is joined with what comes before it in its group. */
export type Operand =
  | { readonly kind: 'triples'; readonly triples: readonly TripleSyntax[] }
  | { readonly kind: 'group'; readonly group: Group }
  | { readonly kind: 'union'; readonly groups: readonly Group[] }
  | GraphSyntax
  | SubquerySyntax
  | ValuesSyntax;

export type Element =
  | Operand
  | { readonly kind: 'optional'; readonly group: Group }
  | { readonly kind: 'minus'; readonly group: Group }
  | { readonly kind: 'filter'; readonly condition: ExpressionSyntax }
  | { readonly kind: 'bind'; readonly expression: ExpressionSyntax; readonly variable: Variable };

/** The elements between a pair of braces. */
export type Group = readonly Element[];

export interface SelectSyntax {
  readonly kind: 'select';
  readonly isDistinct: boolean;
  /** `SELECT *` has no columns. */
  readonly columns: readonly { readonly variable: Variable; readonly expression?: ExpressionSyntax }[];
  /** Where the first column or the `*` stands. */
  readonly at: Span;
}

/** The WHERE clause of a query or a subquery, and all that follows it. */
export interface Body {
  readonly where: Group;
  readonly groupBy: readonly { readonly expression: ExpressionSyntax; readonly variable?: Variable }[];
  readonly having: readonly ExpressionSyntax[];
  readonly order: readonly { readonly expression: ExpressionSyntax; readonly isDescending: boolean }[];
  readonly offset: number;
  readonly limit: number;
  readonly values: ValuesSyntax | undefined;
}

export type FormSyntax =
  | SelectSyntax
  | { readonly kind: 'ask' }
  | { readonly kind: 'construct'; readonly template: readonly TripleSyntax[] }
  /** `DESCRIBE *` has no nodes. */
  | { readonly kind: 'describe'; readonly nodes: readonly NodeSyntax[] };

export interface QuerySyntax {
  readonly form: FormSyntax;
  readonly dataset: Dataset | undefined;
  readonly body: Body;
}
