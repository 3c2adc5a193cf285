import type { Slice } from '../../storage/pages/tape.js';
import { NO_NODE } from '../../tapes/nodes.js';
import { isConstant, isPositional, typeOf } from '../../xpath/analysis.js';
import type { Expr, FilterExpr, PathExpr, Step } from '../../xpath/ast.js';
import { formatExpr } from '../../xpath/format.js';
import { unitedPaths } from '../../xpath/rewrite.js';
import { tokens } from '../../xpath/values.js';
import { mergeBatches, take } from '../batches.js';
import { type Ids, keepIf, single } from '../ids.js';
import type { ExpandedName } from '../nodes/names.js';
import type { ValueLists } from '../rows/values/value-lists.js';
import type { QueryRun } from '../run.js';
import type { TraceSubject } from '../trace.js';
import { ExprCompiler, type Scalar } from './compiler.js';
import { once, onceInDocument } from './memo.js';
import { filterAll, filterSequence, groupPredicates, PositionFilter, positionFromEnd } from './positions.js';
import type { Focus, KeepConstant, Prepared, PreparedNodes, Scope } from './scope.js';
import { prepareUnion } from './union.js';
import { ValueSet } from './value-test.js';

/** Where a path starts: at the document roots, at the query's own context, or at the given nodes. */
export type Start = 'root' | 'context' | Ids;

interface KnownNodes extends PreparedNodes {
  any: Prepared<boolean>;
}

/**
 * Evaluates node-set expressions. It breaks them down into paths, which a subclass evaluates on its own
 * nodes.
 */
export abstract class Evaluator implements Scope {
  readonly run: QueryRun;
  readonly focus: Focus;
  readonly keepConstant: KeepConstant | undefined;
  abstract readonly hasSeveralRoots: boolean;
  /** Caches the node-sets of expressions that were evaluated for the query's own context. */
  private known: Map<Expr, KnownNodes> | undefined = undefined;

  constructor(run: QueryRun, contextNode: number, keepConstant?: KeepConstant) {
    this.keepConstant = keepConstant;
    this.run = run;
    this.focus = { node: contextNode, position: 1, size: 1 };
  }

  abstract stringValue(id: number, enough?: number): Slice;
  abstract stringValuePieces(id: number): Iterable<Uint8Array>;
  abstract valueContains(id: number, needle: Buffer): boolean;
  abstract expandedName(id: number): ExpandedName;
  abstract qualifiedName(id: number): string;
  abstract xmlOf(id: number): string;
  abstract languageOf(id: number): string | undefined;
  abstract filter(nodes: Ids, predicate: Expr): Ids;
  abstract preparePredicate(predicate: Expr, contexts: Ids): Prepared<boolean>;
  /** Prepares the string-values of the nodes that `expr` selects. A scalar result gives a single string. */
  abstract prepareValues(expr: Expr, contexts: Ids): Prepared<string[]>;
  /** Gives the same values as `prepareValues`, in the order of the contexts, if they can all be read on rows. */
  abstract valueLists(expr: Expr, contexts: Ids): ValueLists | undefined;
  abstract select(start: Start, steps: readonly Step[]): Ids;
  abstract countSelected(start: Start, steps: readonly Step[]): number;
  /** Yields the same nodes as `select`, in batches that are computed on demand. */
  abstract streamSelected(start: Start, steps: readonly Step[]): Iterable<Ids>;
  abstract selectsAny(start: Start, steps: readonly Step[]): boolean;
  abstract elementsWithIds(ids: readonly string[]): Ids;
  protected abstract prepareRelativePath(steps: readonly Step[], contexts: Ids): PreparedNodes;

  scalar(expr: Expr): Scalar {
    return new ExprCompiler(this).scalar(expr)(this.focus);
  }

  nodes(expr: Expr): Ids {
    if (expr.kind === 'path') return this.select(this.startOf(expr), expr.steps);
    if (expr.kind === 'filter') return this.filtered(expr);
    const nodes = this.combine(expr, new ExprCompiler(this))(this.focus);
    // A union can be one of its operands unchanged, and a caller must not be handed an array that is kept.
    return this.keepConstant ? nodes.slice() : nodes;
  }

  count(expr: Expr): number {
    if (expr.kind === 'union')
      return prepareUnion(
        expr.operands,
        expr.operands.map((operand) => this.prepareOnce(operand)),
      ).count(this.focus);
    return expr.kind === 'path'
      ? this.countSelected(this.startOf(expr), expr.steps)
      : this.nodes(expr).length;
  }

  /** Yields the nodes in batches, in document order. A batch may be empty. */
  *stream(expr: Expr): Generator<Ids> {
    if (expr.kind === 'path') {
      yield* this.streamSelected(this.startOf(expr), expr.steps);
    } else if (expr.kind === 'union') {
      yield* mergeBatches(expr.operands.map((operand) => this.stream(operand)));
    } else if (expr.kind === 'filter' && !expr.predicates.some(isPositional)) {
      for (const batch of this.stream(expr.input)) yield filterAll(this, batch, expr.predicates);
    } else {
      yield this.nodes(expr);
    }
  }

