import type { Span } from '../support/query-error.js';

export type { Span };

export type Axis =
  | 'ancestor'
  | 'ancestor-or-self'
  | 'attribute'
  | 'child'
  | 'descendant'
  | 'descendant-or-self'
  | 'following'
  | 'following-sibling'
  | 'namespace'
  | 'parent'
  | 'preceding'
  | 'preceding-sibling'
  | 'self';

/**
 * A name test, with its prefix resolved by the parser. `a` has the uri '' and the local name 'a'. `*` has
 * neither. `p:*` has only a uri, and `*:a` has only a local name.
 */
export interface NameTest extends Span {
  readonly kind: 'name';
  readonly uri: string | undefined;
  readonly local: string | undefined;
}

export type NodeTest =
  | NameTest
  | { readonly kind: 'node' | 'text' | 'comment' }
  | { readonly kind: 'processing-instruction'; readonly target: string | undefined };

export interface Step {
  readonly axis: Axis;
  readonly test: NodeTest;
  readonly predicates: readonly Expr[];
  /** `normalize` sets this on a child or attribute step to replace the `//` before it. */
  readonly deep?: boolean;
}

/** Abbreviations are spelled out: `//` is a `descendant-or-self::node()` step. `/` alone has no steps. */
export interface PathExpr {
  readonly kind: 'path';
  readonly from: 'root' | 'context' | Expr;
  readonly steps: readonly Step[];
}

export interface FilterExpr {
  readonly kind: 'filter';
  readonly input: Expr;
  readonly predicates: readonly Expr[];
}

/** Two or more operands, kept flat so that a long chain does not make a deep tree. */
export interface ListExpr {
  readonly kind: 'or' | 'and' | 'union';
  readonly operands: readonly Expr[];
}

export type Comparison = '=' | '!=' | '<' | '<=' | '>' | '>=';

export interface CompareExpr {
  readonly kind: 'compare';
  readonly operator: Comparison;
  readonly left: Expr;
  readonly right: Expr;
}

export interface ArithmeticExpr {
  readonly kind: 'arithmetic';
  readonly operator: '+' | '-' | '*' | 'div' | 'mod';
  readonly left: Expr;
  readonly right: Expr;
}

export interface NegateExpr {
  readonly kind: 'negate';
  readonly operand: Expr;
}

export interface CallExpr extends Span {
  readonly kind: 'call';
  readonly name: string;
  readonly args: readonly Expr[];
}

export interface VariableExpr extends Span {
  readonly kind: 'variable';
  /** The name as written, without the `$`. */
  readonly name: string;
}

/** The grammar has string and number literals. Booleans come from variables and rewrites. */
export interface LiteralExpr {
  readonly kind: 'literal';
  readonly value: string | number | boolean;
}

export type Expr =
  | PathExpr
  | FilterExpr
  | ListExpr
  | CompareExpr
  | ArithmeticExpr
  | NegateExpr
  | CallExpr
  | VariableExpr
  | LiteralExpr;
