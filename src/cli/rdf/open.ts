import { statSync } from 'node:fs';
import { openRdfStore, type RdfOpenOptions, type RdfStore } from '../../rdf/reading.js';
import { XmlTapeError } from '../../support/errors.js';

/** Opens the RDF store in a folder, calls `use` with it, and closes it. */
export function readRdfStore<Result>(
  path: string,
  use: (store: RdfStore) => Result,
  options?: RdfOpenOptions,
): Result {
  if (statSync(path, { throwIfNoEntry: false })?.isFile())
    throw new XmlTapeError(
      'STORE_NOT_FOUND',
      `${path} is a file, not a store\nLoad it first: xmltape rdf load ${path} -o STORE`,
    );
  const store = openRdfStore(path, options);
  try {
    return use(store);
  } finally {
    store.close();
  }
}
