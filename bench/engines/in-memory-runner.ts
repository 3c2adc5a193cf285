import { FULL_BUDGET } from '../budget.js';
import type { Command } from '../command.js';
import { Driver } from './driver.js';
import { BUILD_LIMIT_FACTOR, type BuildFigures, type Runner, type Timing } from './engine.js';

const JSON_LINE = /^\{/;

/**
 * Runs a peer that holds the document in memory, through a driver program with two forms:
 *
 *   driver FILE XPATH                 prints the number of matches
 *   driver FILE WARMING_MS TIMING_MS  prints {"ms"} once loaded, then {"count", "ms"} for each line of XPath
 */
export class InMemoryRunner implements Runner {
  private xmlPath = '';
  private driver!: Driver;

  constructor(
    readonly version: string,
    private readonly command: Command,
    private readonly timeLimitMs: number,
  ) {}

  async build(xmlPath: string): Promise<BuildFigures> {
    this.xmlPath = xmlPath;
    this.driver = new Driver(this.commandWith(String(FULL_BUDGET.warmingMs), String(FULL_BUDGET.timingMs)));
    const { ms } = JSON.parse(
      await this.driver.readThrough(JSON_LINE, this.timeLimitMs * BUILD_LIMIT_FACTOR),
    );
    return { ms, peakMemoryBytes: this.driver.peakMemoryBytes };
  }

  async time(xpath: string): Promise<Timing> {
    if (this.driver.isStopped) await this.build(this.xmlPath);
    this.driver.send(xpath);
    return JSON.parse(await this.driver.readThrough(JSON_LINE, this.timeLimitMs));
  }

  countCommand(xpath: string): Command {
    return this.commandWith(xpath);
  }

  stop(): void {
    this.driver?.stop();
  }

  private commandWith(...args: string[]): Command {
    return { ...this.command, args: [...this.command.args, this.xmlPath, ...args] };
  }
}
