/** Comparisons of one value with one value, and of one node with one node. */

import type { Span } from '../../../support/query-error.js';
import { compareValues } from '../../atomic/compare.js';
import { located } from '../../model/errors.js';
import { compareNodes, EMPTY, type Sequence, type XNode } from '../../model/items.js';
import type { SequenceType } from '../../model/sequence-type.js';
import type { Context } from '../../runtime/context.js';
import { Operator, type PlanLine, planLine } from '../../runtime/operator.js';
import { rulesOf } from '../../runtime/rules.js';
import { FALSE, TRUE } from '../../runtime/sequences.js';
import type { Comparison } from '../../syntax/ast.js';
import { checkType } from '../../values/matching.js';
import { severalItems } from './scalar.js';

export const GENERAL_SYMBOLS: Readonly<Record<Comparison, string>> = {
  eq: '=',
  ne: '!=',
  lt: '<',
  le: '<=',
  gt: '>',
  ge: '>=',
};

/** A comparison whose result is empty if either operand is. */
abstract class SingleComparison<Name extends string> extends Operator {
  protected readonly operator: Name;
  protected readonly left: Operator;
  protected readonly right: Operator;
  protected readonly at: Span;

  constructor(operator: Name, left: Operator, right: Operator, at: Span) {
    super();
    this.operator = operator;
    this.left = left;
    this.right = right;
    this.at = at;
  }

  override test(context: Context): boolean {
    return this.evaluate(context) === TRUE;
  }

  describe(): PlanLine {
    return planLine(this.operator, this.left, this.right);
  }
}

export class ValueComparison extends SingleComparison<Comparison> {
  evaluate(context: Context): Sequence {
    try {
      const left = this.left.atomize(context);
      if (left.length === 0) return EMPTY;
      const right = this.right.atomize(context);
      if (right.length === 0) return EMPTY;
      if (left.length + right.length > 2)
        throw severalItems(
          left.length > 1 ? left : right,
          `each side of "${this.operator}"`,
          `Use "${GENERAL_SYMBOLS[this.operator]}" to ask whether any of the values compares so.`,
        );
      return compareValues(this.operator, left[0], right[0], rulesOf(context.execution)) ? TRUE : FALSE;
    } catch (error) {
      throw located(error, this.at);
    }
  }
}

const OPTIONAL_NODE: SequenceType = { item: { kind: 'node' }, occurrence: '?' };

export class NodeComparison extends SingleComparison<'is' | '<<' | '>>'> {
  private readonly what: string = `each side of "${this.operator}"`;

  evaluate(context: Context): Sequence {
    try {
      const left = this.left.evaluate(context);
      const right = this.right.evaluate(context);
      checkType(left, OPTIONAL_NODE, this.what);
      checkType(right, OPTIONAL_NODE, this.what);
      if (left.length === 0 || right.length === 0) return EMPTY;
      const order = compareNodes(left[0] as XNode, right[0] as XNode);
      const holds = this.operator === 'is' ? order === 0 : this.operator === '<<' ? order < 0 : order > 0;
      return holds ? TRUE : FALSE;
    } catch (error) {
      throw located(error, this.at);
    }
  }
}
