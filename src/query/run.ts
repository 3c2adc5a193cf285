import type { PageBuffer } from '../storage/pages/page-buffer.js';
import { QueryMeter } from '../support/query-meter.js';
import type { Trace } from './trace.js';
import type { CostModel } from './twig/features.js';
import type { Strategy, TwigStrategy } from './twig/strategy.js';

/** How some nodes were found: by a strategy for twigs, on one of the other tapes, or in the query index. */
export type Access = TwigStrategy | 'nodes' | 'values' | 'value-index' | 'cache';

/** One XPath query's settings, and how it has been answered so far. */
export class QueryRun extends QueryMeter {
  readonly strategy: Strategy;
  readonly accesses: Access[] = [];
  /** Set for `explain`. */
  trace: Trace | undefined = undefined;
  /** Set on a store whose planner has been calibrated. */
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
