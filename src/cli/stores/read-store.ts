import { type OpenOptions, openStore, type Store } from '../../index.js';
import { XmlTapeError } from '../../support/errors.js';
import { FEWEST_BUFFER_PAGES } from '../arguments.js';

/** Opens the store in a folder, calls `use` with it, and closes it. */
export function readStore<Result>(
  path: string,
  use: (store: Store) => Result,
  options?: OpenOptions,
): Result {
  const store = openStore(path, options);
  try {
    return use(store);
  } finally {
    store.close();
  }
}

/** Whether the path holds an RDF store. Other errors are left for the next opening of the path to report. */
export function isRdfStore(path: string): boolean {
  try {
    return readStore(path, () => false, { bufferPages: FEWEST_BUFFER_PAGES });
  } catch (error) {
    return error instanceof XmlTapeError && error.code === 'STORE_KIND';
  }
}

export function hasTextIndex(path: string): boolean {
  return readStore(path, (store) => store.info().tapes.textIndex !== undefined);
}
