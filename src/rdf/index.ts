/** The public API for RDF stores. Its types are described in types.ts. */

import type * as RDF from '@rdfjs/types';
import { factory } from './terms.js';

export { type ErrorCode, XmlTapeError } from '../support/errors.js';
export { copyGraph, createGraph, dropGraph } from './store/graphs.js';
export { openRdfStore } from './store/open-store.js';
export { loadRdf, rebuildRdf, updateRdf } from './store/writing.js';
export type * from './types.js';

/** Creates RDF/JS terms and quads. The library also accepts those of any other RDF/JS factory. */
export const dataFactory: RDF.DataFactory = factory;
