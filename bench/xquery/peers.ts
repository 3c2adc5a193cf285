/*
 * Each XQuery engine runs in a process of its own, which loads the document and then answers lines:
 *
 *   ready VERSION                          once, at the start
 *   WARMING_MS TIMING_MS QUERY_IN_BASE64   a request, which gets the next two lines
 *   first MS BYTES                         the first run, and the size of its serialised result
 *   warm MS                                the median of the timed runs
 */

import { existsSync, mkdtempSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { type Command, nodeCommand, runCommand } from '../command.js';
import { BASEX_JAR } from '../engines/basex/basex.js';
import { Driver } from '../engines/driver.js';
import { BUILD_LIMIT_FACTOR } from '../engines/engine.js';
import { TimeLimitError } from '../errors.js';
import { projectPath } from '../project.js';

const SAXON_JAR = process.env.SAXON_JAR ?? '/usr/share/java/Saxon-HE.jar';

export interface Timing {
  firstMs: number;
  warmMs: number;
  outputBytes: number;
  /** Whether the first run was stopped. The times are then the limit, and so too low. */
  isCutOff: boolean;
}

export class XQueryRunner {
  version = '';
  private driver?: Driver;

  constructor(
    readonly name: string,
    private readonly command: Command,
  ) {}

  async time(query: string, warmingMs: number, timingMs: number, limitMs: number): Promise<Timing> {
    const longLimitMs = Math.max(limitMs, 30_000) * BUILD_LIMIT_FACTOR;
    if (!this.driver || this.driver.isStopped) {
      this.driver = new Driver(this.command);
      [this.version] = await this.reply('ready', longLimitMs);
    }
    this.driver.send(`${warmingMs} ${timingMs} ${Buffer.from(query).toString('base64')}`);
    try {
      const [firstMs, outputBytes] = (await this.reply('first', limitMs)).map(Number);
      const [warmMs] = (await this.reply('warm', longLimitMs)).map(Number);
      return { firstMs, warmMs, outputBytes, isCutOff: false };
    } catch (error) {
      if (!(error instanceof TimeLimitError)) throw error;
      return { firstMs: limitMs, warmMs: limitMs, outputBytes: Number.NaN, isCutOff: true };
    }
  }

  stop(): void {
    this.driver?.stop();
  }

  private async reply(word: string, limitMs: number): Promise<string[]> {
    const lines = await (this.driver as Driver).readThrough(new RegExp(`^${word} `), limitMs);
    return (lines.trimEnd().split('\n').at(-1) as string).split(' ').slice(1);
  }
}

export function xmltapeRunner(storePath: string): XQueryRunner {
  return new XQueryRunner(
    'xmltape',
    nodeCommand(projectPath('bench/out/xquery/xmltape-driver.js'), storePath),
  );
}

const JVM_PEERS = [
  { name: 'Saxon-HE', jar: SAXON_JAR, main: 'SaxonDriver' },
  { name: 'BaseX', jar: BASEX_JAR, main: 'BasexDriver' },
];

/** Compiles the drivers of the peers that are installed, which needs a JDK. */
export async function peerRunners(xmlPath: string, workFolder: string): Promise<XQueryRunner[]> {
  const runners: XQueryRunner[] = [];
  for (const { name, jar, main } of JVM_PEERS.filter(({ jar }) => existsSync(jar))) {
    const cwd = mkdtempSync(join(workFolder, `${main}-`));
    // This marker makes the folder BaseX's home, for its configuration and its databases.
    writeFileSync(join(cwd, '.basexhome'), '');
    const sources = ['QueryDriver', main].map((file) => projectPath(`bench/xquery/${file}.java`));
    await runCommand({ program: 'javac', args: ['-cp', jar, '-d', cwd, ...sources] });
    runners.push(
      new XQueryRunner(name, { program: 'java', args: ['-cp', jar + delimiter + cwd, main, xmlPath], cwd }),
    );
  }
  return runners;
}