  /** Returns the first `count` nodes, and reads no further than it must. */
  prefix(expr: Expr, count: number): Ids {
    const find = (): Ids => take(this.stream(expr), count);
    const describe = (): TraceSubject => ({
      key: expr,
      text: `${formatExpr(expr)}, as far as match ${count}`,
      estimatedRows: count,
    });
    return this.run.trace ? this.run.trace.record(find, describe) : find();
  }

  prepareNonEmpty(expr: Expr): Prepared<boolean> {
    return this.prepareOnce(expr).any;
  }

  private isNonEmpty(expr: Expr): boolean {
    if (expr.kind !== 'path') return this.prefix(expr, 1).length > 0;
    const find = (): { length: number } => ({
      length: Number(this.selectsAny(this.startOf(expr), expr.steps)),
    });
    const describe = (): TraceSubject => ({
      key: expr,
      text: `${formatExpr(expr)}, as far as any match`,
      estimatedRows: 1,
    });
    return (this.run.trace ? this.run.trace.record(find, describe) : find()).length > 0;
  }

  prepareNodes(expr: Expr, contexts: Ids | undefined): PreparedNodes {
    if (!contexts || isConstant(expr)) return this.prepareOnce(expr);
    if (expr.kind === 'path' && expr.from === 'context')
      return this.prepareRelativePath(expr.steps, contexts);
    const compiler = new ExprCompiler(this, contexts);
    const united = unitedPaths(expr);
    if (united)
      return prepareUnion(
        united,
        united.map((operand) => compiler.nodes(operand)),
      );
    return preparedFrom(this.combine(expr, compiler));
  }

  private prepareOnce(expr: Expr): KnownNodes {
    this.known ??= new Map();
    const prepared = this.known.get(expr) ?? {
      all: onceInDocument(this, 'nodes', expr, () => this.nodes(expr)),
      any: onceInDocument(this, 'any', expr, () => this.isNonEmpty(expr)),
      count: once(() => this.count(expr)),
      first: once(() => this.prefix(expr, 1)[0] ?? NO_NODE),
    };
    this.known.set(expr, prepared);
    return prepared;
  }

  /** Returns the last `count` nodes that `select` would, and may return those before them too. */
  protected selectEnd(start: Start, steps: readonly Step[], _count: number): Ids {
    return this.select(start, steps);
  }

  private startOf({ from }: PathExpr): Start {
    return typeof from === 'string' ? from : this.nodes(from);
  }

  private filtered(expr: FilterExpr): Ids {
    const { leading, counting, trailing } = groupPredicates(expr.predicates);
    const input: Expr = leading.length > 0 ? { ...expr, predicates: leading } : expr.input;
    const reach = counting.length > 0 ? new PositionFilter(this, counting).reach() : Number.POSITIVE_INFINITY;
    const isBounded = Number.isFinite(reach);
    const fromEnd = positionFromEnd(expr.predicates[0]);
    let nodes: Ids;
    if (isBounded) nodes = this.prefix(input, reach);
    else if (fromEnd === undefined || expr.input.kind !== 'path') nodes = this.nodes(expr.input);
    else nodes = this.selectEnd(this.startOf(expr.input), expr.input.steps, fromEnd);
    const predicates = isBounded ? [...counting, ...trailing] : expr.predicates;
    const apply = (): Ids => filterSequence(this, nodes, predicates);
    const text = (): string => `(…)${predicates.map((predicate) => `[${formatExpr(predicate)}]`).join('')}`;
    const estimatedRows = isBounded ? Math.min(1, nodes.length) : nodes.length / 2;
    return this.run.trace
      ? this.run.trace.record(apply, () => ({ key: expr, text: text(), estimatedRows }))
      : apply();
  }

  /** Prepares a node-set that is computed from other expressions, such as a union or a call of `id()`. */
  combine(expr: Expr, compiler: ExprCompiler): Prepared<Ids> {
    if (expr.kind === 'union')
      return prepareUnion(
        expr.operands,
        expr.operands.map((operand) => compiler.nodes(operand)),
      ).all;
    if (expr.kind === 'filter') {
      const input = compiler.nodes(expr.input).all;
      return (focus) => filterSequence(this, input(focus), expr.predicates);
    }
    if (expr.kind === 'path') {
      const start = compiler.nodes(expr.from as Expr).all;
      return (focus) => this.select(start(focus), expr.steps);
    }
    if (expr.kind !== 'call') throw new Error(`a ${expr.kind} is not a node-set`);
    // Only an evaluator for one record meets `current()`, and that record is its own context.
    if (expr.name === 'current') return () => single(this.focus.node);
    const [arg] = expr.args;
    if (typeOf(arg) !== 'nodes') {
      const text = compiler.string(arg);
      return (focus) => this.elementsWithIds(tokens(text(focus)));
    }
    const { all } = compiler.nodes(arg);
    if (expr.name === 'distinct-values') return (focus) => this.firstOfEachValue(all(focus));
    return (focus) =>
      this.elementsWithIds(Array.from(all(focus), (id) => tokens(this.stringValue(id).toString())).flat());
  }

  private firstOfEachValue(nodes: Ids): Ids {
    const seen = new ValueSet('=');
    return keepIf(nodes, (id) => {
      const { size } = seen;
      seen.add(this, id);
      return seen.size > size;
    });
  }
}

function preparedFrom(all: Prepared<Ids>): PreparedNodes {
  return { all, count: (focus) => all(focus).length, first: (focus) => all(focus)[0] ?? NO_NODE };
}
