/**
 * Plans the expressions of a field that call `current()`. A predicate such as `[@id = current()/@ref]` becomes a
 * hash join: the candidates are listed by key once, and each record probes that table. What has no better plan is
 * evaluated as a query of its own for each record.
 */

import { NO_NODE } from '../../tapes/nodes.js';
import {
  isCall,
  isChildOrAttribute,
  isConstant,
  isPositional,
  isRelativePath,
  typeOf,
} from '../../xpath/analysis.js';
import type { Expr, PathExpr, Step } from '../../xpath/ast.js';
import { call } from '../../xpath/rewrite.js';
import { perNodeSet } from '../expr/memo.js';
import { filterSequence } from '../expr/positions.js';
import type { Prepared } from '../expr/scope.js';
import { type Ids, intersection, keepIf, NO_IDS, unionAll } from '../ids.js';
import { applyToChildren } from '../path/step.js';
import { isSameList } from '../rows/joins.js';
import { sortDistinct } from '../sort-ids.js';
import { type Equality, equalitiesOf, fromRecord, isCorrelated, withLastPredicates } from './analysis.js';
import { type Batch, type LookupScope, type Plan, type Selection, SHORT_SET } from './batch.js';
import { type Key, KeyTable, prepareKeys } from './key-table.js';
import { type Template, TemplateCompiler, templateOf } from './placeholders.js';

const SEVERAL_NODES = -2;

/** A node-set, prepared for a batch of records. */
interface Selected {
  readonly of: Selection;
  /** Returns at least every node that some record selects, if that is quicker than asking each record. */
  readonly superset?: () => Int32Array;
  /** Whether every record selects the whole superset. */
  readonly isShared?: boolean;
}

/** Plans the string-values of an expression whose context is the record. */
export function planValues(written: Expr): Plan<Prepared<string[]>> {
  const expr = fromRecord(written);
  if (!isCorrelated(expr)) return ({ scope, records }) => scope.prepareValues(expr, records);
  if (typeOf(expr) !== 'nodes') {
    const text = planTemplate(expr, (compiler, inner) => compiler.string(inner));
    return (batch) => {
      const prepared = text(batch);
      return (focus) => [prepared(focus)];
    };
  }
  const [start, steps] = splitAfterLookups(expr);
  const starts = planNodes(start);
  const rest = relativePath(steps);
  return (batch) => {
    const { scope } = batch;
    const { of } = starts(batch);
    // Most look-ups find one node. The values below all such nodes are read together.
    const onlyNodes = batch.records.map((_, index) => {
      scope.run.tick();
      const found = of(index);
      return found.length === 1 ? found[0] : found.length === 0 ? NO_NODE : SEVERAL_NODES;
    });
    const ofOne = scope.prepareValues(rest, sortDistinct(onlyNodes.filter((id) => id >= 0)));
    const ofSeveral = follow(
      batch,
      (index) => (onlyNodes[index] === SEVERAL_NODES ? of(index) : NO_IDS),
      rest,
    );
    return ({ node }) => {
      const index = batch.indexOf(node);
      if (onlyNodes[index] >= 0) return batch.at(ofOne, onlyNodes[index]);
      return Array.from(ofSeveral(index), (id) => scope.stringValue(id).toString());
    };
  };
}

function relativePath(steps: readonly Step[]): PathExpr {
  return { kind: 'path', from: 'context', steps };
}

/** Splits a correlated node-set into its start, and the steps after its last call of `current()`. */
function splitAfterLookups(expr: Expr): [start: Expr, steps: readonly Step[]] {
  if (expr.kind !== 'path') return [expr, []];
  const end = expr.steps.findLastIndex((step) => step.predicates.some(isCorrelated)) + 1;
  return [
    end === 0 ? (expr.from as Expr) : { ...expr, steps: expr.steps.slice(0, end) },
    expr.steps.slice(end),
  ];
}

/** Plans an operator or a function on the record, some of whose operands are correlated. */
function planTemplate<Value>(
  expr: Expr,
  compile: (compiler: TemplateCompiler, expr: Expr, scope: LookupScope) => Prepared<Value>,
): Plan<Prepared<Value>> {
  const template = templateOf(expr);
  const fill = planPlaceholders(template);
  return (batch) => {
    const filled = fill(batch, ({ node }) => batch.indexOf(node));
    return compile(new TemplateCompiler(batch.scope, batch.records, filled), template.expr, batch.scope);
  };
}

/** The result prepares each placeholder. `recordAt` gives the index of the record that is being evaluated. */
function planPlaceholders({
  placeholders,
}: Template): (batch: Batch, recordAt: Prepared<number>) => Map<Expr, Prepared<Ids>> {
  const plans = [...placeholders].map(
    ([placeholder, expr]) => [placeholder, planNodes(fromRecord(expr))] as const,
  );
  return (batch, recordAt) =>
    new Map(
      plans.map(([placeholder, plan]): [Expr, Prepared<Ids>] => {
        const { of } = plan(batch);
        return [placeholder, (focus) => of(recordAt(focus))];
      }),
    );
}

