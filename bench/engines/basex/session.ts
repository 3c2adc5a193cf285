import { EARLY_RUNS, JVM_WARMING_FACTOR, runsToFill } from '../../budget.js';
import type { Command } from '../../command.js';
import { median } from '../../statistics.js';
import { Driver } from '../driver.js';
import { BUILD_LIMIT_FACTOR, type EarlyRuns, type FullAnswer, type Mode } from '../engine.js';
import { parseAnswer, parseQueryTimes } from './output.js';
import { answerScript, DATABASE, timingScript } from './script.js';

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

  async timeEarlyRuns(xpath: string, mode: Mode): Promise<EarlyRuns> {
    const runsMs = [await this.timeOnce(xpath, mode)];
    const deadline = performance.now() + this.timeLimitMs - runsMs[0];
    while (runsMs.length < EARLY_RUNS && performance.now() < deadline) {
      runsMs.push(await this.timeOnce(xpath, mode));
    }
    return { runsMs };
  }

  async timeSteadyState(xpath: string, mode: Mode, timingMs: number): Promise<number> {
    const deadline = performance.now() + timingMs * JVM_WARMING_FACTOR;
    let ms = await this.timeOnce(xpath, mode);
    while (performance.now() < deadline) ms = await this.timeBatches(xpath, mode, ms, timingMs / 2);
    return this.timeBatches(xpath, mode, ms, timingMs);
  }

  async answer(xpath: string): Promise<FullAnswer> {
    return parseAnswer(await this.run(answerScript(xpath)));
  }

  private async timeOnce(xpath: string, mode: Mode): Promise<number> {
    return parseQueryTimes(await this.run(timingScript(xpath, mode, [1])))[0];
  }

  /** The median time of one run, over batches that together take about the budget. */
  private async timeBatches(
    xpath: string,
    mode: Mode,
    estimateMs: number,
    budgetMs: number,
  ): Promise<number> {
    const ms = Math.max(estimateMs, SHORTEST_ESTIMATE_MS);
    const batchCount = Math.min(BATCHES, runsToFill(budgetMs, ms));
    const batches = new Array<number>(batchCount).fill(runsToFill(budgetMs / batchCount, ms));
    return median(parseQueryTimes(await this.run(timingScript(xpath, mode, batches))));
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
