import type { Slice } from '../storage/pages/tape.js';
import { clusterOfCode, DOCUMENT, NO_NODE } from '../tapes/nodes.js';
import {
  isChildOrAttribute,
  isForward,
  isPositional,
  isRelativePath,
  looksOutside,
  typeOf,
} from '../xpath/analysis.js';
import type { Comparison, Expr, Step } from '../xpath/ast.js';
import { inFewBatches, mapForward } from './batches.js';
import { prepareOperand } from './expr/comparisons.js';
import { ExprCompiler } from './expr/compiler.js';
import { Evaluator, type Start } from './expr/evaluator.js';
import type { KeepConstant, Prepared, PreparedNodes } from './expr/scope.js';
import type { Operand } from './expr/value-test.js';
import { between, type Ids, includes, NO_IDS, single } from './ids.js';
import { isCorrelated } from './lookups/analysis.js';
import { prepareLookups } from './lookups/field.js';
import { ALL_IDS, countDescendants } from './nodes/downward.js';
import type { ExpandedName } from './nodes/names.js';
import { wholeXml } from './nodes/subtree.js';
import type { Tree } from './nodes/tree.js';
import { traceStep } from './path/explain.js';
import { filterByIds, filterNodes } from './path/filter.js';
import { findElementsWithIds } from './path/id-lookup.js';
import type { PathScope } from './path/path-scope.js';
import { prepareRelativePath } from './path/relative-path.js';
import { planRootAccess, type RootAccess } from './path/root-access.js';
import { selectStep } from './path/step.js';
import { FIRST_WIDTH, Windows } from './path/windows.js';
import { planOnRows, type RowAccess, valueListsOnRows, valuesOnRows } from './rows/from-ids.js';
import type { ValueLists } from './rows/values/value-lists.js';
import type { QueryRun } from './run.js';
import { type NodeSearch, nodeSearchFor } from './text/node-search.js';
import { coveredPrefix } from './twig/twig.js';

/** What a stream may spend before its first match, in rough nanoseconds. */
const FREE_COST = 25_000;
/** A stream holds no more ids than this at once, unless its steps leave it no choice. */
const MAX_STREAMED_ROWS = 1 << 20;

/**
 * The documents that an evaluator covers: all that are in its part, or those with these document nodes. The
 * indexes answer for a whole part, so only `'all'` lets a path from the root start on them.
 */
export type Documents = 'all' | Int32Array;

/** Evaluates a query on some documents of one part. */
export class PartEvaluator extends Evaluator implements PathScope {
  readonly tree: Tree;
  private readonly roots: Int32Array;
  private readonly coversWholePart: boolean;
  /** The query's own context nodes. Undefined means the roots. */
  private readonly context: Ids | undefined;
  private remembered: WeakMap<object, unknown> | undefined = undefined;

  /** An absolute path inside a predicate starts from every root, so such a query takes one document. */
  constructor(run: QueryRun, tree: Tree, documents: Documents, context?: Ids, keepConstant?: KeepConstant) {
    const roots = documents === 'all' ? tree.roots : documents;
    super(run, (context ?? roots)[0], keepConstant);
    this.tree = tree;
    this.roots = roots;
    this.coversWholePart = documents === 'all';
    this.context = context;
  }

  get hasSeveralRoots(): boolean {
    return this.roots.length > 1;
  }

  stringValue(id: number, enough?: number): Slice {
    return this.tree.stringValue(id, enough);
  }

  stringValuePieces(id: number): Iterable<Uint8Array> {
    return this.tree.stringValuePieces(id);
  }

  valueContains(id: number, needle: Buffer): boolean {
    if (Number.isInteger(id)) return this.searchFor(needle).contains(id);
    // The value of a namespace node is on no tape.
    return this.stringValue(id).bytes.includes(needle);
  }

  searchFor(needle: Buffer): NodeSearch {
    return this.remember(needle, () => nodeSearchFor(this.run, this.tree.part, needle));
  }

