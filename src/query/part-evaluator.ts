import type { Slice } from '../storage/pages/tape.js';
import { clusterOfCode, DOCUMENT, NO_NODE } from '../tapes/nodes.js';
import { isChildOrAttribute, isForward, typeOf } from '../xpath/analysis.js';
import type { Comparison, Expr, Step } from '../xpath/ast.js';
import { inFewBatches, mapForward } from './batches.js';
import { prepareOperand } from './expr/comparisons.js';
import { ExprCompiler } from './expr/compiler.js';
import { Evaluator, type Start } from './expr/evaluator.js';
import type { Prepared, PreparedNodes } from './expr/scope.js';
import type { Operand } from './expr/value-test.js';
import { between, type Ids, NO_IDS } from './ids.js';
import { ALL_IDS } from './nodes/downward.js';
import type { ExpandedName } from './nodes/names.js';
import type { Tree } from './nodes/tree.js';
import { traceStep } from './path/explain.js';
import { filterNodes } from './path/filter.js';
import { findElementsWithIds } from './path/id-lookup.js';
import type { PathScope } from './path/path-scope.js';
import { prepareRelativePath } from './path/relative-path.js';
import { planRootAccess, type RootAccess } from './path/root-access.js';
import { selectStep } from './path/step.js';
import { FIRST_WIDTH, Windows } from './path/windows.js';
import type { QueryRun } from './run.js';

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
  private operands: Map<Expr, Operand> | undefined = undefined;

  /** An absolute path inside a predicate starts from every root, so such a query takes one document. */
  constructor(run: QueryRun, tree: Tree, documents: Documents, context?: Ids) {
    const roots = documents === 'all' ? tree.roots : documents;
    super(run, (context ?? roots)[0]);
    this.tree = tree;
    this.roots = roots;
    this.coversWholePart = documents === 'all';
    this.context = context;
  }

  get hasSeveralRoots(): boolean {
    return this.roots.length > 1;
  }

  stringValue(id: number, enough?: number): Slice {
    return this.tree.values.of(id, enough);
  }

  stringValuePieces(id: number): Iterable<Uint8Array> {
    return this.tree.values.pieces(id);
  }

  cannotContain(id: number, needle: Buffer): boolean {
    return this.tree.values.cannotContain(id, needle);
  }

  expandedName(id: number): ExpandedName {
    return this.tree.names.expanded(id);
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

  preparePredicate(predicate: Expr, contexts: Ids): Prepared<boolean> {
    const compiler = new ExprCompiler(this, contexts);
    if (typeOf(predicate) !== 'number') return compiler.boolean(predicate);
    const position = compiler.number(predicate);
    return (focus) => position(focus) === focus.position;
  }

  prepareValues(expr: Expr, contexts: Ids): Prepared<string[]> {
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

  operand(expr: Expr, operator: Comparison): Operand {
    this.operands ??= new Map();
    const operand =
      this.operands.get(expr) ?? prepareOperand(expr, operator, new ExprCompiler(this))(this.focus);
    this.operands.set(expr, operand);
    return operand;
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
    return this.takeSteps(access?.nodes() ?? this.nodesAt(start), steps, access?.steps ?? 0).length;
  }

  *streamSelected(start: Start, steps: readonly Step[]): Generator<Ids> {
    const contexts = this.nodesAt(start);
    const backward = steps.findLastIndex((step) => !isForward(step)) + 1;
    const windowed = steps.findIndex((step) => !isChildOrAttribute(step));
    if (backward > 0 && backward < steps.length) {
      yield* this.streamSelected(this.select(start, steps.slice(0, backward)), steps.slice(backward));
    } else if (backward === steps.length || this.run.strategy !== 'auto' || !this.isLarge(contexts)) {
      yield this.select(start, steps);
    } else if (windowed < 0) {
      yield* this.streamWindows(start, contexts, steps);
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

  /** Goes window by window until that has cost as much as an index would for everything, and then uses it. */
  private *streamWindows(start: Start, contexts: Int32Array, steps: readonly Step[]): Generator<Ids> {
    const windows = new Windows(this, contexts, steps);
    const access = this.planAccess(start, steps);
    for (; !windows.isDone; yield windows.next()) {
      if (!access || access.cost > FREE_COST + windows.cost || access.rows > MAX_STREAMED_ROWS) continue;
      for (const batch of this.streamSelected(access.nodes(), steps.slice(access.steps))) {
        yield between(batch, windows.from, ALL_IDS.to);
      }
      return;
    }
  }

  private isLarge(contexts: Ids): contexts is Int32Array {
    if (contexts instanceof Float64Array || contexts.length === 0) return false;
    const { nodes } = this.tree.part;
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

  private planAccess(start: Start, steps: readonly Step[], needsIds = true): RootAccess | undefined {
    if (this.startsAtEveryRoot(start)) return planRootAccess(this, steps, needsIds);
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
