/** Checks a parsed query, binds its variables, and rewrites it so that equivalent spellings get one tree. */

import { isChildOrAttribute, isPositional } from './analysis.js';
import type { CallExpr, Expr, FilterExpr, NodeTest, PathExpr, Step, VariableExpr } from './ast.js';
import { invalid, requireNodes, signatureOf } from './check.js';
import { asCondition, asPredicates, comparison, flatList } from './rewrite.js';

export interface Bindings {
  /** The text that was parsed, for error messages. */
  readonly query: string;
  readonly variables: Readonly<Record<string, string | number | boolean>> | undefined;
  readonly ignoreNamespaces: boolean;
}

const CONTEXT_NODE: PathExpr = { kind: 'path', from: 'context', steps: [] };
const NO_PREDICATES: readonly Expr[] = [];

export function normalize(expr: Expr, bindings: Bindings): Expr {
  switch (expr.kind) {
    case 'path':
      return normalizePath(expr, bindings);
    case 'filter':
      return normalizeFilter(expr, bindings);
    case 'union':
      return flatList(
        'union',
        expr.operands.map((operand) => nodeSet(operand, '"|"', bindings)),
      );
    case 'or':
    case 'and':
      return flatList(
        expr.kind,
        expr.operands.map((operand) => asCondition(normalize(operand, bindings))),
      );
    case 'compare':
      return comparison(expr.operator, normalize(expr.left, bindings), normalize(expr.right, bindings));
    case 'arithmetic':
      return { ...expr, left: normalize(expr.left, bindings), right: normalize(expr.right, bindings) };
    case 'negate':
      return { kind: 'negate', operand: normalize(expr.operand, bindings) };
    case 'call':
      return normalizeCall(expr, bindings);
    case 'variable':
      return bind(expr, bindings);
    case 'literal':
      return expr;
  }
}

function nodeSet(expr: Expr, role: string, bindings: Bindings): Expr {
  return requireNodes(bindings.query, expr, normalize(expr, bindings), role);
}

function bind(variable: VariableExpr, { query, variables }: Bindings): Expr {
  const { name } = variable;
  if (variables && Object.hasOwn(variables, name)) return { kind: 'literal', value: variables[name] };
  throw invalid(query, variable, `$${name} has no value: pass --var ${name}=VALUE, or the variables option`);
}

function normalizeCall(call: CallExpr, bindings: Bindings): Expr {
  const { takesNodes, defaultsToContext } = signatureOf(bindings.query, call);
  const args = call.args.map((arg, index) =>
    index === 0 && takesNodes ? nodeSet(arg, `${call.name}()`, bindings) : normalize(arg, bindings),
  );
  if (args.length === 0 && defaultsToContext) args.push(CONTEXT_NODE);
  if (call.name === 'true' || call.name === 'false') return { kind: 'literal', value: call.name === 'true' };
  if (call.name === 'not' || call.name === 'boolean') args[0] = asCondition(args[0]);
  return { ...call, args };
}

function normalizePredicates(predicates: readonly Expr[], bindings: Bindings): readonly Expr[] {
  if (predicates.length === 0) return NO_PREDICATES;
  return predicates.flatMap((predicate) => asPredicates(normalize(predicate, bindings)));
}

/** `(a/b)[c]` is `a/b[c]`, but only without positions: `(//a)[1]` is one node, and `//a[1]` can be many. */
function normalizeFilter(filter: FilterExpr, bindings: Bindings): Expr {
  const input = nodeSet(filter.input, 'a predicate', bindings);
  const predicates = normalizePredicates(filter.predicates, bindings);
  if (input.kind !== 'path' || input.steps.length === 0) return { kind: 'filter', input, predicates };
  const positional = predicates.findIndex(isPositional);
  const moved = positional < 0 ? predicates : predicates.slice(0, positional);
  const path: PathExpr = { ...input, steps: withPredicates(input.steps, moved) };
  return positional < 0 ? path : { kind: 'filter', input: path, predicates: predicates.slice(positional) };
}

function withPredicates(steps: readonly Step[], predicates: readonly Expr[]): Step[] {
  const last = steps[steps.length - 1];
  return [...steps.slice(0, -1), { ...last, predicates: [...last.predicates, ...predicates] }];
}

function normalizePath(path: PathExpr, bindings: Bindings): Expr {
  let from = typeof path.from === 'string' ? path.from : nodeSet(path.from, '"/"', bindings);
  let steps: Step[] = [];
  if (typeof from !== 'string' && from.kind === 'path') [from, steps] = [from.from, [...from.steps]];
  for (const step of path.steps) {
    const test = bindings.ignoreNamespaces ? inAnyNamespace(step.test) : step.test;
    const predicates = normalizePredicates(step.predicates, bindings);
    steps = appendStep(steps, { axis: step.axis, test, predicates, deep: false });
  }
  return typeof from !== 'string' && steps.length === 0 ? from : { kind: 'path', from, steps };
}

function inAnyNamespace(test: NodeTest): NodeTest {
  return test.kind === 'name' ? { ...test, uri: undefined } : test;
}

function isAnyDepth(step: Step | undefined): boolean {
  return step?.axis === 'descendant-or-self' && step.test.kind === 'node' && step.predicates.length === 0;
}

/** Appends a step, and merges it with the previous one where possible. It may modify `steps`. */
function appendStep(steps: Step[], step: Step): Step[] {
  const { axis, test, predicates } = step;
  if (axis === 'self' && test.kind === 'node' && !predicates.some(isPositional)) {
    if (predicates.length === 0) return steps;
    if (steps.length > 0) return withPredicates(steps, predicates);
  }
  // `descendant::a` becomes `.//a` only without positions: `descendant::a[1]` is one node, and `.//a[1]` can
  // be many.
  const isDescendant = axis === 'descendant' && !predicates.some(isPositional);
  const followsAnyDepth = isAnyDepth(steps[steps.length - 1]);
  if (isDescendant || (followsAnyDepth && isChildOrAttribute(step))) {
    if (followsAnyDepth) steps.pop();
    steps.push({ axis: isDescendant ? 'child' : axis, test, predicates, deep: true });
  } else if (!followsAnyDepth || !isAnyDepth(step)) {
    steps.push(step);
  }
  return steps;
}
