import { existsSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { FULL_BUDGET } from '../../budget.js';
import { type Command, runCommand } from '../../command.js';
import { folderBytes } from '../../files.js';
import {
  BUILD_LIMIT_FACTOR,
  type BuildFigures,
  type Engine,
  type EngineSettings,
  type Runner,
  type Timing,
} from '../engine.js';
import { parseCreateMs } from './output.js';
import { createScript, DATABASE, toXQuery } from './script.js';
import { BasexSession } from './session.js';

/** The jar is run directly, because the launcher adds a line editor that does not read from a pipe. */
const JAR = resolve(process.env.BASEX_JAR ?? '/usr/share/java/basex.jar');

function basexCommand(cwd: string, ...args: string[]): Command {
  return { program: 'java', args: ['-cp', JAR, 'org.basex.BaseX', ...args], cwd };
}

class BasexRunner implements Runner {
  private session?: BasexSession;
  private expected: readonly string[] = [];
  /** By query: its first run, with the time brought up to date by warming, or why it has none. */
  private readonly trials = new Map<string, Timing | Error>();

  constructor(
    readonly version: string,
    private readonly settings: EngineSettings,
  ) {}

  async build(xmlPath: string): Promise<BuildFigures> {
    const { folder, timeLimitMs } = this.settings;
    const command = basexCommand(folder, '-v', '-c', createScript(xmlPath));
    const { output, peakMemoryBytes } = await runCommand(command, timeLimitMs * BUILD_LIMIT_FACTOR);
    return { ms: parseCreateMs(output), peakMemoryBytes, storeBytes: folderBytes(join(folder, 'data')) };
  }

  expect(xpaths: readonly string[]): void {
    this.expected = xpaths;
  }

  async time(xpath: string): Promise<Timing> {
    if (!this.isRunning) await this.warmOnExpected();
    this.expected = this.expected.filter((other) => other !== xpath);
    const trial = await this.warm(xpath);
    if (trial instanceof Error) throw trial;
    return { count: trial.count, ms: await this.open().time(xpath, trial.ms, FULL_BUDGET.timingMs) };
  }

  countCommand(xpath: string): Command {
    return basexCommand(this.settings.folder, '-c', `OPEN ${DATABASE}`, '-q', `count(${toXQuery(xpath)})`);
  }

  stop(): void {
    this.session?.driver.stop();
  }

  private get isRunning(): boolean {
    return this.session?.driver.isStopped === false;
  }

  private open(): BasexSession {
    const { folder, timeLimitMs } = this.settings;
    if (!this.session || !this.isRunning)
      this.session = new BasexSession(basexCommand(folder, '-v'), timeLimitMs);
    return this.session;
  }

  /** All the trials come first, because a query that passes the limit ends the JVM and its warmth. */
  private async warmOnExpected(): Promise<void> {
    for (const xpath of this.expected) await this.trial(xpath);
    for (const xpath of this.expected) await this.warm(xpath);
  }

  private async trial(xpath: string): Promise<Timing | Error> {
    const trial =
      this.trials.get(xpath) ??
      (await this.open()
        .runOnce(xpath)
        .catch((error: Error) => error));
    this.trials.set(xpath, trial);
    return trial;
  }

  private async warm(xpath: string): Promise<Timing | Error> {
    const trial = await this.trial(xpath);
    if (!(trial instanceof Error)) trial.ms = await this.open().warm(xpath, trial.ms);
    return trial;
  }
}

export const basex: Engine = {
  name: 'basex',
  isOracle: false,
  install: 'sudo apt-get install basex (or set BASEX_JAR)',
  async start(settings: EngineSettings): Promise<Runner | undefined> {
    if (!existsSync(JAR)) return undefined;
    // This marker makes the current folder BaseX's home, for its configuration and its databases.
    writeFileSync(join(settings.folder, '.basexhome'), '');
    const { output } = await runCommand(basexCommand(settings.folder, '-q', 'string(db:system()//version)'));
    return new BasexRunner(output.trim(), settings);
  },
};
