/**
 * Translates steps and predicates into XPath 1.0, which the indexes evaluate. It does so only where the two
 * languages agree on the result and neither can fail. Each method gives undefined for anything else.
 */

import type * as XPath from '../../../xpath/ast.js';
import { call } from '../../../xpath/rewrite.js';
import { isNumeric, toDouble } from '../../atomic/numbers.js';
import type { Atomic } from '../../model/items.js';
import type { Fact, Subject } from '../../stored/facts.js';
import type { Comparison, Expr, ExprOf } from '../../syntax/ast.js';
import { type AxisStep, argumentsOf, chainOf, relativeSteps } from './shapes.js';

/** What a translation may rely on. */
export interface Knowledge {
  /** Whether strings compare by their code points, as they always do in XPath 1.0. */
  readonly isCodepoint: boolean;
  holds(fact: Fact): boolean;
  /** Gives the atomised value of an expression, if it is fixed while the path is evaluated. */
  fixedValue(expr: Expr): readonly Atomic[] | undefined;
}

const OPERATORS: Readonly<Record<Comparison, XPath.Comparison>> = {
  eq: '=',
  ne: '!=',
  lt: '<',
  le: '<=',
  gt: '>',
  ge: '>=',
};
export const MIRRORED: Readonly<Record<Comparison, Comparison>> = {
  eq: 'eq',
  ne: 'ne',
  lt: 'gt',
  le: 'ge',
  gt: 'lt',
  ge: 'le',
};
/** A comparison with more constants than this is left to XQuery. */
const MOST_ALTERNATIVES = 32;
/** Sums of integers up to this size are exact as doubles. */
const LARGEST_INTEGER = 2 ** 40;
const CONTEXT_NODE: XPath.PathExpr = { kind: 'path', from: 'context', steps: [] };

/** Translates a step without its predicates. */
export function bareStep({ axis, test }: Pick<AxisStep, 'axis' | 'test'>): XPath.Step | undefined {
  const { nodeKind, uri, local } = test;
  if (test.annotation !== undefined) return undefined;
  if (nodeKind === (axis === 'attribute' ? 'attribute' : 'element'))
    return { axis, test: { kind: 'name', uri, local, start: 0, end: 0 }, predicates: [] };
  if (nodeKind === 'processing-instruction')
    return { axis, test: { kind: nodeKind, target: local }, predicates: [] };
  if (nodeKind === undefined || nodeKind === 'text' || nodeKind === 'comment')
    return { axis, test: { kind: nodeKind ?? 'node' }, predicates: [] };
  return undefined;
}

/** Gives the named nodes that a step leads to, from those of `from`. */
export function subjectAfter({ axis, test }: XPath.Step, from: Subject | undefined): Subject | undefined {
  if (test.kind === 'name') return { axis: axis === 'attribute' ? axis : 'child', test };
  return axis === 'self' ? from : undefined;
}

function isTextStep(step: XPath.Step | undefined): boolean {
  return step?.axis === 'child' && step.test.kind === 'text';
}

function literal(value: string | number | boolean): XPath.Expr {
  return { kind: 'literal', value };
}

function stringOf(value: Atomic): string | undefined {
  if (typeof value === 'object') return value.kind === 'untyped' ? value.value : undefined;
  return typeof value === 'string' ? value : undefined;
}

/** Translates the predicates of one step. */
export class Translator {
  private readonly knowledge: Knowledge;
  /** The context nodes are among these, if the step names them. */
  private readonly focus: Subject | undefined;

  constructor(knowledge: Knowledge, focus: Subject | undefined) {
    this.knowledge = knowledge;
    this.focus = focus;
  }

  predicate(expr: Expr): XPath.Expr | undefined {
    return this.integer(expr) ?? this.condition(expr);
  }

  /** The result has the expression's effective boolean value, and is no number. */
  condition(expr: Expr): XPath.Expr | undefined {
    if (expr.kind === 'logic' || (expr.kind === 'node-set' && expr.operator === 'union')) {
      const side = (each: Expr): XPath.Expr | undefined =>
        expr.kind === 'logic' ? this.condition(each) : this.nodes(each);
      const left = side(expr.left);
      const right = left && side(expr.right);
      return left && right && { kind: expr.operator === 'and' ? 'and' : 'or', operands: [left, right] };
    }
    if (expr.kind === 'general-compare' || expr.kind === 'value-compare') return this.comparison(expr);
    if (expr.kind !== 'call') return this.nodes(expr);
    for (const name of ['not', 'boolean', 'exists', 'empty']) {
      const [arg] = argumentsOf(expr, name, 1) ?? [];
      const operand = arg && (name === 'not' || name === 'boolean' ? this.condition(arg) : this.nodes(arg));
      if (operand) return call(name === 'not' || name === 'empty' ? 'not' : 'boolean', operand);
    }
    return this.search(expr, 'contains') ?? this.search(expr, 'starts-with');
  }

