import { XmlTapeError } from '../../support/errors.js';
import { hasRoomFor, heapLimit } from '../../support/heap.js';
import type { QueryMeter } from '../../support/query-meter.js';
import type { Guard } from './context.js';

const TICKS_PER_CHECK = 2048;
/** An allocation counts as one tick for each so many bytes. */
const BYTES_PER_TICK = 128;

/** Stops a query that runs past its deadline, or that would fill the heap. */
export class ExecutionGuard implements Guard {
  private readonly meter: QueryMeter;
  private ticksLeft: number = TICKS_PER_CHECK;

  constructor(meter: QueryMeter) {
    this.meter = meter;
  }

  get remainingMs(): number {
    return this.meter.remainingMs;
  }

  timedOut(): Error {
    return this.meter.timedOut();
  }

  tick(weight = 1): void {
    this.ticksLeft -= weight;
    if (this.ticksLeft <= 0) this.check(0);
  }

  reserve(bytes: number): void {
    this.ticksLeft -= Math.ceil(bytes / BYTES_PER_TICK);
    if (this.ticksLeft <= 0) this.check(bytes);
  }

  private check(bytes: number): void {
    this.ticksLeft = TICKS_PER_CHECK;
    if (this.meter.remainingMs < 0) throw this.timedOut();
    if (hasRoomFor(bytes)) return;
    const megabytes = Math.round(heapLimit() / 2 ** 20);
    throw new XmlTapeError(
      'LIMIT_EXCEEDED',
      `the query needs more memory than the heap of ${megabytes} MB can give\n` +
        `Filter before you sort, group or bind a large sequence, or allow more with NODE_OPTIONS=--max-old-space-size=${megabytes * 2}.`,
    );
  }
}
