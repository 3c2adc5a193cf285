import type { DownloadAnswer } from '../api.js';
import { Failure } from '../failure.js';
import { KEPT_TICKETS } from '../limits.js';

/**
 * Remembers how the latest downloads ended. A browser tells a page nothing about a download, so the page gives
 * each one a ticket, and asks here.
 */
export class DownloadLog {
  private readonly outcomes: Map<string, DownloadAnswer> = new Map();

  async record(ticket: string, download: () => Promise<void>): Promise<void> {
    this.set(ticket, { state: 'running' });
    try {
      await download();
      this.set(ticket, { state: 'done' });
    } catch (error) {
      const { code, message } = Failure.from(error);
      this.set(ticket, { state: 'failed', code, message });
      throw error;
    }
  }

  outcome(ticket: string): DownloadAnswer {
    return this.outcomes.get(ticket) ?? { state: 'unknown' };
  }

  private set(ticket: string, outcome: DownloadAnswer): void {
    const { outcomes } = this;
    outcomes.delete(ticket);
    outcomes.set(ticket, outcome);
    const [oldest] = outcomes.keys();
    if (outcomes.size > KEPT_TICKETS) outcomes.delete(oldest);
  }
}