function planNodes(expr: Expr): Plan<Selected> {
  if (!isCorrelated(expr)) return planUncorrelated(expr);
  const plan = planCorrelated(expr);
  return (batch) => ({ of: batch.remembered(plan(batch)) });
}

function planUncorrelated(expr: Expr): Plan<Selected> {
  if (isConstant(expr)) {
    return ({ scope }) => {
      const nodes = kept(scope, expr, () => scope.nodes(expr) as Int32Array);
      return { of: () => nodes, superset: () => nodes, isShared: true };
    };
  }
  return (batch) => {
    const { scope, records } = batch;
    const { all } = scope.prepareNodes(expr, records);
    return {
      of: (index) => batch.at(all, records[index]) as Int32Array,
      superset: isRelativePath(expr) ? () => scope.select(records, expr.steps) as Int32Array : undefined,
    };
  };
}

function planCorrelated(expr: Expr): Plan<Selection> {
  if (expr.kind === 'filter') {
    const { input, predicates } = expr;
    const before = (some: readonly Expr[]): Expr => (some.length > 0 ? { ...expr, predicates: some } : input);
    return planPredicates(predicates, before, isCorrelated(input), filterSequence);
  }
  if (expr.kind !== 'path') {
    const plan = planTemplate(expr, (compiler, inner, scope) => scope.combine(inner, compiler));
    return (batch) => {
      const all = plan(batch);
      return (index) => batch.at(all, batch.records[index]) as Int32Array;
    };
  }
  const [start, steps] = splitAfterLookups(expr);
  if (steps.length > 0) {
    const [starts, rest] = [planNodes(start), relativePath(steps)];
    return (batch) => follow(batch, starts(batch).of, rest);
  }
  const last = expr.steps[expr.steps.length - 1];
  const { predicates } = last;
  // On other axes, a node's position depends on the context that reached it, which a join has forgotten.
  if (!isChildOrAttribute(last) && predicates.slice(predicates.findIndex(isCorrelated)).some(isPositional)) {
    return ({ scope, records }) =>
      (index) =>
        scope.forRecord(records[index]).nodes(expr) as Int32Array;
  }
  return planPredicates(predicates, (some) => withLastPredicates(expr, some), false, applyToChildren);
}

/** Takes uncorrelated steps from each record's nodes. */
function follow(batch: Batch, starts: Selection, path: PathExpr): Selection {
  const { scope } = batch;
  if (path.steps.length === 0) return starts;
  const { all } = scope.prepareNodes(path, batch.union(starts, SHORT_SET));
  const fromOne = (id: number): Int32Array => batch.at(all, id) as Int32Array;
  const fromMany = perNodeSet((nodes) => scope.select(nodes, path.steps) as Int32Array);
  return (index) => {
    const nodes = starts(index);
    if (nodes.length === 1) return fromOne(nodes[0]);
    return nodes.length > SHORT_SET ? fromMany(nodes) : unionAll(Array.from(nodes, fromOne));
  };
}

/**
 * Plans the predicates of a step or a filter. `before` gives the expression with only some of them, and `pick`
 * applies positional ones to a record's nodes. Predicates are reordered only between positional ones.
 */
function planPredicates(
  predicates: readonly Expr[],
  before: (predicates: readonly Expr[]) => Expr,
  isInputCorrelated: boolean,
  pick: (scope: LookupScope, nodes: Int32Array, predicates: readonly Expr[]) => Ids,
): Plan<Selection> {
  const end = predicates.findLastIndex(isPositional) + 1;
  const [counted, conditions] = [predicates.slice(0, end), predicates.slice(end)];
  if (conditions.length === 0)
    return planPosition(planNodes(before(counted.slice(0, -1))), counted[end - 1], pick);
  if (isInputCorrelated || counted.some(isCorrelated))
    return planConditions(planNodes(before(counted)), conditions);
  const candidates = before([...counted, ...conditions.filter((each) => !isCorrelated(each))]);
  return planConditions(planNodes(candidates), conditions.filter(isCorrelated));
}

