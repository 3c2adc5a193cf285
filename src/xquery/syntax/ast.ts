/** The syntax tree. Its names have their namespaces, and each use of a variable points to its declaration. */

import type { Span } from '../../support/query-error.js';
import type { Arithmetic } from '../atomic/arithmetic.js';
import type { Comparison } from '../atomic/compare.js';
import type { AtomicType } from '../model/atomic-types.js';
import type { Atomic } from '../model/items.js';
import type { Namespaces, QName } from '../model/names.js';
import type { NodeTest, SequenceType } from '../model/sequence-type.js';
import type { StaticContext } from '../model/static-context.js';

/** The declaration of a variable. There is one object for each, so variables are compared by identity. */
export interface Variable {
  readonly name: QName;
  readonly type: SequenceType | undefined;
  readonly isGlobal: boolean;
  readonly at: Span;
}

export type Axis =
  | 'ancestor'
  | 'ancestor-or-self'
  | 'attribute'
  | 'child'
  | 'descendant'
  | 'descendant-or-self'
  | 'following'
  | 'following-sibling'
  | 'parent'
  | 'preceding'
  | 'preceding-sibling'
  | 'self';

export type { Arithmetic, Comparison };

/** The fields of each kind of expression. Parentheses, `||`, `=>`, `ordered` and pragmas leave no kind of their own. */
interface Fields {
  literal: { value: Atomic };
  sequence: { items: readonly Expr[] };
  variable: { variable: Variable };
  'context-item': unknown;
  /** This is the `/` at the start of a path. */
  root: unknown;
  step: { axis: Axis; test: NodeTest; predicates: readonly Expr[] };
  /** This is `input/step`. A `//` is spelled out as a `descendant-or-self::node()` step. */
  path: { input: Expr; step: Expr };
  filter: { input: Expr; predicate: Expr };
  'simple-map': { input: Expr; action: Expr };
  range: { left: Expr; right: Expr };
  arithmetic: { operator: Arithmetic; left: Expr; right: Expr };
  unary: { operator: '+' | '-'; operand: Expr };
  'value-compare': { operator: Comparison; left: Expr; right: Expr };
  /** The planner names an operand of `=` as `hashed` if it may be long, and stays the same in a loop. */
  'general-compare': { operator: Comparison; left: Expr; right: Expr; hashed?: 'left' | 'right' };
  'node-compare': { operator: 'is' | '<<' | '>>'; left: Expr; right: Expr };
  logic: { operator: 'and' | 'or'; left: Expr; right: Expr };
  'node-set': { operator: 'union' | 'intersect' | 'except'; left: Expr; right: Expr };
  if: { condition: Expr; whenTrue: Expr; whenFalse: Expr };
  switch: { operand: Expr; cases: readonly SwitchCase[]; otherwise: Expr };
  /** The last case is the default, and has no types. */
  typeswitch: { operand: Expr; cases: readonly TypeCase[] };
  /** Several bindings become expressions inside one another. */
  quantified: { quantifier: 'some' | 'every'; variable: Variable; input: Expr; condition: Expr };
  try: { body: Expr; catches: readonly Catch[] };
  flwor: { clauses: readonly Clause[]; result: Expr };
  'instance-of': { operand: Expr; type: SequenceType };
  treat: { operand: Expr; type: SequenceType };
  /** A call such as `xs:date(…)` is a cast that allows the empty sequence. */
  cast: CastFields;
  castable: CastFields;
  /** A call with a `?` for an argument is a `dynamic-call` of a `function-ref`. */
  call: { name: QName; args: readonly Expr[]; namespaces: Namespaces };
  'function-ref': { name: QName; arity: number; namespaces: Namespaces };
  /** An undefined argument is a `?`. */
  'dynamic-call': { target: Expr; args: readonly (Expr | undefined)[] };
  'inline-function': FunctionFields;
  map: { entries: readonly { readonly key: Expr; readonly value: Expr }[] };
  'square-array': { members: readonly Expr[] };
  'curly-array': { content: Expr };
  /** An undefined key is `*`. The input of a unary lookup is the context item. */
  lookup: { input: Expr; key: Expr | undefined };
  /** Each part is atomised, and its values are joined by spaces. */
  'string-constructor': { parts: readonly Expr[] };
  /**
   * Each expression of `content` is a direct attribute, a run of literal text (as a string literal, with boundary
   * space already stripped), a nested constructor or an enclosed expression.
   */
  element: {
    name: NodeName;
    declared: Namespaces;
    content: readonly Expr[];
    /** Whether the constructor is written directly inside the tags of another, without braces. */
    isNested?: boolean;
  };
  attribute: { name: NodeName; parts: readonly Expr[] };
  document: { content: Expr };
  text: { content: Expr };
  comment: { content: Expr };
  'processing-instruction': { target: Expr; content: Expr };
  namespace: { prefix: Expr; uri: Expr };
  /** Only plans have this kind. The value is kept for as long as the variables and the focus that it reads stay the same. */
  once: { value: Expr };
  /** Only plans have this kind. */
  join: JoinFields;
}

export type ExprKind = keyof Fields;
/** The expression of one kind. `at` is what an error's carets point to. */
export type ExprOf<Kind extends ExprKind> = {
  [Each in Kind]: { readonly kind: Each; readonly at: Span } & Readonly<Fields[Each]>;
}[Kind];
export type Expr = ExprOf<ExprKind>;

