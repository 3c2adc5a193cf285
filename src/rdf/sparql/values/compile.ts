/* Compiles SPARQL expressions to functions of a solution. */

import type { Clock } from '../../../support/bounded-match.js';
import type { Term } from '../../terms.js';
import { type Expression, isDeterministic, type Solution } from '../algebra.js';
import { areEqual } from './compare.js';
import { readValue } from './datatypes.js';
import { nowOf } from './dates.js';
import { type Arity, TERM_FUNCTIONS, VALUE_FUNCTIONS, type ValueFunction } from './functions.js';
import { GENERATORS, labelledBlankNode, newBlankNode } from './new-terms.js';
import { prepareRegex, prepareReplace } from './regex.js';
import { booleanValue, effectiveBoolean, termOf, type Value } from './value.js';

/** An evaluator returns undefined for a SPARQL error. */
type Evaluator = (solution: Solution) => Value | undefined;

/** A special form evaluates only the operands that it needs, or depends on more than their values. */
interface SpecialForm extends Arity {
  compile(operands: readonly Evaluator[], clock: Clock): Evaluator;
}

const ANY_NUMBER: number = Number.POSITIVE_INFINITY;

const SPECIAL_FORMS: ReadonlyMap<string, SpecialForm> = new Map<string, SpecialForm>([
  ['&&', { least: 2, most: ANY_NUMBER, compile: (operands) => connective(false, operands) }],
  ['||', { least: 2, most: ANY_NUMBER, compile: (operands) => connective(true, operands) }],
  ['if', { least: 3, most: 3, compile: conditional }],
  ['coalesce', { least: 0, most: ANY_NUMBER, compile: coalesce }],
  ['in', { least: 1, most: ANY_NUMBER, compile: membership }],
  ['regex', { least: 2, most: 3, compile: (operands, clock) => applyTo(prepareRegex(clock), operands) }],
  ['replace', { least: 3, most: 4, compile: (operands, clock) => applyTo(prepareReplace(clock), operands) }],
  ['now', { least: 0, most: 0, compile: (_, clock) => () => nowOf(clock) }],
  ['bnode', { least: 0, most: 1, compile: blankNode }],
  ...GENERATORS.map(([name, generate]) => [name, { least: 0, most: 0, compile: () => generate }] as const),
]);

/** The arity of every supported function. A call to any other is an error in each solution. */
export const FUNCTIONS: ReadonlyMap<string, Arity> = new Map<string, Arity>([
  ...['bound', ...TERM_FUNCTIONS.keys()].map((name) => [name, { least: 1, most: 1 }] as const),
  ...VALUE_FUNCTIONS,
  ...SPECIAL_FORMS,
]);

/** Compiles a test of the expression's effective boolean value. An error counts as false. */
export function compileCondition(expression: Expression, clock: Clock): (solution: Solution) => boolean {
  const evaluate = compile(expression, clock);
  return (solution) => effectiveBoolean(evaluate(solution)) === true;
}

/**
 * Compiles an expression to a function that returns its term, or undefined for an error or an unbound
 * variable.
 */
export function compileValue(expression: Expression, clock: Clock): (solution: Solution) => Term | undefined {
  if (expression.kind === 'variable') return (solution) => solution.term(expression.slot);
  const evaluate = compile(expression, clock);
  return (solution) => {
    const value = evaluate(solution);
    return value && termOf(value);
  };
}

function compile(expression: Expression, clock: Clock): Evaluator {
  if (expression.kind === 'variable') return compileVariable(expression.slot);
  if (expression.kind === 'term') {
    const value = readValue(expression.term);
    return () => value;
  }
  if (expression.kind === 'exists') throw new Error('EXISTS has not been replaced by a variable');
  const evaluate = compileCall(expression.name, expression.args, clock);
  return isConstant(expression) && isDeterministic(expression) ? once(evaluate) : evaluate;
}

/** Caches the last value, because in a join many consecutive solutions often have the same term. */
function compileVariable(slot: number): Evaluator {
  let latest: Value | undefined;
  return (solution) => {
    const term = solution.term(slot);
    if (term !== latest?.term) latest = term && readValue(term);
    return latest;
  };
}

