import type { Step } from '../xpath/ast.js';

interface Entry<Plan> {
  readonly steps: readonly Step[];
  readonly plan: Plan;
}

/** Keeps the plans of paths for as long as their syntax trees live. A plan holds no result. */
export class PathPlans<Plan> {
  /** A path is known by its last step, so that a copy of its list of steps finds the same plan. */
  private readonly known: WeakMap<Step, Map<number, Entry<Plan>>> = new WeakMap();

  /** `variant` tells apart the plans of one path, such as those from different clusters. */
  get(steps: readonly Step[], variant: number, make: () => Plan): Plan {
    if (steps.length === 0) return make();
    const last = steps[steps.length - 1];
    const entries = this.known.get(last) ?? new Map<number, Entry<Plan>>();
    const entry = entries.get(variant);
    if (entry && (entry.steps === steps || isSamePath(entry.steps, steps))) return entry.plan;
    const plan = make();
    this.known.set(last, entries.set(variant, { steps, plan }));
    return plan;
  }
}

function isSamePath(a: readonly Step[], b: readonly Step[]): boolean {
  return a.length === b.length && a.every((step, index) => step === b[index]);
}
