import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { runCommand } from '../command.js';
import { projectPath } from '../project.js';
import type { Engine, EngineSettings, Runner } from './engine.js';
import { InMemoryRunner } from './in-memory-runner.js';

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
    const driver = { program: join(folder, 'pugixml-driver'), args: [] };
    const source = projectPath('bench/engines/pugixml-driver.cpp');
    await runCommand({ program: 'g++', args: ['-O2', '-o', driver.program, source, '-lpugixml'] });
    const { output } = await runCommand(driver);
    return new InMemoryRunner(output.trim(), driver, timeLimitMs);
  },
};