  private search(expr: Expr, name: string): XPath.Expr | undefined {
    const args = this.knowledge.isCodepoint ? argumentsOf(expr, name, 2) : undefined;
    const needles = args && this.constants(args[1]);
    const needle = needles?.length === 1 ? stringOf(needles[0]) : undefined;
    if (!args || needle === undefined) return undefined;
    const text = this.asString(args[0]) ?? this.loneValue(args[0]);
    return text && call(name, text, literal(needle));
  }

  private comparison(expr: ExprOf<'general-compare' | 'value-compare'>): XPath.Expr | undefined {
    const isGeneral = expr.kind === 'general-compare';
    const [left, right] = [this.integer(expr.left), this.integer(expr.right)];
    if (left && right) return { kind: 'compare', operator: OPERATORS[expr.operator], left, right };
    const [before, after] = [this.constants(expr.left), this.constants(expr.right)];
    if (after) return this.withConstants(expr.left, expr.operator, after, isGeneral);
    if (before) return this.withConstants(expr.right, MIRRORED[expr.operator], before, isGeneral);
    if (!this.comparesStrings(expr.operator)) return undefined;
    const [some, others] = [expr.left, expr.right].map((side) =>
      isGeneral ? this.values(side) : this.loneValue(side),
    );
    return (
      some && others && { kind: 'compare', operator: OPERATORS[expr.operator], left: some, right: others }
    );
  }

  /** XPath 1.0 orders strings as numbers, so only their equality means the same. */
  private comparesStrings(operator: Comparison): boolean {
    return this.knowledge.isCodepoint && (operator === 'eq' || operator === 'ne');
  }

  private withConstants(
    expr: Expr,
    operator: Comparison,
    constants: readonly Atomic[],
    isGeneral: boolean,
  ): XPath.Expr | undefined {
    if (constants.length === 0 || constants.length > (isGeneral ? MOST_ALTERNATIVES : 1)) return undefined;
    const strings = constants.map(stringOf);
    const numbers = constants.map((value) => (isNumeric(value) ? toDouble(value) : Number.NaN));
    let left: XPath.Expr | undefined;
    if (strings.every((each) => each !== undefined) && this.comparesStrings(operator)) {
      const node = this.asString(expr);
      left = node ? call('string', node) : isGeneral ? this.values(expr) : this.loneValue(expr);
    } else if (isGeneral && numbers.every(Number.isFinite)) {
      const path = this.values(expr);
      left = path && this.hasOnlyDecimals(path) ? path : undefined;
    }
    if (!left) return undefined;
    const operands = constants.map(
      (_, i): XPath.Expr => ({
        kind: 'compare',
        operator: OPERATORS[operator],
        left,
        right: literal(strings[i] ?? numbers[i]),
      }),
    );
    return operands.length === 1 ? operands[0] : { kind: 'or', operands };
  }

  private constants(expr: Expr): readonly Atomic[] | undefined {
    if (expr.kind === 'literal') return [expr.value];
    if (expr.kind === 'unary' && expr.operator === '-' && expr.operand.kind === 'literal') {
      const { value } = expr.operand;
      return typeof value === 'bigint' ? [-value] : isNumeric(value) ? [-toDouble(value)] : undefined;
    }
    if (expr.kind !== 'sequence') return this.knowledge.fixedValue(expr);
    const parts = expr.items.map((item) => this.constants(item));
    return parts.every((part) => part !== undefined) ? parts.flat() : undefined;
  }

  /** Translates an expression whose value is one small integer. */
  private integer(expr: Expr): XPath.Expr | undefined {
    for (const name of ['position', 'last']) if (argumentsOf(expr, name, 0)) return call(name);
    const [counted] = argumentsOf(expr, 'count', 1) ?? [];
    const nodes = counted && this.nodes(counted);
    if (nodes) return call('count', nodes);
    if (expr.kind === 'arithmetic') {
      const { operator } = expr;
      const left = this.integer(expr.left);
      const right = left && this.integer(expr.right);
      const isRemainder = operator === 'mod' && right?.kind === 'literal' && right.value !== 0;
      const isExact = isRemainder || operator === '+' || operator === '-';
      return left && right && isExact ? { kind: 'arithmetic', operator, left, right } : undefined;
    }
    const values = this.constants(expr);
    const value = values?.length === 1 && typeof values[0] === 'bigint' ? Number(values[0]) : Number.NaN;
    return Math.abs(value) <= LARGEST_INTEGER ? literal(value) : undefined;
  }