  expandedName(id: number): ExpandedName {
    return this.tree.names.expanded(id);
  }

  xmlOf(id: number): string {
    return wholeXml(this.tree, id);
  }

  qualifiedName(id: number): string {
    return this.tree.names.qualified(id);
  }

  languageOf(id: number): string | undefined {
    return this.tree.languageOf(id);
  }

  elementsWithIds(ids: readonly string[]): Ids {
    return findElementsWithIds(this, this.roots, ids);
  }

  filter(nodes: Ids, predicate: Expr): Ids {
    return filterNodes(this, nodes, predicate);
  }

  filterByIds(nodes: Ids, predicate: Expr): Ids {
    return filterByIds(this, nodes, predicate);
  }

  remember<Value>(key: object, make: () => Value): Value {
    this.remembered ??= new WeakMap();
    const value = (this.remembered.get(key) as Value | undefined) ?? make();
    this.remembered.set(key, value);
    return value;
  }

  preparePredicate(predicate: Expr, contexts: Ids): Prepared<boolean> {
    const compiler = new ExprCompiler(this, contexts);
    if (typeOf(predicate) !== 'number') return compiler.boolean(predicate);
    const position = compiler.number(predicate);
    return (focus) => position(focus) === focus.position;
  }

  forRecord(record: number): PartEvaluator {
    return new PartEvaluator(this.run, this.tree, this.coversWholePart ? 'all' : this.roots, single(record));
  }

  prepareValues(expr: Expr, contexts: Ids): Prepared<string[]> {
    if (isCorrelated(expr)) return prepareLookups(this, expr, contexts);
    const { rows } = this.tree;
    const onRows =
      rows &&
      isRelativePath(expr) &&
      contexts instanceof Int32Array &&
      valuesOnRows(rows, this, contexts, expr.steps);
    if (onRows) return onRows;
    if (typeOf(expr) === 'boolean' && !isPositional(expr) && looksOutside(expr)) {
      // As a predicate, a condition that looks sideways is a join for all the contexts at once.
      const passing = this.filter(contexts, expr);
      return ({ node }) => [String(includes(passing, node))];
    }
    const compiler = new ExprCompiler(this, contexts);
    if (typeOf(expr) !== 'nodes') {
      const text = compiler.string(expr);
      return (focus) => [text(focus)];
    }
    const { all } = compiler.nodes(expr);
    return (focus) => {
      const ids = all(focus);
      const values = new Array<string>(ids.length);
      for (let i = 0; i < ids.length; i++) values[i] = this.stringValue(ids[i]).toString();
      return values;
    };
  }

  valueLists(expr: Expr, contexts: Ids): ValueLists | undefined {
    const { rows } = this.tree;
    if (!rows || !isRelativePath(expr) || !(contexts instanceof Int32Array) || isCorrelated(expr))
      return undefined;
    return valueListsOnRows(rows, this, contexts, expr.steps);
  }

  operand(expr: Expr, operator: Comparison): Operand {
    return this.remember(expr, () => prepareOperand(expr, operator, new ExprCompiler(this))(this.focus));
  }

  select(start: Start, steps: readonly Step[]): Ids {
    const access = this.planAccess(start, steps);
    return access
      ? this.takeSteps(access.nodes(), steps, access.steps)
      : this.takeSteps(this.nodesAt(start), steps, 0);
  }

  countSelected(start: Start, steps: readonly Step[]): number {
    const access = this.planAccess(start, steps, false);
    if (access?.steps === steps.length) return access.count();
    const contexts = access?.nodes() ?? this.nodesAt(start);
    const last = steps.at(-1);
    const endsInSearch = last && (last.deep || last.axis === 'descendant') && last.predicates.length === 0;
    if (!endsInSearch || this.run.trace) return this.takeSteps(contexts, steps, access?.steps ?? 0).length;
    const { tree, run } = this;
    const above = this.takeSteps(contexts, steps.slice(0, -1), access?.steps ?? 0);
    const count =
      above instanceof Int32Array
        ? countDescendants(tree.part, run, above, tree.filters.of(last))
        : undefined;
    return count ?? this.takeSteps(above, steps, steps.length - 1).length;
  }

