import { toXmlTapeError, XmlTapeError } from '../errors.js';
import type { PageBuffer } from '../storage/page-buffer.js';
import type { Strategy, TwigStrategy } from './strategy.js';
import type { Trace } from './trace.js';
import type { CostModel } from './twig/features.js';

/** How some nodes were found: by a strategy for twigs, on one of the other tapes, or in the query index. */
export type Access = TwigStrategy | 'nodes' | 'values' | 'value-index' | 'cache';

const TICKS_PER_CLOCK_READ = 1024;

/** What one query keeps between calls: its settings, its time left, and the work done. */
export class QueryRun {
  readonly strategy: Strategy;
  readonly accesses: Access[] = [];
  logicalReads = 0;
  physicalReads = 0;
  /** Set for `explain`. */
  trace: Trace | undefined = undefined;
  /** Set on a store whose planner has been calibrated. */
  costModel: CostModel | undefined = undefined;

  private readonly buffer: PageBuffer;
  private readonly timeoutMs: number | undefined;
  private spentMs = 0;
  private deadline: number = Number.POSITIVE_INFINITY;
  private ticksLeft: number = TICKS_PER_CLOCK_READ;

  constructor(buffer: PageBuffer, strategy: Strategy, timeoutMs: number | undefined) {
    this.buffer = buffer;
    this.strategy = strategy;
    this.timeoutMs = timeoutMs;
  }

  /** Infinite without a time limit. */
  get remainingMs(): number {
    return this.timeoutMs === undefined ? Number.POSITIVE_INFINITY : this.deadline - performance.now();
  }

  use(access: Access): void {
    if (!this.accesses.includes(access)) this.accesses.push(access);
    this.trace?.use(access);
  }

  /** Does some of the query's evaluation. Only the time spent in here counts against `timeoutMs`. */
  evaluate<Result>(work: () => Result): Result {
    if (this.timeoutMs === undefined) return this.read(work);
    const startedAt = performance.now();
    this.deadline = startedAt + this.timeoutMs - this.spentMs;
    this.buffer.onFetch = () => this.tick(8);
    try {
      return this.read(work);
    } finally {
      this.buffer.onFetch = undefined;
      this.spentMs += performance.now() - startedAt;
    }
  }

  /** Counts the pages that `work` reads, and gives whatever it throws a code. */
  read<Result>(work: () => Result): Result {
    const { buffer } = this;
    if (buffer.isClosed) throw new XmlTapeError('STORE_CLOSED', 'the store is closed');
    const { logicalReads, physicalReads } = buffer;
    try {
      return work();
    } catch (error) {
      throw asQueryError(error);
    } finally {
      this.logicalReads += buffer.logicalReads - logicalReads;
      this.physicalReads += buffer.physicalReads - physicalReads;
    }
  }

  /** `read` for each item of a sequence that reads as it goes. */
  *readEach<Item>(items: Iterator<Item>): Generator<Item> {
    const advance = (): IteratorResult<Item> => items.next();
    for (let next = this.read(advance); !next.done; next = this.read(advance)) yield next.value;
  }

  /** For loops that can run long without asking for a page. */
  tick(weight = 1): void {
    this.ticksLeft -= weight;
    if (this.ticksLeft > 0) return;
    this.ticksLeft = TICKS_PER_CLOCK_READ;
    if (this.remainingMs < 0) throw this.timedOut();
  }

  timedOut(): XmlTapeError {
    return new XmlTapeError(
      'TIMEOUT',
      `the query ran past its limit of ${this.timeoutMs} ms\nNarrow it, or allow more time.`,
    );
  }
}

function asQueryError(error: unknown): XmlTapeError {
  const { code, message = '' } = error as NodeJS.ErrnoException;
  const isTooLarge =
    code === 'ERR_STRING_TOO_LONG' ||
    (error instanceof RangeError && /call stack|string length|maximum size|allocation failed/.test(message));
  if (!isTooLarge) return toXmlTapeError(error, 'answer the query');
  return new XmlTapeError(
    'LIMIT_EXCEEDED',
    `the query needs more than the JavaScript engine allows (${message})\nNarrow it, or read large nodes with stream().`,
    { cause: error },
  );
}
