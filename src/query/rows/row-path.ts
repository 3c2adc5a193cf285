/**
 * Evaluates a path on rows, for one window of ids after another. The first matches then cost little, and memory
 * does not grow with the document.
 */

import { looksOutside } from '../../xpath/analysis.js';
import { formatAfterSlash } from '../../xpath/format.js';
import type { Trace } from '../trace.js';
import type { Cluster, RowSet, RowSpace } from './clusters.js';
import { canBeAbove, countRows, isAlwaysAbove } from './clusters.js';
import { endOfFamily, JOIN_COST } from './joins.js';
import { idsOf } from './locate.js';
import type { RowScope } from './row-scope.js';
import { NO_ROWS, Rows } from './rows.js';
import { type RowStep, StepFrom, takeSteps } from './steps.js';

/** Rough nanoseconds: the work of a stream's first window, of the widest, and of giving one match. */
const COST = { firstWindow: 20_000, widestWindow: 4_000_000, match: 8, target: 1500 };
const NARROWEST_WINDOW = 512;
const GROWTH = 4;

/** The steps of a path that run on rows, with the planner's estimates for all the contexts of one cluster. */
export class RowPath {
  readonly space: RowSpace;
  readonly steps: readonly RowStep[];
  /** The estimated number of matches after each step. */
  readonly estimates: readonly number[];
  readonly cost: number;
  /** A predicate that looks sideways or up may read the whole document in every window, so those must be few. */
  readonly looksOutside: boolean;

  constructor(space: RowSpace, start: Cluster, steps: readonly RowStep[]) {
    this.space = space;
    this.steps = steps;
    this.looksOutside = steps.some(({ step }) => step.predicates.some(looksOutside));
    let shares = [{ cluster: start, share: 1 }];
    let cost = 0;
    this.estimates = steps.map(({ step, targets }) => {
      const above = shares;
      shares = targets.map(({ cluster, filter }) => {
        const sources = above.filter((source) => canBeAbove(source.cluster, cluster, step.deep === true));
        const reached = Math.max(0, ...sources.map(({ share }) => share));
        const needsJoin = !sources.some(
          (source) => source.share === 1 && isAlwaysAbove(source.cluster, cluster),
        );
        const joinCost = needsJoin ? Math.min(JOIN_COST.row, reached * JOIN_COST.search) : 0;
        const isFilteredFirst = filter.cost < joinCost;
        cost +=
          cluster.rows.count *
          (isFilteredFirst ? filter.cost + filter.selectivity * joinCost : joinCost + reached * filter.cost);
        return { cluster, share: reached * filter.selectivity };
      });
      return shares.reduce((total, { cluster, share }) => total + cluster.rows.count * share, 0);
    });
    this.cost = cost + this.estimates[steps.length - 1] * COST.match;
  }

  /** Calls `use` with all the matches in document order, in as few windows as memory allows. */
  forAll(scope: RowScope, contexts: RowSet, use: (sets: readonly RowSet[]) => void): void {
    const { trace } = scope.run;
    if (trace) {
      use(this.traced(scope, contexts, trace));
    } else if (this.cost <= COST.widestWindow || this.looksOutside) {
      scope.run.use('rows');
      use(takeSteps(this.space, scope, [contexts], this.steps));
    } else {
      const windows = new RowWindows(this, scope, contexts, COST.widestWindow);
      while (!windows.isDone) use(windows.nextRows());
    }
  }

  /** Starts with a narrow window, for a reader that may stop early. */
  windows(scope: RowScope, contexts: RowSet): RowWindows {
    return new RowWindows(this, scope, contexts, COST.firstWindow);
  }

  private traced(scope: RowScope, contexts: RowSet, trace: Trace): readonly RowSet[] {
    let sets: readonly RowSet[] = [contexts];
    for (const [index, rowStep] of this.steps.entries()) {
      const take = (): { length: number } => {
        scope.run.use('rows');
        sets = takeSteps(this.space, scope, sets, [rowStep]);
        return { length: countRows(sets) };
      };
      trace.record(take, () => ({
        key: rowStep.step,
        text: formatAfterSlash([rowStep.step]),
        estimatedRows: this.estimates[index],
        statistics: rowStep.targets.flatMap(({ filter }) => filter.statistics()),
      }));
    }
    return sets;
  }
}