  /** Gives the path in `string(path)`, if it selects at most one node. */
  private asString(expr: Expr): XPath.PathExpr | undefined {
    if (argumentsOf(expr, 'string', 0)) return CONTEXT_NODE;
    const [arg] = argumentsOf(expr, 'string', 1) ?? [];
    return arg && this.loneValue(arg);
  }

  private loneValue(expr: Expr): XPath.PathExpr | undefined {
    const path = this.values(expr);
    return path && this.isLone(path) ? path : undefined;
  }

  /** Translates a path that is about to be atomised. */
  private values(expr: Expr): XPath.PathExpr | undefined {
    return this.nodes(argumentsOf(expr, 'data', 1)?.[0] ?? expr);
  }

  private nodes(expr: Expr): XPath.PathExpr | undefined {
    const required = argumentsOf(expr, 'exactly-one', 1);
    const [checked] = required ?? argumentsOf(expr, 'zero-or-one', 1) ?? [];
    if (checked) {
      const path = this.nodes(checked);
      return path && this.isLone(path) && (!required || this.isAlwaysThere(path)) ? path : undefined;
    }
    const relative = relativeSteps(expr);
    if (relative) return this.path('context', relative);
    // The indexes take `/` for all the documents of a part.
    const { head, steps } = chainOf(expr);
    return head?.kind === 'root' && this.knowledge.holds({ kind: 'one-document' })
      ? this.path('root', steps)
      : undefined;
  }

  private path(from: 'root' | 'context', steps: readonly AxisStep[]): XPath.PathExpr | undefined {
    const translated: XPath.Step[] = [];
    let subject = from === 'context' ? this.focus : undefined;
    for (const step of steps) {
      const bare = bareStep(step);
      if (!bare) return undefined;
      subject = subjectAfter(bare, subject);
      const inner = new Translator(this.knowledge, subject);
      const predicates = step.predicates.map((predicate) => inner.predicate(predicate));
      if (!predicates.every((predicate) => predicate !== undefined)) return undefined;
      translated.push({ ...bare, predicates });
    }
    return { kind: 'path', from, steps: translated };
  }

  /** Gives the named nodes at which the first `count` steps of a path end. */
  private subjectAt({ from, steps }: XPath.PathExpr, count: number): Subject | undefined {
    let subject = from === 'context' ? this.focus : undefined;
    for (const step of steps.slice(0, count)) subject = subjectAfter(step, subject);
    return subject;
  }

  private hasOnlyDecimals(path: XPath.PathExpr): boolean {
    const isText = isTextStep(path.steps.at(-1));
    const subject = this.subjectAt(path, path.steps.length - Number(isText));
    return (
      subject !== undefined &&
      this.knowledge.holds({ kind: isText ? 'decimals-or-empty' : 'decimals', subject })
    );
  }

  /** Tells whether a path selects at most one node. XPath 1.0 takes the first of several, where XQuery fails. */
  private isLone(path: XPath.PathExpr): boolean {
    return path.steps.every((step, index) => {
      const { axis, test, predicates } = step;
      const picksOne = predicates.some(
        (each) => each.kind === 'literal' || (each.kind === 'call' && each.name === 'last'),
      );
      if (axis === 'self' || axis === 'parent' || picksOne) return true;
      if (axis === 'attribute' && test.kind === 'name' && test.uri !== undefined && test.local !== undefined)
        return true;
      const isText = isTextStep(step);
      if (!isText && (test.kind !== 'name' || (axis !== 'child' && axis !== 'attribute'))) return false;
      const subject = this.subjectAt(path, isText ? index : index + 1);
      return (
        subject !== undefined && this.knowledge.holds({ kind: isText ? 'leaves' : 'no-siblings', subject })
      );
    });
  }

  private isAlwaysThere({ from, steps }: XPath.PathExpr): boolean {
    const { focus } = this;
    const isTwig = steps.every(
      ({ axis, test, predicates }) =>
        (axis === 'child' || axis === 'attribute') && test.kind === 'name' && predicates.length === 0,
    );
    if (from !== 'context' || !isTwig || !focus) return false;
    return steps.length === 0 || this.knowledge.holds({ kind: 'always-has', subject: focus, steps });
  }
}
