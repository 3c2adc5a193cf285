import { existsSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { type Command, runCommand } from '../../command.js';
import { folderBytes } from '../../files.js';
import {
  BUILD_LIMIT_FACTOR,
  type BuildFigures,
  type EarlyRuns,
  type Engine,
  type EngineSettings,
  type FullAnswer,
  type Mode,
  type Runner,
} from '../engine.js';
import { parseCreateMs } from './output.js';
import { createScript, DATABASE, toXQuery } from './script.js';
import { BasexSession } from './session.js';

/** The jar is run directly, because the launcher adds a line editor that does not read from a pipe. */
export const BASEX_JAR: string = resolve(process.env.BASEX_JAR ?? '/usr/share/java/basex.jar');

function basexCommand(cwd: string, ...args: string[]): Command {
  return { program: 'java', args: ['-cp', BASEX_JAR, 'org.basex.BaseX', ...args], cwd };
}

class BasexRunner implements Runner {
  private session?: BasexSession;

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

  timeEarlyRuns(xpath: string, mode: Mode): Promise<EarlyRuns> {
    return this.open().timeEarlyRuns(xpath, mode);
  }

  timeSteadyState(xpath: string, mode: Mode, timingMs: number): Promise<number> {
    return this.open().timeSteadyState(xpath, mode, timingMs);
  }

  answer(xpath: string): Promise<FullAnswer> {
    return this.open().answer(xpath);
  }

  countCommand(xpath: string): Command {
    return basexCommand(this.settings.folder, '-c', `OPEN ${DATABASE}`, '-q', `count(${toXQuery(xpath)})`);
  }

  stop(): void {
    this.session?.driver.stop();
  }

  private open(): BasexSession {
    const { folder, timeLimitMs } = this.settings;
    if (!this.session || this.session.driver.isStopped)
      this.session = new BasexSession(basexCommand(folder, '-v'), timeLimitMs);
    return this.session;
  }
}

export const basex: Engine = {
  name: 'basex',
  isOracle: false,
  install: 'sudo apt-get install basex (or set BASEX_JAR)',
  async start(settings: EngineSettings): Promise<Runner | undefined> {
    if (!existsSync(BASEX_JAR)) return undefined;
    // This marker makes the current folder BaseX's home, for its configuration and its databases.
    writeFileSync(join(settings.folder, '.basexhome'), '');
    const { output } = await runCommand(basexCommand(settings.folder, '-q', 'string(db:system()//version)'));
    return new BasexRunner(output.trim(), settings);
  },
};
