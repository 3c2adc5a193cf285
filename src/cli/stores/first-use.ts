/** Builds the store for an XML file that was given to a command in place of a store. */

import { setTimeout as sleep } from 'node:timers/promises';
import { XmlTapeError } from '../../support/errors.js';
import { rebuildXmlStore } from '../commands/write/rebuild.js';
import { printDiagnostic } from '../output.js';
import { buildStore } from './build.js';
import { findCurrentStore, firstUseStore, removeStaleStores, stateOf, writeStamp } from './default-stores.js';
import { hasTextIndex } from './read-store.js';

const LOCK_POLL_MS = 200;

async function buildAndStamp(file: string, textIndex: boolean): Promise<string> {
  const store = firstUseStore(file);
  const sourceState = stateOf(file);
  const summary = await buildStore([file], store, { textIndex });
  writeStamp(store, file, sourceState);
  printDiagnostic(summary);
  removeStaleStores();
  return store;
}

/** Adds advice to an error that suggests a flag such as --recover, which this command does not take. */
function withIndexAdvice(error: XmlTapeError): XmlTapeError {
  if (!/--(dtd|no-dtd|encoding|recover|split)\b/.test(error.message)) return error;
  const advice = "Give that flag to 'xmltape index FILE', and then run this command again.";
  return new XmlTapeError(error.code, `${error.message}\n${advice}`, { cause: error });
}

/**
 * Returns the path of a file's store, building it if needed. If several processes ask at once, one builds and
 * the rest wait.
 */
export async function indexOnFirstUse(file: string, textIndex: boolean): Promise<string> {
  for (let attempt = 0; ; attempt++) {
    try {
      const store = findCurrentStore(file);
      if (!store) return await buildAndStamp(file, textIndex);
      if (textIndex && !hasTextIndex(store)) await rebuildXmlStore(store, { textIndex });
      return store;
    } catch (error) {
      if (!(error instanceof XmlTapeError)) throw error;
      if (error.code !== 'STORE_LOCKED') throw withIndexAdvice(error);
      if (attempt === 0) printDiagnostic(`Waiting for another process to finish indexing ${file}`);
      await sleep(LOCK_POLL_MS);
    }
  }
}
