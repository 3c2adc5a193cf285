/** The public API for RDF stores. Its types are described in types.ts. */

export { type ErrorCode, XmlTapeError } from '../support/errors.js';
export { dataFactory, openRdfStore } from './reading.js';
export { copyGraph, createGraph, dropGraph } from './store/graphs.js';
export { loadRdf, rebuildRdf, updateRdf } from './store/writing.js';
export type * from './types.js';
