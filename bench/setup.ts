import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Runner } from './engines/engine.js';
import { XmltapeRunner } from './engines/xmltape.js';
import type { Contender, Setup } from './experiments/experiment.js';
import type { Options } from './options.js';

/** Prepares the document, then has xmltape and each installed peer build it, one at a time. */
export async function setUp(options: Options, workFolder: string): Promise<Setup> {
  const newFolder = (name: string): string => {
    mkdirSync(join(workFolder, name));
    return join(workFolder, name);
  };
  const document = await options.dataset.prepare(newFolder('document'));
  const enter = async (name: string, isOracle: boolean, runner: Runner): Promise<Contender> => {
    console.error(`Building with ${name} ${runner.version}`);
    return { name, isOracle, runner, build: await runner.build(document.xmlPath) };
  };

  const ours = await enter('xmltape', false, new XmltapeRunner(newFolder('xmltape')));
  const peers: Contender[] = [];
  for (const peer of options.peers) {
    const runner = await peer.start({ folder: newFolder(peer.name), timeLimitMs: options.timeLimitMs });
    if (runner) peers.push(await enter(peer.name, peer.isOracle, runner));
    else console.error(`Skipping ${peer.name}. Install it with: ${peer.install}`);
  }
  return { document, queries: options.queries, ours, peers };
}
