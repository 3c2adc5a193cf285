import type * as RDF from '@rdfjs/types';
import { factory } from './terms.js';

export { type ErrorCode, XmlTapeError } from '../support/errors.js';
export { copyGraph, createGraph, dropGraph } from './store/graphs.js';
export { openRdfStore } from './store/open-store.js';
export { loadRdf, updateRdf } from './store/writing.js';
export type * from './types.js';

/** Makes terms and quads. Those of any other RDF/JS factory do as well. */
export const dataFactory: RDF.DataFactory = factory;
