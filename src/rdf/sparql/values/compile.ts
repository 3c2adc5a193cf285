/* Compiles SPARQL expressions to functions of a solution. */

import type { Clock } from '../../../support/bounded-match.js';
import type { Term } from '../../terms.js';
import type { Expression, Solution } from '../algebra.js';
import { readValue } from './datatypes.js';
import { BINARY_FUNCTIONS, TERM_FUNCTIONS, UNARY_FUNCTIONS } from './functions.js';
import { prepareRegex } from './regex.js';
import { booleanValue, effectiveBoolean, termOf, type Value } from './value.js';

/** An evaluator returns undefined for a SPARQL error. */
type Evaluator = (solution: Solution) => Value | undefined;

interface Arity {
  least: number;
  most: number;
}

/** The arity of every supported function. A call to any other is an error in each solution. */
export const FUNCTIONS: ReadonlyMap<string, Arity> = new Map([
  ...withArity(['bound', ...TERM_FUNCTIONS.keys(), ...UNARY_FUNCTIONS.keys()], 1, 1),
  ...withArity([...BINARY_FUNCTIONS.keys()], 2, 2),
  ...withArity(['regex'], 2, 3),
  ...withArity(['&&', '||'], 2, Number.POSITIVE_INFINITY),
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
  const evaluate = compileCall(expression.name, expression.args, clock);
  return isConstant(expression) ? once(evaluate) : evaluate;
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
  const unary = UNARY_FUNCTIONS.get(name);
  if (unary) return applyToOne(unary, operands[0]);
  const binary = BINARY_FUNCTIONS.get(name);
  if (binary) return applyToTwo(binary, operands);
  return name === 'regex' ? compileRegex(operands, clock) : connective(name === '||', operands);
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

function applyToTwo(apply: (a: Value, b: Value) => Value | undefined, [left, right]: Evaluator[]): Evaluator {
  return (solution) => {
    const a = left(solution);
    const b = a && right(solution);
    return b && apply(a, b);
  };
}

function compileRegex(operands: Evaluator[], clock: Clock): Evaluator {
  const regex = prepareRegex(clock);
  if (operands.length === 2) return applyToTwo(regex, operands);
  const [textOf, patternOf, flagsOf] = operands;
  return (solution) => {
    const text = textOf(solution);
    const pattern = patternOf(solution);
    const flags = flagsOf(solution);
    return text && pattern && flags && regex(text, pattern, flags);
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

function withArity(names: readonly string[], least: number, most: number): [string, Arity][] {
  return names.map((name) => [name, { least, most }]);
}
