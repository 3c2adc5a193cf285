import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { TIMING_MS, WARMING_MS } from '../budget.js';
import { runCommand } from '../command.js';
import { Driver } from './driver.js';
import type { BuildFigures, Engine, EngineSettings, Runner, Timing } from './engine.js';

/** Relative to this module as compiled, in bench/out/engines. */
const DRIVER_SOURCE = fileURLToPath(new URL('../../engines/pugixml-driver.cpp', import.meta.url));

class PugixmlRunner implements Runner {
  private xmlPath = '';
  private driver!: Driver;

  constructor(
    readonly version: string,
    private readonly program: string,
    private readonly timeLimitMs: number,
  ) {}

  build(xmlPath: string): Promise<BuildFigures> {
    this.xmlPath = xmlPath;
    this.driver = new Driver(this.program, [xmlPath, String(WARMING_MS), String(TIMING_MS)]);
    return this.driver.read();
  }

  async time(xpath: string): Promise<Timing> {
    if (this.driver.isStopped) await this.build(this.xmlPath);
    return this.driver.ask(xpath, this.timeLimitMs);
  }

  close(): void {
    this.driver?.stop();
  }
}

function isInstalled(): boolean {
  const input = '#include <pugixml.hpp>';
  return spawnSync('g++', ['-fsyntax-only', '-x', 'c++', '-'], { input }).status === 0;
}

export const pugixml: Engine = {
  name: 'pugixml',
  isOracle: true,
  install: 'sudo apt-get install g++ libpugixml-dev',
  async start({ folder, timeLimitMs }: EngineSettings): Promise<Runner | undefined> {
    if (!isInstalled()) return undefined;
    const program = join(folder, 'pugixml-driver');
    await runCommand('g++', ['-O2', '-o', program, DRIVER_SOURCE, '-lpugixml']);
    const version = await runCommand(program, []);
    return new PugixmlRunner(version.trim(), program, timeLimitMs);
  },
};
