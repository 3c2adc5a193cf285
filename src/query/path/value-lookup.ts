/** The value index as an access path. Its matches are only candidates, and are checked against their values. */

import { IntList } from '../../storage/spill/int-list.js';
import type { Part } from '../../tapes/part.js';
import {
  type EntryRange,
  hashValue,
  NUMBER_LIST,
  numberKey,
  STRING_LIST,
  stringKey,
  UNINDEXED_KEY,
} from '../../tapes/value-index.js';
import { isConstant, isPositional, typeOf } from '../../xpath/analysis.js';
import type { CompareExpr, Comparison, Expr, PathExpr, Step } from '../../xpath/ast.js';
import { parseNumber } from '../../xpath/number.js';
import { type Operand, utf8Of, ValueSet, valueTest } from '../expr/value-test.js';
import { keepIf, NO_IDS, union, unionAll } from '../ids.js';
import { sortDistinct } from '../sort-ids.js';
import type { PathScope } from './path-scope.js';

/** A predicate that compares a relative path with something other than a boolean that is the same for all nodes. */
export type ValueComparison = CompareExpr & { left: PathExpr };

export function isValueComparison(expr: Expr): expr is ValueComparison {
  if (expr.kind !== 'compare' || expr.left.kind !== 'path' || expr.left.from !== 'context') return false;
  return isConstant(expr.right) && typeOf(expr.right) !== 'boolean';
}

export interface Lookup {
  /** How many nodes the index offers. */
  readonly candidates: number;
  /** Every node of the owner's name, anywhere in the part, that passes the predicate; and others that pass it. */
  nodes(): Int32Array;
}

/** One search of a list costs about as much as testing this many values. */
const VALUES_PER_SEARCH = 8;
const ANY_NODE = { kind: 'node' } as const;

/** Index entries, or rows of a cluster that has no index. */
interface Found extends EntryRange {
  firstRow: number;
  isListed: boolean;
}

/** The candidates of some clusters for some values. */
export class Candidates {
  count = 0;
  private readonly part: Part;
  private readonly unsure: Found[] = [];
  private readonly sure: Found[] = [];

  constructor(part: Part, clusters: Int32Array, wanted: readonly Buffer[] | NumberRange) {
    this.part = part;
    const { levels, valueIndex } = part;
    for (const cluster of clusters) {
      const firstRow = levels.firstRow(cluster);
      const rows = levels.endRow(cluster) - firstRow;
      const strings = valueIndex.list(cluster, STRING_LIST);
      const add = (list: Found[], { from, to }: EntryRange, isListed = true): void => {
        if (from < to) list.push({ from, to, firstRow, isListed });
        this.count += to - from;
      };
      if (strings.from === strings.to) {
        add(this.unsure, { from: 0, to: rows }, false);
        continue;
      }
      add(this.unsure, valueIndex.between(strings, UNINDEXED_KEY, UNINDEXED_KEY));
      if (!('least' in wanted)) {
        for (const value of wanted) {
          const key = stringKey(hashValue(value, 0, value.length), rows);
          add(this.unsure, valueIndex.between(strings, key, key));
        }
      } else if (wanted.least <= wanted.greatest) {
        // Only a value whose key is that of a bound can be on the wrong side of it.
        const [least, greatest] = [numberKey(wanted.least), numberKey(wanted.greatest)];
        const all = valueIndex.between(valueIndex.list(cluster, NUMBER_LIST), least, greatest);
        const inside = valueIndex.between(all, least + 1, greatest - 1);
        add(this.unsure, { from: all.from, to: inside.from });
        add(this.sure, inside);
        add(this.unsure, { from: inside.to, to: all.to });
      }
    }
  }

  /** Those that need their values checked, or those that are known to match. */
  ids(which: 'unsure' | 'sure'): Int32Array {
    if (this[which].length === 0) return NO_IDS;
    const rows = new IntList();
    for (const { from, to, firstRow, isListed } of this[which]) {
      for (let entry = from; entry < to; entry++) {
        rows.push(firstRow + (isListed ? this.part.valueIndex.columns.row.get(entry) : entry));
      }
    }
    return sortDistinct(this.part.levels.id.gather(sortDistinct(rows.view())));
  }
}

