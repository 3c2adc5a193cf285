import { createHash } from 'node:crypto';
import { createReadStream, rmSync } from 'node:fs';
import { join } from 'node:path';
import { EARLY_RUNS } from '../budget.js';
import type { Command } from '../command.js';
import { Driver } from './driver.js';
import {
  BUILD_LIMIT_FACTOR,
  type BuildFigures,
  CHECKSUM_DIGITS,
  type EarlyRuns,
  type EngineSettings,
  type FullAnswer,
  type Mode,
  type Runner,
} from './engine.js';

const JSON_LINE = /^\{/;

/**
 * Runs an engine through a driver program. `driver FILE XPATH` prints the number of matches. `driver FILE`
 * prints {"ms"} once the file is loaded, and then answers requests, which are lines of tab-separated fields:
 *
 *   early   MODE  RUNS        BUDGET_MS  XPATH   gives {"count", "runsMs"}, with fewer runs if the budget ends
 *   steady  MODE  WARMING_MS  TIMING_MS  XPATH   gives {"ms"}, the median of the timed runs
 *   texts   PATH  -           -          XPATH   gives {"count"}, and writes each string-value and a NUL to PATH
 */
export class DriverRunner implements Runner {
  private path = '';
  private driver?: Driver;

  /** `translate` rewrites a query in the engine's dialect. */
  constructor(
    readonly version: string,
    private readonly command: Command,
    private readonly settings: EngineSettings,
    private readonly translate: (xpath: string) => string = (xpath) => xpath,
  ) {}

  async build(path: string): Promise<BuildFigures> {
    this.path = path;
    this.driver = new Driver(this.commandWith());
    const { ms } = JSON.parse(
      await this.driver.readThrough(JSON_LINE, this.settings.timeLimitMs * BUILD_LIMIT_FACTOR),
    );
    return { ms, peakMemoryBytes: this.driver.peakMemoryBytes };
  }

  timeEarlyRuns(xpath: string, mode: Mode): Promise<EarlyRuns> {
    const { timeLimitMs } = this.settings;
    return this.request(['early', mode, EARLY_RUNS, timeLimitMs], xpath, timeLimitMs);
  }

  async timeSteadyState(xpath: string, mode: Mode, timingMs: number): Promise<number> {
    // Warming and timing can each overrun by one run.
    const budgetMs = 1.5 * timingMs + this.settings.timeLimitMs;
    const reply = await this.request<{ ms: number }>(
      ['steady', mode, timingMs / 2, timingMs],
      xpath,
      budgetMs,
    );
    return reply.ms;
  }

  async answer(xpath: string): Promise<FullAnswer> {
    const path = join(this.settings.folder, 'texts');
    const { count } = await this.request<{ count: number }>(['texts', path, '-', '-'], xpath, 0);
    const hash = createHash('sha256');
    for await (const bytes of createReadStream(path)) hash.update(bytes);
    rmSync(path);
    return { count, checksum: hash.digest('hex').slice(0, CHECKSUM_DIGITS) };
  }

  countCommand(xpath: string): Command {
    return this.commandWith(this.translate(xpath));
  }

  stop(): void {
    this.driver?.stop();
  }

  /** The driver is stopped if it takes the time limit on top of the request's own budget. */
  private async request<Reply>(fields: (string | number)[], xpath: string, budgetMs: number): Promise<Reply> {
    if (this.driver?.isStopped) await this.build(this.path);
    const driver = this.driver as Driver;
    driver.send([...fields, this.translate(xpath)].join('\t'));
    return JSON.parse(await driver.readThrough(JSON_LINE, budgetMs + this.settings.timeLimitMs));
  }

  private commandWith(...args: string[]): Command {
    return { ...this.command, args: [...this.command.args, this.path, ...args] };
  }
}
