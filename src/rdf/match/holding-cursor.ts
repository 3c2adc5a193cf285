import { type Cursor, compareKeys, copyKey } from '../tapes/cursor.js';
import { ALWAYS, OPEN_END, type Period } from '../valid-time.js';
import { admits, covers, type TimeTest } from './pattern.js';

const TRIPLE = 3;

/**
 * Merges the default graph's timeless and timed statements, and yields each triple that passes the time test
 * once. With `numberTime`, it yields a triple once per matching time, and the key ends with that time's id.
 */
export class HoldingCursor implements Cursor {
  readonly key: Int32Array = new Int32Array(TRIPLE + 1);

  private readonly timeless: Cursor | undefined;
  private readonly timed: Cursor | undefined;
  private readonly test: TimeTest | undefined;
  private readonly numberTime: ((time: Period) => number) | undefined;
  private readonly needsTimes: boolean;
  private hasTimeless = false;
  private hasTimed = false;
  private times: Period[] = [];

  constructor(
    timeless: Cursor | undefined,
    timed: Cursor | undefined,
    test: TimeTest | undefined,
    numberTime: ((time: Period) => number) | undefined,
  ) {
    this.timeless = !test || admits(test, ALWAYS.first, ALWAYS.last) ? timeless : undefined;
    this.timed = timed;
    this.test = test;
    this.numberTime = numberTime;
    this.needsTimes = numberTime !== undefined || test?.kind === 'cover';
  }

  open(prefix: Int32Array, length: number): boolean {
    this.hasTimeless = this.timeless?.open(prefix, length) ?? false;
    this.hasTimed = this.timed?.open(prefix, length) ?? false;
    return this.nextTriple();
  }

  next(): boolean {
    return (this.numberTime !== undefined && this.nextTime()) || this.nextTriple();
  }

  private nextTime(): boolean {
    const time = this.times.pop();
    if (time && this.numberTime) this.key[TRIPLE] = this.numberTime(time);
    return time !== undefined;
  }

  private nextTriple(): boolean {
    const { test } = this;
    while (this.hasTimeless || this.hasTimed) {
      if (!this.takeTriple() || (test?.kind === 'cover' && !covers(this.times, test.period))) continue;
      return this.numberTime === undefined || this.nextTime();
    }
    return false;
  }

  /** Moves both cursors past the next triple, and returns whether the test admits any of its times. */
  private takeTriple(): boolean {
    const [timeless, timed] = [this.timeless as Cursor, this.timed as Cursor];
    const { key, test, needsTimes } = this;
    const order = !this.hasTimed ? -1 : !this.hasTimeless ? 1 : compareKeys(timeless.key, timed.key, TRIPLE);
    copyKey(order <= 0 ? timeless.key : timed.key, key, TRIPLE);
    let counts = order <= 0;
    if (needsTimes && (counts || this.times.length > 0)) this.times = counts ? [ALWAYS] : [];
    if (counts) this.hasTimeless = timeless.next();
    for (
      ;
      order >= 0 && this.hasTimed && compareKeys(timed.key, key, TRIPLE) === 0;
      this.hasTimed = timed.next()
    ) {
      const first = timed.key[TRIPLE] & OPEN_END;
      const last = first + timed.key[TRIPLE + 1];
      if (test && !admits(test, first, last)) continue;
      counts = true;
      if (needsTimes) this.times.push({ first, last });
    }
    return counts;
  }
}