  *streamSelected(start: Start, steps: readonly Step[]): Generator<Ids> {
    const backward = steps.findLastIndex((step) => !isForward(step)) + 1;
    const windowed = steps.findIndex((step) => !isChildOrAttribute(step));
    if (backward > 0 && backward < steps.length) {
      yield* this.streamSelected(this.select(start, steps.slice(0, backward)), steps.slice(backward));
    } else if (backward === steps.length || this.run.strategy !== 'auto' || !this.isLarge(start)) {
      yield this.select(start, steps);
    } else if (windowed < 0) {
      yield* this.streamWindows(start, steps);
    } else {
      const batches = inFewBatches(this.streamSelected(start, steps.slice(0, windowed)));
      yield* mapForward(batches, (batch) => this.select(batch, steps.slice(windowed)));
    }
  }

  selectsAny(start: Start, steps: readonly Step[]): boolean {
    // Order does not matter here, so any steps can follow a batch.
    const backward = steps.findIndex((step) => !isForward(step));
    const [streamed, rest] = backward < 0 ? [steps, []] : [steps.slice(0, backward), steps.slice(backward)];
    for (const batch of inFewBatches(this.streamSelected(start, streamed))) {
      if (this.select(batch, rest).length > 0) return true;
    }
    return false;
  }

  protected prepareRelativePath(steps: readonly Step[], contexts: Ids): PreparedNodes {
    return prepareRelativePath(this, steps, contexts);
  }

  /** Takes child and attribute steps window by window, on rows if it can and otherwise on the nodes tape. */
  private *streamWindows(start: Start, steps: readonly Step[]): Generator<Ids> {
    const forValues = this.rowsForValues(start, steps);
    if (forValues && !steps.slice(forValues.steps).some((step) => step.deep)) {
      const rest = steps.slice(forValues.steps);
      const batches = allWindows(forValues.windows());
      yield* rest.length > 0 ? mapForward(batches, (batch) => this.select(batch, rest)) : batches;
      return;
    }
    const twig = this.startsAtEveryRoot(start) ? planRootAccess(this, steps) : undefined;
    const index = twig && twig.rows <= MAX_STREAMED_ROWS ? twig : undefined;
    const isFree = index?.steps === steps.length && index.cost <= FREE_COST;
    if (isFree) {
      yield index.nodes();
      return;
    }
    const rows = this.rowAccess(start, steps);
    const isOnRows = rows?.steps === steps.length;
    const windows = isOnRows ? rows.windows() : new Windows(this, this.nodesAt(start) as Int32Array, steps);
    // Once the windows have cost as much as the index would for everything, the index takes over.
    const takesOver = index && !(isOnRows && rows.cost <= index.cost * 2);
    while (!windows.isDone && !(takesOver && index.cost <= FREE_COST + windows.cost)) yield windows.next();
    if (windows.isDone || !index) return;
    for (const batch of this.streamSelected(index.nodes(), steps.slice(index.steps)))
      yield between(batch, windows.from, ALL_IDS.to);
  }

  /** Tells whether a path's contexts have enough below them to repay windows. Namespace nodes never do. */
  private isLarge(start: Start): boolean {
    const contexts = this.nodesAt(start);
    if (contexts instanceof Float64Array || contexts.length === 0) return false;
    const { nodes } = this.tree.part;
    if (this.startsAtEveryRoot(start)) return nodes.length > FIRST_WIDTH * 2;
    return (
      contexts.length > FIRST_WIDTH / 8 ||
      contexts.reduce((total, id) => total + nodes.last(id) - id, 0) > FIRST_WIDTH * 2
    );
  }

  private nodesAt(start: Start): Ids {
    if (start === 'root') return this.roots;
    return start === 'context' ? (this.context ?? this.roots) : start;
  }

