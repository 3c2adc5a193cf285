import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { runCommand } from '../command.js';
import { projectPath } from '../project.js';
import { DriverRunner } from './driver-runner.js';
import { type Engine, type EngineSettings, type Runner, replaceDefaultPrefix } from './engine.js';

function isInstalled(): boolean {
  const input = '#include <pugixml.hpp>';
  return spawnSync('g++', ['-fsyntax-only', '-x', 'c++', '-'], { input }).status === 0;
}

export const pugixml: Engine = {
  name: 'pugixml',
  isOracle: true,
  install: 'sudo apt-get install g++ libpugixml-dev',
  async start(settings: EngineSettings): Promise<Runner | undefined> {
    if (!isInstalled()) return undefined;
    const driver = { program: join(settings.folder, 'pugixml-driver'), args: [] };
    const source = projectPath('bench/engines/pugixml-driver.cpp');
    await runCommand({
      program: 'g++',
      args: ['-O2', '-std=c++17', '-o', driver.program, source, '-lpugixml'],
    });
    const { output } = await runCommand(driver);
    // pugixml ignores namespaces, so a name without a prefix matches in the default one.
    return new DriverRunner(output.trim(), driver, settings, (xpath) => replaceDefaultPrefix(xpath, ''));
  },
};