interface NumberRange {
  least: number;
  greatest: number;
}

function wantedBy(operator: Comparison, operand: Operand): readonly Buffer[] | NumberRange {
  if (operator === '=' && typeof operand === 'string') return [utf8Of(operand)];
  if (operator === '=' && operand instanceof ValueSet) return [...operand.values()];
  const bound =
    operand instanceof ValueSet
      ? operand.bound(operator)
      : typeof operand === 'string'
        ? parseNumber(operand)
        : operand;
  return {
    least: operator[0] === '<' ? Number.NEGATIVE_INFINITY : bound,
    greatest: operator[0] === '>' ? Number.POSITIVE_INFINITY : bound,
  };
}

/** Whether `reversed` can undo the steps. It would take an attribute before the last step for an element. */
export function areReversible(steps: readonly Step[]): boolean {
  return steps.every(
    ({ axis, predicates }, index) =>
      (axis === 'child' || (axis === 'attribute' && index === steps.length - 1)) &&
      !predicates.some(isPositional),
  );
}

/** From the nodes that `steps` end at, back to those that they start from. It skips the last step's own tests. */
export function reversed(steps: readonly Step[]): Step[] {
  return steps
    .map((step, index): Step => {
      const above = steps[index - 1];
      const axis = step.deep ? 'ancestor' : 'parent';
      return { axis, test: above?.test ?? ANY_NODE, predicates: above?.predicates ?? [], deep: false };
    })
    .reverse();
}

/**
 * A way to answer a predicate from the value index, if one has fewer than `limit` candidates.
 * `owner` is the step that the predicate is on, where that is known.
 */
export function lookUpValues(
  scope: PathScope,
  predicate: Expr,
  owner: Step | undefined,
  limit: number,
): Lookup | undefined {
  if (predicate.kind === 'or') {
    const lookups: Lookup[] = [];
    let candidates = 0;
    for (const operand of predicate.operands) {
      const lookup = lookUpValues(scope, operand, owner, limit - candidates);
      if (!lookup) return undefined;
      lookups.push(lookup);
      candidates += lookup.candidates;
    }
    return { candidates, nodes: () => unionAll(lookups.map((lookup) => lookup.nodes())) };
  }
  if (!isValueComparison(predicate) || predicate.operator === '!=') return undefined;
  const { operator, left, right } = predicate;
  const last = left.steps[left.steps.length - 1];
  const textStep =
    last?.axis === 'child' && last.test.kind === 'text' && !last.deep && last.predicates.length === 0
      ? last
      : undefined;
  const steps = textStep ? left.steps.slice(0, -1) : left.steps;
  const leaf = steps[steps.length - 1] ?? owner;
  if (leaf?.test.kind !== 'name' || !areReversible(steps)) return undefined;
  // An attribute has a value, but no text node.
  if (textStep && leaf.axis === 'attribute') return undefined;
  const { clusters } = scope.tree.filters.of(leaf);
  if (!clusters || clusters.length * VALUES_PER_SEARCH > limit) return undefined;
  const operand = scope.operand(right, operator);
  if (operand instanceof ValueSet && clusters.length * operand.size * VALUES_PER_SEARCH > limit)
    return undefined;
  const found = new Candidates(scope.tree.part, clusters, wantedBy(operator, operand));
  if (found.count >= limit) return undefined;
  const nodes = (): Int32Array => {
    scope.run.use('value-index');
    const passes = valueTest(scope, operator, operand);
    const unsure = found.ids('unsure');
    const checked = textStep
      ? scope.select(keepIf(scope.select(unsure, [textStep]), passes), reversed([textStep]))
      : keepIf(unsure, passes);
    const leaves = union(checked as Int32Array, found.ids('sure'));
    if (steps.length === 0) return leaves;
    return scope.select(leaves, [
      { axis: 'self', test: ANY_NODE, predicates: leaf.predicates },
      ...reversed(steps),
    ]) as Int32Array;
  };
  return { candidates: found.count, nodes };
}
