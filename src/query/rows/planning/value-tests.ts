/** Recognises the predicates that test one value, and turns them into a `ValueTest`. */

import { isConstant, isRelativePath, operandsOf, typeOf } from '../../../xpath/analysis.js';
import type { CallExpr, Comparison, Expr, PathExpr, Step } from '../../../xpath/ast.js';
import { formatExpr } from '../../../xpath/format.js';
import { parseNumber } from '../../../xpath/number.js';
import { call } from '../../../xpath/rewrite.js';
import { FUNCTIONS } from '../../../xpath/signatures.js';
import { ExprCompiler } from '../../expr/compiler.js';
import type { Operand } from '../../expr/value-test.js';
import type { ValueTest } from '../filters/value-filter.js';
import type { RowScope } from '../row-scope.js';
import {
  ANY_VALUE,
  comparedWith,
  containing,
  satisfying,
  startingWith,
  unlessEmpty,
  type ValueCondition,
} from '../values/conditions.js';

export function relativePath(steps: readonly Step[]): PathExpr {
  return { kind: 'path', from: 'context', steps };
}

/** A leaf's text node has no row, so a path that ends in `text()` is followed to the leaf and tests its value. */
export function splitAtText(steps: readonly Step[]): { toLeaf: readonly Step[]; fromLeaf: PathExpr } {
  const last = steps.at(-1);
  const isText =
    last?.axis === 'child' && last.test.kind === 'text' && !last.deep && last.predicates.length === 0;
  return { toLeaf: isText ? steps.slice(0, -1) : steps, fromLeaf: relativePath(isText ? [last] : []) };
}

/** Makes the test that the path `text()` selects something. */
export function hasTextTest(fromLeaf: PathExpr): ValueTest {
  return { predicate: fromLeaf, readsTextNode: true, kind: 'other', condition: () => unlessEmpty(ANY_VALUE) };
}

/** Makes the test `fromLeaf operator right`, where `right` is a constant that is not a boolean. */
export function comparisonTest(fromLeaf: PathExpr, operator: Comparison, right: Expr): ValueTest {
  const kind = operator === '=' ? 'equality' : operator === '!=' ? 'other' : 'order';
  const literal = right.kind === 'literal' ? right.value : undefined;
  const bound = typeof literal === 'string' ? parseNumber(literal) : Number(literal);
  const conditionFor = (operand: Operand): ValueCondition => {
    const condition =
      operator === '!=' && typeof operand === 'string'
        ? differingFrom(comparedWith('=', operand))
        : comparedWith(operator, operand);
    return fromLeaf.steps.length > 0 ? unlessEmpty(condition) : condition;
  };
  const fixed =
    typeof literal === 'string' || typeof literal === 'number' ? conditionFor(literal) : undefined;
  return {
    predicate: { kind: 'compare', operator, left: fromLeaf, right },
    readsTextNode: fromLeaf.steps.length > 0,
    kind,
    limit: kind === 'order' ? { operator, bound } : undefined,
    condition: (scope) => fixed ?? conditionFor(scope.operand(right, operator)),
  };
}

function differingFrom(equality: ValueCondition): ValueCondition {
  return { passes: (bytes, from, to) => !equality.passes(bytes, from, to), form: ANY_VALUE.form };
}

/** Tells whether an expression takes its operands as strings or numbers, and so only the first node of a path. */
export function convertsOperands(expr: Expr): boolean {
  if (expr.kind !== 'call') return expr.kind === 'arithmetic' || expr.kind === 'negate';
  return (
    typeOf(expr) !== 'nodes' &&
    !FUNCTIONS.get(expr.name)?.takesNodes &&
    !['boolean', 'not', 'lang'].includes(expr.name)
  );
}

/** Copies an expression with other operands. */
export function withOperands(expr: Expr, operands: readonly Expr[]): Expr {
  if (expr.kind === 'call') return { ...expr, args: operands };
  if (expr.kind === 'compare' || expr.kind === 'arithmetic')
    return { ...expr, left: operands[0], right: operands[1] };
  return expr.kind === 'negate' ? { ...expr, operand: operands[0] } : ({ ...expr, operands } as Expr);
}

/** Tells whether an expression depends on the context only through its operands. */
export function isPureOperation(expr: Expr): boolean {
  const isOperator = expr.kind === 'and' || expr.kind === 'or' || expr.kind === 'compare';
  return (
    isOperator || convertsOperands(expr) || (expr.kind === 'call' && ['boolean', 'not'].includes(expr.name))
  );
}

/**
 * Recognises a predicate that depends only on the string of one path's first node, such as
 * `substring(@date, 1, 4) = '2014'`. It can then be tested once for each entry of a dictionary.
 */
export function firstValueTest(predicate: Expr): { steps: readonly Step[]; test: ValueTest } | undefined {
  let found: { text: string; steps: readonly Step[]; input: CallExpr } | undefined;
  const rewrite = (expr: Expr, isConverted: boolean): Expr | undefined => {
    if (isConstant(expr)) return expr;
    if (isConverted && expr.kind === 'call' && expr.name === 'string' && isRelativePath(expr.args[0]))
      return rewrite(expr.args[0], true);
    if (isConverted && isRelativePath(expr)) {
      const { toLeaf, fromLeaf } = splitAtText(expr.steps);
      // The string of `a/text()` is that of the first `a` with text, which need not be the first `a`.
      const endsBelowLeaf = toLeaf.length > 0 && fromLeaf.steps.length > 0;
      const steps = endsBelowLeaf ? withLastPredicate(toLeaf, fromLeaf) : toLeaf;
      found ??= { text: formatExpr(expr), steps, input: call('string', fromLeaf) };
      return found.text === formatExpr(expr) ? found.input : undefined;
    }
    if (!isPureOperation(expr)) return undefined;
    const operands = operandsOf(expr).map((operand) => rewrite(operand, convertsOperands(expr)));
    return operands.includes(undefined) ? undefined : withOperands(expr, operands as Expr[]);
  };
  const onLeaf = rewrite(predicate, false);
  return onLeaf && found && { steps: found.steps, test: testOfString(onLeaf, found.input) };
}

function withLastPredicate(steps: readonly Step[], predicate: Expr): Step[] {
  const last = steps[steps.length - 1];
  return [...steps.slice(0, -1), { ...last, predicates: [...last.predicates, predicate] }];
}

function testOfString(predicate: Expr, input: Expr): ValueTest {
  const [fromLeaf] = operandsOf(input);
  const readsTextNode = isRelativePath(fromLeaf) && fromLeaf.steps.length > 0;
  const isSearch =
    predicate.kind === 'call' &&
    predicate.args[0] === input &&
    predicate.args.length === 2 &&
    isConstant(predicate.args[1]);
  if (!isSearch || (predicate.name !== 'contains' && predicate.name !== 'starts-with'))
    return {
      predicate,
      readsTextNode,
      kind: 'other',
      condition: (scope) => satisfying(scope, predicate, input),
    };
  const needleOf = (scope: RowScope): string =>
    new ExprCompiler(scope).string(predicate.args[1])(scope.focus);
  // A long value is searched in pieces only when the function is given its node, and not its string.
  const onNode = { ...predicate, args: [fromLeaf, predicate.args[1]] };
  return predicate.name === 'contains'
    ? { predicate: onNode, readsTextNode, kind: 'infix', condition: (scope) => containing(needleOf(scope)) }
    : {
        predicate: onNode,
        readsTextNode,
        kind: 'prefix',
        condition: (scope) => startingWith(needleOf(scope)),
      };
}
