import type { PageBuffer } from '../storage/pages/page-buffer.js';
import { QueryMeter } from '../support/query-meter.js';
import type { Trace } from './trace.js';
import type { CostModel } from './twig/features.js';
import type { Strategy, TwigStrategy } from './twig/strategy.js';

/** An access path: a twig strategy, the nodes tape, rows and their values, text, or the query index (`cache`). */
export type Access =
  TwigStrategy | 'nodes' | 'rows' | 'values' | 'value-index' | 'text-scan' | 'text-index' | 'cache';

/** The settings of one XPath query, and the access paths that it has used so far. */
export class QueryRun extends QueryMeter {
  readonly strategy: Strategy;
  readonly accesses: Access[] = [];
  /** The trace is set only when the query runs for `explain`. */
  trace: Trace | undefined = undefined;
  /** The cost model is set only when `tune` has calibrated the store's planner. */
  costModel: CostModel | undefined = undefined;
  /** The bytes that `contains` has searched in parts that have no text index. */
  unindexedBytes = 0;
  private readonly pages: PageBuffer;
  private scan: symbol | undefined = undefined;

  constructor(buffer: PageBuffer, strategy: Strategy, timeoutMs: number | undefined) {
    super(buffer, timeoutMs);
    this.strategy = strategy;
    this.pages = buffer;
  }

  /** Declares that text is about to be searched, so that its pages cannot take over the whole buffer. */
  startTextScan(): void {
    this.scan ??= Symbol();
    this.pages.startScan(this.scan);
    this.use('text-scan');
  }

  use(access: Access): void {
    if (!this.accesses.includes(access)) this.accesses.push(access);
    this.trace?.use(access);
  }
}
