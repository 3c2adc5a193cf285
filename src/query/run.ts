import type { PageBuffer } from '../storage/pages/page-buffer.js';
import { QueryMeter } from '../support/query-meter.js';
import type { Trace } from './trace.js';
import type { CostModel } from './twig/features.js';
import type { Strategy, TwigStrategy } from './twig/strategy.js';

/** An access path: a twig strategy, the nodes tape, rows and their values, or the query index (`cache`). */
export type Access = TwigStrategy | 'nodes' | 'rows' | 'values' | 'value-index' | 'cache';

/** The settings of one XPath query, and the access paths that it has used so far. */
export class QueryRun extends QueryMeter {
  readonly strategy: Strategy;
  readonly accesses: Access[] = [];
  /** The trace is set only when the query runs for `explain`. */
  trace: Trace | undefined = undefined;
  /** The cost model is set only when `tune` has calibrated the store's planner. */
  costModel: CostModel | undefined = undefined;

  constructor(buffer: PageBuffer, strategy: Strategy, timeoutMs: number | undefined) {
    super(buffer, timeoutMs);
    this.strategy = strategy;
  }

  use(access: Access): void {
    if (!this.accesses.includes(access)) this.accesses.push(access);
    this.trace?.use(access);
  }
}
