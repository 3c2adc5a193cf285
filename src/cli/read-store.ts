import { type OpenOptions, openStore, type Store } from '../index.js';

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
