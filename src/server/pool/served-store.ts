import { randomBytes } from 'node:crypto';
import { openStore } from '../../index.js';
import { XmlTapeError } from '../../support/errors.js';
import type { StoreKind } from '../api.js';
import { Failure } from '../failure.js';
import { OPENING_MS, OVERRUN_MS } from '../limits.js';
import type { Task, WorkerSettings } from '../tasks.js';
import { Pool } from './pool.js';
import type { Thread } from './thread.js';

const WATCHER_OPTIONS = { bufferPages: 4 };

/** A store that is open only to be asked whether it is current. */
export interface Watcher {
  isCurrent(): boolean;
  close(): void;
}

export interface KindOfStore {
  kind: StoreKind;
  watch(): Watcher;
}

/** Loads the RDF code only for an RDF store. */
export async function kindOfStore(storePath: string): Promise<KindOfStore> {
  const watch = (): Watcher => openStore(storePath, WATCHER_OPTIONS);
  try {
    watch().close();
    return { kind: 'xml', watch };
  } catch (error) {
    if (!(error instanceof XmlTapeError && error.code === 'STORE_KIND')) throw error;
  }
  const { openRdfStore } = await import('../../rdf/reading.js');
  return { kind: 'rdf', watch: () => openRdfStore(storePath, WATCHER_OPTIONS) };
}

const MOST_REOPENINGS = 8;

/** A worker that has one version of the store open, for the length of one request. */
export interface Reader {
  readonly version: string;
  ask(task: Task): Promise<unknown>;
}

/** Gives requests a worker that has the store's latest version open, and follows changes to the store. */
export class ServedStore {
  private readonly settings: WorkerSettings;
  private readonly pool: Pool;
  private readonly watch: () => Watcher;
  private watched: { store: Watcher; version: string } | undefined = undefined;

  /** Fails if the store cannot be opened. */
  constructor(settings: WorkerSettings, workers: number, watch: () => Watcher) {
    this.settings = settings;
    this.watch = watch;
    this.pool = new Pool(workers, settings);
    this.currentVersion();
  }

  /** Runs `use` with a reader that sees every change that was complete before this call. */
  read<Result>(gone: AbortSignal, use: (reader: Reader) => Promise<Result>): Promise<Result> {
    const limitMs = this.settings.timeoutMs + OVERRUN_MS;
    return this.pool.lend(gone, async (thread) => {
      const version = await this.bringUpToDate(thread);
      return use({ version, ask: (task) => thread.call(task, limitMs, gone) });
    });
  }

  async close(): Promise<void> {
    await this.pool.close();
    this.stopWatching();
  }

  /**
   * Makes the worker open the current version, and returns it. A write may happen between our check and the
   * worker's opening, so the version is checked again afterwards.
   */
  private async bringUpToDate(thread: Thread): Promise<string> {
    for (let reopenings = 0; reopenings < MOST_REOPENINGS; reopenings++) {
      const version = this.currentVersion();
      if (thread.version === version) return version;
      await thread.call({ kind: 'open' }, OPENING_MS);
      thread.version = version;
    }
    throw new Failure('BUSY', 'the store is changing faster than it can be opened\nTry again shortly.');
  }

  /** Returns the id of the store's current state. Ids are random, so none repeats, even after a restart. */
  private currentVersion(): string {
    if (this.watched?.store.isCurrent()) return this.watched.version;
    this.stopWatching();
    this.watched = { store: this.watch(), version: randomBytes(8).toString('hex') };
    return this.watched.version;
  }

  private stopWatching(): void {
    this.watched?.store.close();
    this.watched = undefined;
  }
}
