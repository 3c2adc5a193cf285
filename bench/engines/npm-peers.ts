import { nodeCommand } from '../command.js';
import { packageVersion, projectPath } from '../project.js';
import { DriverRunner } from './driver-runner.js';
import type { Engine, EngineSettings, Runner } from './engine.js';

function npmPeer(name: string, isOracle: boolean, largestBytes?: number): Engine {
  return {
    name,
    isOracle,
    largestBytes,
    install: 'npm install',
    async start(settings: EngineSettings): Promise<Runner> {
      const driver = nodeCommand(projectPath(`bench/out/engines/${name}-driver.js`));
      return new DriverRunner(packageVersion(`node_modules/${name}`), driver, settings);
    },
  };
}

export const libxml2: Engine = npmPeer('libxml2-wasm', true);

/** It needs a DOM, and follows XPath 3.1. */
export const fontoxpath: Engine = npmPeer('fontoxpath', false, 5e6);
