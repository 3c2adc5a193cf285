/** The public API for XML stores. Its types are described in store/types.ts. */

export { openStore } from './store/open-store.js';
export type * from './store/types.js';
export {
  addDocuments,
  buildIndex,
  mergeStores,
  rebuildStore,
  removeDocuments,
  tuneStore,
} from './store/writing.js';
export { type ErrorCode, XmlTapeError } from './support/errors.js';
