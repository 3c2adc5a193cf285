import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { nodeCommand } from './command.js';
import type { Dataset, Document, Recipe } from './datasets/dataset.js';
import { DriverRunner } from './engines/driver-runner.js';
import type { BuildFigures, Engine, Runner } from './engines/engine.js';
import { type BuiltStore, buildStore, type Layout } from './engines/xmltape/store.js';
import { ProgramError, TimeLimitError } from './errors.js';
import { packageVersion, projectPath } from './project.js';
import { formatMegabytes } from './report/format.js';

export interface Settings {
  workFolder: string;
  recipe: Recipe;
  hugeBytes: number;
  /** The least number of nodes in the document of `billions`. */
  pipedNodes: number;
  peers: readonly Engine[];
  timeLimitMs: number;
  /** How long the steady state of one engine on one query is timed. With 0, it is left out. */
  steadyMs: number;
}

/** An engine that has built the document and is ready for queries. */
export interface Contender {
  name: string;
  isOracle: boolean;
  runner: Runner;
  build: BuildFigures;
}

/** One document, with the stores that experiments share. Each is built when it is first asked for. */
export class Workbench {
  readonly bytes: number;
  /** Says why each absent peer is absent. */
  readonly absences: string[] = [];
  private readonly stores = new Map<string, BuiltStore>();
  private contenders?: Contender[];

  private constructor(
    readonly dataset: Dataset,
    readonly document: Document,
    readonly settings: Settings,
    readonly folder: string,
  ) {
    this.bytes = statSync(document.xmlPath).size;
  }

  /** The workbench's processes and files are gone when this returns. */
  static async use<Result>(
    dataset: Dataset,
    settings: Settings,
    work: (workbench: Workbench) => Promise<Result>,
  ): Promise<Result> {
    const folder = mkdtempSync(join(settings.workFolder, 'data-'));
    const workbench = new Workbench(
      dataset,
      await dataset.prepare(folder, settings.recipe),
      settings,
      folder,
    );
    try {
      return await work(workbench);
    } finally {
      workbench.stopPeers();
      rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
    }
  }

  get source(): string {
    return `${this.document.origin}, ${formatMegabytes(this.bytes)}`;
  }

  async store(layout: Layout = {}): Promise<BuiltStore> {
    const key = JSON.stringify(layout);
    let store = this.stores.get(key);
    if (!store) {
      console.error(`Building ${this.dataset.name} (${this.source}) with xmltape ${key === '{}' ? '' : key}`);
      store = await buildStore(this.document.xmlPath, join(this.folder, `store-${this.stores.size}`), layout);
      this.stores.set(key, store);
    }
    return store;
  }

  /** Opens a store in a new process, which the caller must stop. */
  async startXmltape(layout: Layout = {}): Promise<Contender> {
    const { path, build } = await this.store(layout);
    const driver = nodeCommand(projectPath('bench/out/engines/xmltape/driver.js'));
    const settings = { folder: this.folder, timeLimitMs: this.settings.timeLimitMs };
    const runner = new DriverRunner(packageVersion('.'), driver, settings);
    await runner.build(path);
    return { name: 'xmltape', isOracle: false, runner, build };
  }

  async peers(): Promise<readonly Contender[]> {
    if (this.contenders) return this.contenders;
    this.contenders = [];
    for (const engine of this.settings.peers) {
      const entry = await this.enter(engine);
      if (typeof entry === 'string') this.absences.push(`${engine.name} ${entry}.`);
      else this.contenders.push(entry);
    }
    return this.contenders;
  }

  stopPeers(): void {
    for (const { runner } of this.contenders ?? []) runner.stop();
  }

  private async enter(engine: Engine): Promise<Contender | string> {
    const { name, isOracle, largestBytes = Number.POSITIVE_INFINITY } = engine;
    if (this.bytes > largestBytes) return `is not given a document over ${formatMegabytes(largestBytes)}`;
    const folder = mkdtempSync(join(this.folder, `${name}-`));
    const runner = await engine.start({ folder, timeLimitMs: this.settings.timeLimitMs });
    if (!runner) return `is not installed: ${engine.install}`;
    console.error(`Building with ${name} ${runner.version}`);
    try {
      return { name, isOracle, runner, build: await runner.build(this.document.xmlPath) };
    } catch (error) {
      if (!(error instanceof ProgramError || error instanceof TimeLimitError)) throw error;
      console.error(`${name}: ${error.message}`);
      return 'could not load the document';
    }
  }
}

/** The same settings, for a generated document of another size. */
export function resized(settings: Settings, bytes: number): Settings {
  return { ...settings, recipe: { ...settings.recipe, bytes } };
}