  /** Whether a path starts at every document node of the part, as `planRootAccess` requires. */
  private startsAtEveryRoot(start: Start): boolean {
    if (!this.coversWholePart) return false;
    if (typeof start === 'string') return start === 'root' || this.context === undefined;
    const { roots } = this;
    return start.length === roots.length && roots.every((root, index) => root === start[index]);
  }

  /** Plans on rows a path from the roots or from the query's own context. */
  private rowAccess(start: Start, steps: readonly Step[]): RowAccess | undefined {
    const { rows } = this.tree;
    if (!rows || typeof start !== 'string' || this.run.strategy !== 'auto') return undefined;
    const isWorthPlanning = this.startsAtEveryRoot(start) || this.isLarge(start);
    return isWorthPlanning ? planOnRows(rows, this, this.nodesAt(start) as Int32Array, steps) : undefined;
  }

  /** A twig is left to the F&B index. A path goes to rows if they can take its first predicate of another kind. */
  private rowsForValues(start: Start, steps: readonly Step[]): RowAccess | undefined {
    const { twig, leftOut } = coveredPrefix(steps);
    const rows = leftOut.length > 0 ? this.rowAccess(start, steps) : undefined;
    return rows && rows.steps >= twig.length ? rows : undefined;
  }

  private planAccess(
    start: Start,
    steps: readonly Step[],
    needsIds = true,
  ): RootAccess | RowAccess | undefined {
    const rows = this.rowsForValues(start, steps);
    if (rows) return rows;
    if (this.startsAtEveryRoot(start)) {
      const twig = planRootAccess(this, steps, needsIds);
      // A twig's extents must be sorted into document order, whereas rows are already in it.
      const mayLose = needsIds && twig && twig.cost > FREE_COST && !steps.some((step) => step.deep);
      const rival = mayLose && !this.run.costModel ? this.rowAccess(start, steps) : undefined;
      return twig && rival && rival.steps >= twig.steps && rival.cost < twig.cost ? rival : twig;
    }
    return this.run.strategy === 'auto' || steps.length === 0
      ? undefined
      : this.forcedAccess(this.nodesAt(start)[0], steps);
  }

  /** The F&B index answers a twig from one node as a twig from the root along its path, cut to its region. */
  private forcedAccess(context: number, steps: readonly Step[]): RootAccess {
    const { nodes, levels, tags } = this.tree.part;
    const path: Step[] = [];
    const hasChildren = Number.isInteger(context) && nodes.last(context) > context;
    for (
      let id = hasChildren ? context : NO_NODE;
      id !== NO_NODE && nodes.code(id) !== DOCUMENT;
      id = nodes.parent(id)
    ) {
      const { uri, local } = tags.get(levels.tag(clusterOfCode(nodes.code(id))));
      path.push({
        axis: 'child',
        test: { kind: 'name', uri, local, start: 0, end: 0 },
        predicates: [],
        deep: false,
      });
    }
    const access = planRootAccess(this, [...path.reverse(), ...steps]) as RootAccess;
    const inRegion = (): Int32Array =>
      hasChildren ? between(access.nodes(), context, nodes.last(context) + 1) : NO_IDS;
    return { ...access, steps: steps.length, nodes: inRegion, count: () => inRegion().length };
  }

  private takeSteps(contexts: Ids, steps: readonly Step[], from: number): Ids {
    const { trace } = this.run;
    let nodes = contexts;
    for (let index = from; index < steps.length && (nodes.length > 0 || trace); index++) {
      nodes = trace ? traceStep(trace, this, nodes, steps[index]) : selectStep(this, nodes, steps[index]);
    }
    return nodes;
  }
}

/** Gives the matches of each window that has any. */
function* allWindows(windows: { readonly isDone: boolean; next(): Int32Array }): Generator<Ids> {
  while (!windows.isDone) {
    const batch = windows.next();
    if (batch.length > 0) yield batch;
  }
}
