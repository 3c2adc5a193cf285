export { type ErrorCode, XmlTapeError } from './errors.js';
export { openStore } from './store/open-store.js';
export type * from './store/types.js';
export { addDocuments, buildIndex, removeDocuments, tuneStore } from './store/writing.js';
