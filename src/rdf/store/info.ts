import { FORMAT_VERSION, filesOf } from '../../storage/commit/manifest.js';
import type { RdfCatalog } from '../tapes/catalog.js';
import { GRAPH_NAMES, NAMED, TIMED, TIMELESS } from '../tapes/trees.js';
import type { RdfInfo } from '../types.js';

function groupOf(tape: string): string {
  const table = tape.slice(0, tape.indexOf('.'));
  if (table === 'terms' || table === 'filters' || table === 'predicates') return table;
  return table[1] === 't' ? 'byTime' : 'buckets';
}

export function describeStore({ manifest, index }: RdfCatalog): RdfInfo {
  const files = filesOf(manifest);
  const tapes: Record<string, number> = {};
  for (const [name, [, bytes]] of files.flatMap((file) => Object.entries(file.tapes)))
    tapes[groupOf(name)] = (tapes[groupOf(name)] ?? 0) + bytes;
  return {
    formatVersion: FORMAT_VERSION,
    pageSize: manifest.pageSize,
    parts: manifest.parts.length,
    statements: index.count(TIMELESS[0]) + index.count(TIMED[0]) + index.count(NAMED[0]),
    timedStatements: index.count(TIMED[0]),
    namedGraphs: index.count(GRAPH_NAMES[0]),
    terms: index.termCount,
    storeBytes: files.reduce((total, { pages }) => total + pages * manifest.pageSize, 0),
    tapes,
  };
}
