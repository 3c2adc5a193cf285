import type { Expr, Step } from '../../xpath/ast.js';
import { PathPlans } from '../plan-cache.js';
import type { Cluster, RowSpace } from './clusters.js';
import { RowPlanner } from './planning/planner.js';
import { RowPath } from './row-path.js';
import type { RowFilter, RowScope } from './row-scope.js';
import type { RowStep } from './steps.js';

/** Makes and keeps the plans over one part's rows. Each method gives undefined for what cannot run on rows. */
export class RowPlans {
  readonly space: RowSpace;
  private readonly paths: PathPlans<RowPath | undefined> = new PathPlans();
  private readonly valuePaths: PathPlans<RowStep[] | undefined> = new PathPlans();
  private readonly filters: WeakMap<Expr, Map<number, RowFilter | undefined>> = new WeakMap();

  constructor(space: RowSpace) {
    this.space = space;
  }

  /** Plans as many of a path's first steps as it can, from the d-nodes of one cluster. */
  path(scope: RowScope, start: Cluster, steps: readonly Step[]): RowPath | undefined {
    return this.paths.get(steps, start.number, () => {
      const planned = new RowPlanner(this.space, scope).leadingSteps([start], steps);
      return planned.length > 0 ? new RowPath(this.space, start, planned) : undefined;
    });
  }

  /** Plans a whole path whose values are to be read. */
  valuePath(scope: RowScope, start: Cluster, steps: readonly Step[]): RowStep[] | undefined {
    return this.valuePaths.get(steps, start.number, () =>
      new RowPlanner(this.space, scope).pathToOneCluster(start, steps),
    );
  }

  filter(scope: RowScope, cluster: Cluster, predicate: Expr): RowFilter | undefined {
    const filters = this.filters.get(predicate) ?? new Map<number, RowFilter | undefined>();
    if (!filters.has(cluster.number)) {
      filters.set(cluster.number, new RowPlanner(this.space, scope).predicate(cluster, predicate));
      this.filters.set(predicate, filters);
    }
    return filters.get(cluster.number);
  }
}