function compileCall(name: string, args: readonly Expression[], clock: Clock): Evaluator {
  const arity = FUNCTIONS.get(name);
  if (!arity || args.length < arity.least || args.length > arity.most) return () => undefined;
  const [first] = args;
  if (name === 'bound') {
    return (solution) => (first.kind === 'variable' ? booleanValue(solution.isBound(first.slot)) : undefined);
  }
  const ofTerm = TERM_FUNCTIONS.get(name);
  if (ofTerm) return applyToOne(ofTerm, compileValue(first, clock));
  const operands = args.map((arg) => compile(arg, clock));
  const special = SPECIAL_FORMS.get(name);
  if (special) return special.compile(operands, clock);
  return applyTo((VALUE_FUNCTIONS.get(name) as ValueFunction).apply, operands);
}

/** Makes an evaluator for which an error in any operand is an error. */
function applyTo(apply: ValueFunction['apply'], operands: readonly Evaluator[]): Evaluator {
  if (operands.length === 1) return applyToOne(apply, operands[0]);
  if (operands.length === 2) return applyToTwo(apply, operands);
  return (solution) => {
    const values: Value[] = [];
    for (const operand of operands) {
      const value = operand(solution);
      if (!value) return undefined;
      values.push(value);
    }
    return apply(...values);
  };
}

function applyToOne<Operand extends object>(
  apply: (operand: Operand) => Value | undefined,
  evaluate: (solution: Solution) => Operand | undefined,
): Evaluator {
  return (solution) => {
    const operand = evaluate(solution);
    return operand && apply(operand);
  };
}

function applyToTwo(
  apply: (a: Value, b: Value) => Value | undefined,
  [left, right]: readonly Evaluator[],
): Evaluator {
  return (solution) => {
    const a = left(solution);
    const b = a && right(solution);
    return b && apply(a, b);
  };
}

/** One `decisive` operand settles the result, even after an error: true for `||`, false for `&&`. */
function connective(decisive: boolean, operands: readonly Evaluator[]): Evaluator {
  return (solution) => {
    let hasError = false;
    for (const operand of operands) {
      const truth = effectiveBoolean(operand(solution));
      if (truth === decisive) return booleanValue(decisive);
      hasError ||= truth === undefined;
    }
    return hasError ? undefined : booleanValue(!decisive);
  };
}

function conditional([condition, whenTrue, whenFalse]: readonly Evaluator[]): Evaluator {
  return (solution) => {
    const truth = effectiveBoolean(condition(solution));
    return truth === undefined ? undefined : (truth ? whenTrue : whenFalse)(solution);
  };
}

function coalesce(operands: readonly Evaluator[]): Evaluator {
  return (solution) => {
    for (const operand of operands) {
      const value = operand(solution);
      if (value) return value;
    }
    return undefined;
  };
}

/** `x IN (a, b)` is `x = a || x = b`, with `x` evaluated once. An empty list gives false even if `x` is an error. */
function membership([sought, ...members]: readonly Evaluator[]): Evaluator {
  return (solution) => {
    const value = sought(solution);
    let hasError = false;
    for (const member of members) {
      const other = value && member(solution);
      const isEqual = other && areEqual(value, other);
      if (isEqual) return booleanValue(true);
      hasError ||= isEqual === undefined;
    }
    return hasError ? undefined : booleanValue(false);
  };
}

function blankNode([labelOf]: readonly Evaluator[]): Evaluator {
  if (!labelOf) return newBlankNode;
  return (solution) => {
    const label = labelOf(solution);
    return label && labelledBlankNode(label, solution.identity());
  };
}

function isConstant(expression: Expression): boolean {
  return expression.kind === 'call' ? expression.args.every(isConstant) : expression.kind === 'term';
}

/**
 * Evaluates a constant expression once, on first use, because the clock may not be running during
 * compilation.
 */
function once(evaluate: Evaluator): Evaluator {
  let kept: { value: Value | undefined } | undefined;
  return (solution) => {
    kept ??= { value: evaluate(solution) };
    return kept.value;
  };
}