function planPosition(
  input: Plan<Selected>,
  predicate: Expr,
  pick: (scope: LookupScope, nodes: Int32Array, predicates: readonly Expr[]) => Ids,
): Plan<Selection> {
  const keepsOnlyNode = isCall(predicate, 'last') || (predicate.kind === 'literal' && predicate.value === 1);
  const needsRecord = isCorrelated(predicate);
  const predicates = [predicate];
  return (batch) => {
    const { scope, records } = batch;
    const { of } = input(batch);
    const picked = perNodeSet((nodes) => pick(scope, nodes as Int32Array, predicates));
    return (index) => {
      const nodes = of(index);
      if (nodes.length === 0 || (nodes.length === 1 && keepsOnlyNode)) return nodes;
      return (
        needsRecord ? pick(scope.forRecord(records[index]), nodes, predicates) : picked(nodes)
      ) as Int32Array;
    };
  };
}

/** Plans predicates that are not positional. The equalities are joins, and the others test what those find. */
function planConditions(input: Plan<Selected>, conditions: readonly Expr[]): Plan<Selection> {
  const equalities = conditions.map(equalitiesOf);
  const joins = equalities
    .filter((each) => each !== undefined)
    .map((alternatives) => alternatives.map(planJoin));
  const tests = conditions.filter((_, index) => !equalities[index]).map(planTest);
  return (batch) => {
    const selected = input(batch);
    let selection = selected.of;
    if (joins.length > 0) {
      const candidates = selected.superset?.() ?? batch.union(selected.of);
      const probes = joins.map((alternatives) => alternatives.map((join) => join(batch, candidates)));
      selection = (index) => {
        let nodes = selected.isShared ? undefined : selected.of(index);
        for (const alternatives of probes) nodes = matching(alternatives, index, nodes);
        return nodes as Int32Array;
      };
    }
    for (const test of tests) selection = test(batch, batch.remembered(selection));
    return selection;
  };
}

/** Returns the nodes that any of the joins finds for a record. With `among`, it returns only some of those nodes. */
function matching(joins: readonly Selection[], index: number, among: Int32Array | undefined): Int32Array {
  if (joins.length > 1) return unionAll(joins.map((join) => matching([join], index, among)));
  const found = joins[0](index);
  if (!among) return found;
  return found.length <= among.length ? intersection(found, among) : intersection(among, found);
}

function planJoin(equality: Equality): (batch: Batch, candidates: Int32Array) => Selection {
  const { key, isNumeric } = equality;
  const probe = fromRecord(equality.probe);
  const probeKeys = planProbe(probe);
  return (batch, candidates) => {
    const { scope, records } = batch;
    if (candidates.length === 0) return () => NO_IDS;
    const latest = kept<{ table?: KeyTable }>(scope, equality, () => ({}));
    const known = latest.table?.candidates;
    if (!known || (known !== candidates && !isSameList(known, candidates)))
      latest.table = new KeyTable(scope, candidates, key, isNumeric);
    const table = latest.table as KeyTable;
    const lists = isNumeric ? undefined : scope.valueLists(probe, records);
    if (lists) return table.finderOf(lists);
    const keys = probeKeys(batch);
    return (index) => table.find(batch.at(keys, records[index]));
  };
}

function planProbe(probe: Expr): Plan<Prepared<readonly Key[]>> {
  if (!isCorrelated(probe)) return ({ scope, records }) => prepareKeys(scope, probe, records);
  if (typeOf(probe) !== 'number') return planValues(probe);
  return planTemplate(probe, (compiler, inner) => {
    const number = compiler.number(inner);
    return (focus) => [number(focus)];
  });
}

/** Plans a predicate that is tested on each of a record's nodes. */
function planTest(predicate: Expr): (batch: Batch, input: Selection) => Selection {
  const template = templateOf(call('boolean', predicate));
  // A placeholder is prepared for the records, so it cannot depend on the node that is tested.
  const fill = [...template.placeholders.values()].every(isConstant) ? planPlaceholders(template) : undefined;
  return (batch, input) => {
    const { scope, records } = batch;
    let record = 0;
    const filled = fill?.(batch, () => record);
    const holds =
      filled && new TemplateCompiler(scope, batch.union(input, SHORT_SET), filled).boolean(template.expr);
    return (index) => {
      const nodes = input(index);
      if (nodes.length === 0) return nodes;
      if (!holds || nodes.length > SHORT_SET)
        return scope.forRecord(records[index]).filter(nodes, predicate) as Int32Array;
      record = index;
      return keepIf(nodes, (id) => batch.at(holds, id));
    };
  };
}

/** Each export keeps the candidates and tables of one evaluator, because it never returns to an earlier document. */
const keptByRun: WeakMap<object, { scope: LookupScope; values: Map<object, unknown> }> = new WeakMap();

function kept<Value>(scope: LookupScope, key: object, make: () => Value): Value {
  let latest = keptByRun.get(scope.run);
  if (latest?.scope !== scope) {
    latest = { scope, values: new Map() };
    keptByRun.set(scope.run, latest);
  }
  if (!latest.values.has(key)) latest.values.set(key, make());
  return latest.values.get(key) as Value;
}
