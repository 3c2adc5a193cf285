/** Builds the store for an XML file that was given to a command in place of a store. */

import { setTimeout as sleep } from 'node:timers/promises';
import { XmlTapeError } from '../../support/errors.js';
import type { Arguments } from '../arguments.js';
import { rebuildXmlStore } from '../commands/write/rebuild.js';
import { printDiagnostic } from '../output.js';
import { buildStore } from './build.js';
import { findCurrentStore, firstUseStore, removeStaleStores, stateOf, writeStamp } from './default-stores.js';
import { contentFlags, readingOptions } from './file-flags.js';
import { hasTextIndex } from './read-store.js';

const LOCK_POLL_MS = 200;

async function buildAndStamp(file: string, args: Arguments): Promise<string> {
  const flags = contentFlags(args);
  const store = firstUseStore(file, flags);
  const sourceState = stateOf(file);
  const summary = await buildStore([file], store, {
    ...readingOptions(args),
    textIndex: args.has('text-index'),
  });
  writeStamp(store, file, sourceState, flags);
  printDiagnostic(summary);
  removeStaleStores();
  return store;
}

/**
 * Returns the path of a file's store, building it if needed. If several processes ask at once, one builds and
 * the rest wait.
 */
export async function indexOnFirstUse(file: string, args: Arguments): Promise<string> {
  const textIndex = args.has('text-index');
  for (let attempt = 0; ; attempt++) {
    try {
      const store = findCurrentStore(file, contentFlags(args))?.store;
      if (!store) return await buildAndStamp(file, args);
      if (textIndex && !hasTextIndex(store)) await rebuildXmlStore(store, { textIndex });
      return store;
    } catch (error) {
      if (!(error instanceof XmlTapeError) || error.code !== 'STORE_LOCKED') throw error;
      if (attempt === 0) printDiagnostic(`Waiting for another process to finish indexing ${file}`);
      await sleep(LOCK_POLL_MS);
    }
  }
}
