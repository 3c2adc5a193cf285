export { type ErrorCode, XmlTapeError } from './errors.js';
export { buildIndex } from './store/build-index.js';
export { openStore } from './store/open-store.js';
export type * from './store/types.js';
