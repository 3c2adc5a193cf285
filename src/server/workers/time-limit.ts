/** One time limit that several calls of the library share. */
export class TimeLimit {
  private readonly startedAt: number = performance.now();
  private readonly limitMs: number;

  constructor(limitMs: number) {
    this.limitMs = limitMs;
  }

  /** The time spent so far, rounded as an answer reports it. */
  get milliseconds(): number {
    return Number((performance.now() - this.startedAt).toFixed(2));
  }

  /** Returns the option that gives a call the time that is left. */
  left(): { timeoutMs: number } {
    return { timeoutMs: Math.max(0, this.limitMs - this.milliseconds) };
  }
}
