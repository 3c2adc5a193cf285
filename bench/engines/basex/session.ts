import { JVM_WARMING_MS, runsToFill } from '../../budget.js';
import type { Command } from '../../command.js';
import { median } from '../../statistics.js';
import { Driver } from '../driver.js';
import { BUILD_LIMIT_FACTOR, type Timing } from '../engine.js';
import { parseHits, parseQueryTimes } from './output.js';
import { countScript, DATABASE, timingScript } from './script.js';

/** BaseX reports means. The median of several discounts a pause, as the other engines' medians do. */
const BATCHES = 5;

/** Caps the run count. Each run has some overhead that BaseX leaves out of the time it reports. */
const SHORTEST_ESTIMATE_MS = 0.05;

/** One JVM at BaseX's console, with the database open. */
export class BasexSession {
  readonly driver: Driver;
  private isOpen = false;

  constructor(
    command: Command,
    private readonly timeLimitMs: number,
  ) {
    this.driver = new Driver(command);
  }

  async runOnce(xpath: string): Promise<Timing> {
    const output = await this.run(countScript(xpath));
    return { count: parseHits(output), ms: parseQueryTimes(output)[0] };
  }

  /** Gives a better estimate of one run. A query that outlasts the budget was warmed by its first run. */
  async warm(xpath: string, estimateMs: number): Promise<number> {
    if (estimateMs > JVM_WARMING_MS) return estimateMs;
    const deadline = performance.now() + JVM_WARMING_MS;
    let ms = estimateMs;
    while (performance.now() < deadline) ms = await this.time(xpath, ms, JVM_WARMING_MS / 4);
    return ms;
  }

  /** The median time of one run, over batches that together take about the budget. */
  async time(xpath: string, estimateMs: number, budgetMs: number): Promise<number> {
    const ms = Math.max(estimateMs, SHORTEST_ESTIMATE_MS);
    const batchCount = Math.min(BATCHES, runsToFill(budgetMs, ms));
    const batches = new Array<number>(batchCount).fill(runsToFill(budgetMs / batchCount, ms));
    return median(parseQueryTimes(await this.run(timingScript(xpath, batches))));
  }

  /** Starting the JVM and opening the database do not count against the limit on a query. */
  private async run(script: string): Promise<string> {
    if (!this.isOpen) await this.ask(`OPEN ${DATABASE}`, this.timeLimitMs * BUILD_LIMIT_FACTOR);
    this.isOpen = true;
    return this.ask(script, this.timeLimitMs);
  }

  /** The console does not mark the end of a reply, so a second command with a known reply follows. */
  private ask(command: string, timeLimitMs: number): Promise<string> {
    this.driver.send(command);
    this.driver.send('GET LANG');
    return this.driver.readThrough(/^(> )*LANG: /, timeLimitMs);
  }
}
