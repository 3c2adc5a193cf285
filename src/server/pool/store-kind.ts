import { openStore } from '../../index.js';
import { XmlTapeError } from '../../support/errors.js';
import type { StoreKind } from '../api.js';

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
  const { openRdfStore } = await import('../../rdf/index.js');
  return { kind: 'rdf', watch: () => openRdfStore(storePath, WATCHER_OPTIONS) };
}
