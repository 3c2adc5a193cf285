import { type OpenOptions, openStore, type Store } from '../../index.js';
import { XmlTapeError } from '../../support/errors.js';

export const FEWEST_BUFFER_PAGES = 4;

/** Lends `use` the store in a folder. */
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

/** Any other failure is left for whatever opens the path next. */
export function isRdfStore(path: string): boolean {
  try {
    return readStore(path, () => false, { bufferPages: FEWEST_BUFFER_PAGES });
  } catch (error) {
    return error instanceof XmlTapeError && error.code === 'STORE_KIND';
  }
}
