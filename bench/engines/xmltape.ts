import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { openStore, type Store } from 'xmltape';
import { runCommand } from '../command.js';
import { folderBytes } from '../files.js';
import type { BuildFigures, Runner, Timing } from './engine.js';
import { timeInProcess } from './in-process.js';

const BUILD_SCRIPT = fileURLToPath(new URL('xmltape-build.js', import.meta.url));

export class XmltapeRunner implements Runner {
  readonly version: string = createRequire(import.meta.url)('xmltape/package.json').version;
  private readonly storePath: string;
  private store?: Store;

  constructor(folder: string) {
    this.storePath = join(folder, 'store');
  }

  async build(xmlPath: string): Promise<BuildFigures> {
    const output = await runCommand(process.execPath, [BUILD_SCRIPT, xmlPath, this.storePath]);
    return { ...JSON.parse(output), storeBytes: folderBytes(this.storePath) };
  }

  async time(xpath: string): Promise<Timing> {
    this.store ??= openStore(this.storePath, { cache: false });
    const store = this.store;
    const matches = store.query(xpath);
    const ids = matches.ids();
    if (ids.some((id, index) => index > 0 && id <= ids[index - 1])) {
      throw new Error(`xmltape's ids for ${xpath} are not in document order.`);
    }
    const ms = timeInProcess(() => store.query(xpath).ids());
    return { count: ids.length, ms, strategy: matches.stats.strategy };
  }

  close(): void {
    this.store?.close();
  }
}