/** How far one target of a step has been evaluated. */
interface Progress {
  /** The first row that has not been evaluated. */
  nextRow: number;
  /** The first row whose id is past the latest window. */
  windowEnd: number;
  /** The matches that the latest window or a later one needs. Only the last before a window can reach into it. */
  held: Rows;
}

export class RowWindows {
  /** Every match before this id has been given. */
  from: number;
  /** The work done so far, in rough nanoseconds. */
  cost = 0;

  private readonly path: RowPath;
  private readonly scope: RowScope;
  private readonly contexts: RowSet;
  private readonly end: number;
  private readonly costPerId: number;
  private width: number;
  private readonly progress: Progress[][];

  constructor(path: RowPath, scope: RowScope, contexts: RowSet, firstCost: number) {
    const { space, steps } = path;
    this.path = path;
    this.scope = scope;
    this.contexts = contexts;
    this.progress = steps.map(({ targets }) =>
      targets.map(({ cluster: { rows } }) => ({ nextRow: rows.from, windowEnd: rows.from, held: NO_ROWS })),
    );
    // Nothing matches before the first row that the last step can reach, or after the last.
    const last = steps[steps.length - 1].targets.map(({ cluster }) => cluster.rows);
    const first = Math.min(...last.map(({ from }) => space.idOf(from)));
    const end = Math.max(...last.map(({ to }) => space.idOf(to - 1) + 1));
    this.from = Math.max(first, space.idOf(contexts.rows.from));
    this.end = Math.min(end, space.endOf(contexts.rows.to - 1));
    this.costPerId = path.cost / Math.max(1, end - first);
    this.width = Math.max(NARROWEST_WINDOW, firstCost / this.costPerId);
  }

  get isDone(): boolean {
    return this.from >= this.end;
  }

  next(): Int32Array {
    return idsOf(this.path.space, this.nextRows());
  }

  nextRows(): readonly RowSet[] {
    const { path, scope } = this;
    const to = Math.min(this.end, Math.ceil(this.from + this.width));
    scope.run.use('rows');
    let sets: readonly RowSet[] = [this.contextsBefore(to)];
    for (const [index, step] of path.steps.entries())
      sets = this.takeStep(sets, step, this.progress[index], to, index === path.steps.length - 1);
    this.cost += (to - this.from) * this.costPerId;
    this.from = to;
    const widest = path.looksOutside ? Number.POSITIVE_INFINITY : COST.widestWindow / this.costPerId;
    this.width = Math.max(this.width, Math.min(this.width * GROWTH, widest));
    return sets;
  }

  /** Gives the contexts that can reach into the window which ends at `to`. */
  private contextsBefore(to: number): RowSet {
    const { cluster, rows } = this.contexts;
    if (rows.count === 1 || rows.count === cluster.rows.count) return this.contexts;
    const ids = this.path.space.levels.id;
    const first = ids.search(this.from, rows.from, rows.to);
    const inWindow = rows.between(first - 1, ids.search(to, first, rows.to));
    return { cluster, rows: inWindow };
  }

  private takeStep(
    contexts: readonly RowSet[],
    step: RowStep,
    progress: Progress[],
    to: number,
    isLast: boolean,
  ): RowSet[] {
    const { space } = this.path;
    const from = new StepFrom(space, this.scope, contexts, step);
    const reached: RowSet[] = [];
    for (const [index, target] of step.targets.entries()) {
      const { cluster } = target;
      const state = progress[index];
      const windowStart = state.windowEnd;
      state.windowEnd = space.levels.id.search(to, windowStart, cluster.rows.to);
      const endRow = Math.max(
        state.nextRow,
        step.countsPositions ? pastSiblings(space, cluster, state.windowEnd) : state.windowEnd,
      );
      const fresh = from.select(target, Rows.range(state.nextRow, endRow));
      state.nextRow = endRow;
      state.held = state.held.between(isLast ? windowStart : windowStart - 1, endRow).union(fresh);
      const rows = state.held.between(cluster.rows.from, state.windowEnd);
      if (rows.count > 0) reached.push({ cluster, rows });
      this.cost += COST.target;
    }
    return reached;
  }
}

/** Moves the end of a run of rows past the siblings of its last row. */
function pastSiblings(space: RowSpace, { rows }: Cluster, end: number): number {
  if (end === rows.from || end === rows.to) return end;
  return space.parents.get(end) === space.parents.get(end - 1) ? endOfFamily(space, end, rows.to) : end;
}
