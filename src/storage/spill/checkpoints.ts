import { setImmediate } from 'node:timers/promises';
import { XmlTapeError } from '../../support/errors.js';
import { END, type ExternalSorter } from './external-sorter.js';

type RecordUser = (words: Int32Array, at: number) => void;

const STEPS_BETWEEN_PAUSES = 1 << 18;
const STEPS_PER_DOCUMENT = 1 << 12;

/** Lets long loops yield to the event loop, so that progress is shown and an abort takes effect. */
export class Checkpoints {
  private readonly signal: AbortSignal | undefined;
  private stepsLeft: number = STEPS_BETWEEN_PAUSES;

  constructor(signal: AbortSignal | undefined) {
    this.signal = signal;
  }

  /** Counts some steps. When it returns true, the caller awaits `pause`. */
  isDue(steps = 1): boolean {
    this.stepsLeft -= steps;
    return this.stepsLeft <= 0;
  }

  /**
   * Calls `use` with each record of a sorter, in order. The loop is in a function of its own because one that
   * awaits loses its optimized code at each pause.
   */
  async drain(sorter: ExternalSorter, use: RecordUser): Promise<void> {
    sorter.sort();
    while (this.useRecords(sorter, use)) await this.pause();
  }

  /** Returns whether records are left. */
  private useRecords(sorter: ExternalSorter, use: RecordUser): boolean {
    for (let at = sorter.next(); at !== END; at = sorter.next()) {
      // A long record holds many items.
      const steps = 1 + (sorter.words[at - 1] >> 3);
      use(sorter.words, at);
      if (this.isDue(steps)) return true;
    }
    return false;
  }

  /**
   * Counts a document and pauses if due. Small files are read synchronously, so many of them need pauses too.
   */
  afterDocument(): Promise<void> {
    return this.after(STEPS_PER_DOCUMENT);
  }

  /** Counts several steps, and pauses if due. */
  async after(steps: number): Promise<void> {
    if (this.isDue(steps)) await this.pause();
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
