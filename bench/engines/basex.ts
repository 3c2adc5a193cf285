import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { JVM_WARMING_MS, runsToFill, TIMING_MS } from '../budget.js';
import { runCommand } from '../command.js';
import { TimeLimitError } from '../errors.js';
import { folderBytes } from '../files.js';
import { median } from '../statistics.js';
import { parseCreateMs, parseHits, parseQueryTimes } from './basex-output.js';
import { countScript, createScript, timingScript } from './basex-script.js';
import type { BuildFigures, Engine, EngineSettings, Runner, Timing } from './engine.js';

/** BaseX reports means. The median of several discounts a pause, as the other engines' medians do. */
const BATCHES = 5;

/** A pass counts once its runs took at least this share of the time that they were sized for. */
const FULL_PASS = 0.6;

/** Caps the run count. Each run has some overhead that BaseX leaves out of the time it reports. */
const SHORTEST_ESTIMATE_MS = 0.1;

class BasexRunner implements Runner {
  constructor(
    readonly version: string,
    private readonly settings: EngineSettings,
  ) {}

  async build(xmlPath: string): Promise<BuildFigures> {
    const ms = parseCreateMs(await this.run(createScript(xmlPath)));
    return { ms, storeBytes: folderBytes(join(this.settings.folder, 'data')) };
  }

  /**
   * Each pass is one JVM that warms up and then times. A cold run overstates the time and so gives too
   * few runs to warm the JIT: passes repeat, each sized by the one before, until one is full.
   */
  async time(xpath: string): Promise<Timing> {
    const deadline = performance.now() + this.settings.timeLimitMs;
    const coldOutput = await this.run(countScript(xpath), deadline);
    let [ms] = parseQueryTimes(coldOutput);
    let estimate: number;
    do {
      estimate = Math.max(ms, SHORTEST_ESTIMATE_MS);
      const batchCount = Math.min(BATCHES, runsToFill(TIMING_MS, estimate));
      const batches = new Array<number>(batchCount).fill(runsToFill(TIMING_MS / batchCount, estimate));
      const script = timingScript(xpath, [runsToFill(JVM_WARMING_MS, estimate), ...batches]);
      const [, ...warmTimes] = parseQueryTimes(await this.run(script, deadline));
      ms = median(warmTimes);
    } while (ms < estimate * FULL_PASS && ms < JVM_WARMING_MS && estimate > SHORTEST_ESTIMATE_MS);
    return { count: parseHits(coldOutput), ms };
  }

  close(): void {}

  private async run(script: string, deadline?: number): Promise<string> {
    const cwd = this.settings.folder;
    const timeLimitMs = deadline === undefined ? undefined : Math.ceil(deadline - performance.now());
    if (timeLimitMs !== undefined && timeLimitMs <= 0) throw new TimeLimitError();
    writeFileSync(join(cwd, 'script.bxs'), script);
    return runCommand('basex', ['-v', '-c', 'script.bxs'], { cwd, timeLimitMs });
  }
}

export const basex: Engine = {
  name: 'basex',
  isOracle: false,
  install: 'sudo apt-get install basex',
  async start(settings: EngineSettings): Promise<Runner | undefined> {
    // This marker makes the current folder BaseX's home, for its configuration and its databases.
    writeFileSync(join(settings.folder, '.basexhome'), '');
    try {
      const query = 'string(db:system()//version)';
      const version = await runCommand('basex', ['-q', query], { cwd: settings.folder });
      return new BasexRunner(version.trim(), settings);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
      throw error;
    }
  },
};
