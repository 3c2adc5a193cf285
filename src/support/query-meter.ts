import { isRangeError, toXmlTapeError, XmlTapeError } from './errors.js';

const TICKS_PER_CLOCK_READ = 1024;

/** The members of the page buffer that a meter uses. */
export interface MeteredBuffer {
  readonly logicalReads: number;
  readonly physicalReads: number;
  readonly isClosed: boolean;
  /** A scan lasts only until the work that began it returns. */
  isScanning: boolean;
  /** The buffer calls this whenever it is asked for a page. */
  onFetch: (() => void) | undefined;
}

/** Enforces one query's time limit, and counts the pages that it reads. */
export class QueryMeter {
  logicalReads = 0;
  physicalReads = 0;

  private readonly buffer: MeteredBuffer;
  private readonly timeoutMs: number | undefined;
  private spentMs = 0;
  private deadline: number = Number.POSITIVE_INFINITY;
  private ticksLeft: number = TICKS_PER_CLOCK_READ;

  constructor(buffer: MeteredBuffer, timeoutMs?: number) {
    this.buffer = buffer;
    this.timeoutMs = timeoutMs;
  }

  /** The time left, which is infinite if there is no limit. */
  get remainingMs(): number {
    return this.timeoutMs === undefined ? Number.POSITIVE_INFINITY : this.deadline - performance.now();
  }

  /** Runs `work` under the time limit. Only time spent in this method counts against `timeoutMs`. */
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

  /** Runs `work`, counts the pages that it reads, and converts anything it throws to an `XmlTapeError`. */
  read<Result>(work: () => Result): Result {
    const { buffer } = this;
    if (buffer.isClosed) throw new XmlTapeError('STORE_CLOSED', 'the store is closed');
    const { logicalReads, physicalReads } = buffer;
    try {
      return work();
    } catch (error) {
      throw asQueryError(error);
    } finally {
      buffer.isScanning = false;
      this.logicalReads += buffer.logicalReads - logicalReads;
      this.physicalReads += buffer.physicalReads - physicalReads;
    }
  }

  /** Produces each item of a sequence under `evaluate`. The time between items does not count. */
  *evaluateEach<Item>(items: Iterator<Item>): Generator<Item> {
    const advance = (): IteratorResult<Item> => items.next();
    for (let next = this.evaluate(advance); !next.done; next = this.evaluate(advance)) yield next.value;
  }

  /** Checks the deadline every so often. Call it in any loop that can run long without reading a page. */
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
    (isRangeError(error) && /call stack|string length|maximum size|allocation failed/.test(message));
  if (!isTooLarge) return toXmlTapeError(error, 'answer the query');
  return new XmlTapeError(
    'LIMIT_EXCEEDED',
    `the query needs more than the JavaScript engine allows (${message})\nNarrow it. A large XML node can be read with stream().`,
    { cause: error },
  );
}
