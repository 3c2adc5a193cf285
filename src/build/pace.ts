import { setImmediate } from 'node:timers/promises';
import { XmlTapeError } from '../errors.js';

const STEPS_BETWEEN_PAUSES = 1 << 18;

/** Lets long loops yield to the event loop, so that progress is shown and an abort is heard. */
export class Pace {
  private readonly signal: AbortSignal | undefined;
  private stepsLeft: number = STEPS_BETWEEN_PAUSES;

  constructor(signal: AbortSignal | undefined) {
    this.signal = signal;
  }

  /** Counts a step. When it returns true, the caller awaits `pause`. */
  isDue(): boolean {
    return --this.stepsLeft <= 0;
  }

  async pause(): Promise<void> {
    this.stepsLeft = STEPS_BETWEEN_PAUSES;
    await setImmediate();
    if (this.signal?.aborted) {
      throw new XmlTapeError('ABORTED', 'the build was stopped, and nothing was changed', {
        cause: this.signal.reason,
      });
    }
  }
}
