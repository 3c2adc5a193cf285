/** The part of the public API that only reads. The command imports it alone, so that a query loads no writer. */

import type * as RDF from '@rdfjs/types';
import { factory } from './terms.js';

export { openRdfStore } from './store/open-store.js';
export type * from './types.js';

/** Creates RDF/JS terms and quads. The library also accepts those of any other RDF/JS factory. */
export const dataFactory: RDF.DataFactory = factory;