/** A join gives the items of `input` for which `key operator probe` is true, in their order. */
interface JoinFields {
  input: Expr;
  /** The variable through which `key` reads an item. Without one, the item is the key's focus. */
  variable: Variable | undefined;
  key: Expr;
  comparison: 'general-compare' | 'value-compare';
  operator: Exclude<Comparison, 'ne'>;
  probe: Expr;
  /** The other end of a band such as `key > a and key < b`. It only narrows the search, and is checked again later. */
  otherEnd?: { readonly operator: Exclude<Comparison, 'ne'>; readonly probe: Expr };
  /** Further equalities that are tested afterwards. The join may leave out the items that fail them. */
  otherKeys: readonly {
    readonly key: Expr;
    readonly comparison: 'general-compare' | 'value-compare';
    readonly probe: Expr;
  }[];
  /** Whether the comparison is made again later. The join then never fails on it, and may give too many items. */
  isRechecked: boolean;
  /** Whether the input changes in an outer loop, so that a table may serve few probes. */
  isRebuilt: boolean;
}

interface CastFields {
  operand: Expr;
  type: AtomicType;
  /** Whether the target is a list of `type`, such as `xs:IDREFS`. */
  isList: boolean;
  allowsEmpty: boolean;
  namespaces: Namespaces;
}

export interface FunctionFields {
  readonly parameters: readonly Variable[];
  readonly resultType: SequenceType | undefined;
  readonly body: Expr;
}

/** A constructor's name is written out, or is computed and then resolved with `namespaces`. */
export type NodeName = QName | { readonly expr: Expr; readonly namespaces: Namespaces };

export interface SwitchCase {
  readonly values: readonly Expr[];
  readonly result: Expr;
}

export interface TypeCase {
  readonly types: readonly SequenceType[];
  readonly variable: Variable | undefined;
  readonly result: Expr;
}

export interface Catch {
  /** An absent field matches any name. */
  readonly codes: readonly { readonly uri?: string; readonly local?: string }[];
  /** The variables such as `$err:code` that the result uses. */
  readonly variables: readonly Variable[];
  readonly result: Expr;
}

export interface ForClause {
  readonly kind: 'for';
  readonly variable: Variable;
  readonly position: Variable | undefined;
  readonly allowsEmpty: boolean;
  readonly input: Expr;
}

export interface LetClause {
  readonly kind: 'let';
  readonly variable: Variable;
  readonly value: Expr;
}

export interface WindowCondition {
  readonly current: Variable | undefined;
  readonly position: Variable | undefined;
  readonly previous: Variable | undefined;
  readonly next: Variable | undefined;
  readonly when: Expr;
}

export interface WindowClause {
  readonly kind: 'window';
  readonly isSliding: boolean;
  readonly variable: Variable;
  readonly input: Expr;
  readonly start: WindowCondition;
  readonly end: WindowCondition | undefined;
  /** Whether a window that does not end is dropped, as `only end` asks. */
  readonly needsEnd: boolean;
}

/** The clause declares the variable `to`, which replaces the earlier variable `from` of the same name. */
export interface Rebinding {
  readonly from: Variable;
  readonly to: Variable;
}

/** `group by $k := E` is a `let` of `data(E)`, and then a grouping on `$k`. */
export interface GroupClause {
  readonly kind: 'group';
  readonly keys: readonly (Rebinding & { readonly collation: string })[];
  /** The other variables of the FLWOR that are used after the clause. */
  readonly carried: readonly Rebinding[];
  /** The planner adds these for variables that are only aggregated: `to` is bound to the aggregate of `from`. */
  readonly totals?: readonly (Rebinding & { readonly aggregate: 'count' | 'sum' | 'avg' | 'min' | 'max' })[];
}

/** The prolog's defaults have been applied, and the collation's URI is absolute. */
export interface OrderKey {
  readonly value: Expr;
  readonly isDescending: boolean;
  readonly isEmptyGreatest: boolean;
  readonly collation: string;
}

export interface OrderClause {
  readonly kind: 'order';
  readonly keys: readonly OrderKey[];
  /** The planner sets this when no more than the first `limit` tuples are used. It is at least 1. */
  readonly limit?: number;
}

export type Clause =
  | ForClause
  | LetClause
  | WindowClause
  | GroupClause
  | { readonly kind: 'where'; readonly condition: Expr }
  | OrderClause
  | { readonly kind: 'count'; readonly variable: Variable };

export interface FunctionDeclaration extends FunctionFields {
  readonly name: QName;
  readonly at: Span;
}

export interface VariableDeclaration {
  readonly variable: Variable;
  readonly isExternal: boolean;
  /** The value, or the default of an external variable. */
  readonly value: Expr | undefined;
}

export interface ContextItemDeclaration {
  readonly type: SequenceType | undefined;
  readonly isExternal: boolean;
  readonly value: Expr | undefined;
}

export interface Module {
  readonly statics: StaticContext;
  /** A variable that the caller binds, and that the query uses without declaring it, is listed as external. */
  readonly variables: readonly VariableDeclaration[];
  readonly functions: readonly FunctionDeclaration[];
  readonly contextItem: ContextItemDeclaration | undefined;
  readonly body: Expr;
}
