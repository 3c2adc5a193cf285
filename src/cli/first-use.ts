import { setTimeout as sleep } from 'node:timers/promises';
import { XmlTapeError } from '../errors.js';
import { buildStore } from './build.js';
import { findCurrentStore, firstUseStore, removeStaleStores, stateOf, writeStamp } from './default-stores.js';
import { printDiagnostic } from './output.js';

const LOCK_POLL_MS = 200;

async function buildAndStamp(file: string): Promise<string> {
  const store = firstUseStore(file);
  const sourceState = stateOf(file);
  const summary = await buildStore([file], store);
  writeStamp(store, file, sourceState);
  printDiagnostic(summary);
  removeStaleStores();
  return store;
}

/** Gives a file its store and returns the path. Of several commands at once, one builds and the rest wait. */
export async function indexOnFirstUse(file: string): Promise<string> {
  for (let attempt = 0; ; attempt++) {
    try {
      return findCurrentStore(file) ?? (await buildAndStamp(file));
    } catch (error) {
      if (!(error instanceof XmlTapeError && error.code === 'STORE_LOCKED')) throw error;
      if (attempt === 0) printDiagnostic(`Waiting for another process to finish indexing ${file}`);
      await sleep(LOCK_POLL_MS);
    }
  }
}
