import type { RdfInfo } from '../../rdf/index.js';
import { formatBytes, formatCount, formatTable } from '../../support/format.js';
import type { Arguments } from '../arguments.js';
import { ExitStatus, type Output } from '../output.js';
import { readRdfStore } from './open.js';

function describeStore(info: RdfInfo): string {
  const counts = Object.entries({
    statements: info.statements,
    'with a valid time': info.timedStatements,
    'named graphs': info.namedGraphs,
    terms: info.terms,
    parts: info.parts,
    'page size': info.pageSize,
    'format version': info.formatVersion,
  }).map(([label, count]) => [label, formatCount(count)]);
  const sizes = Object.entries({ ...info.tapes, 'whole store': info.storeBytes }).map(([label, bytes]) => [
    label,
    formatCount(bytes),
    formatBytes(bytes),
  ]);
  return formatTable([...counts, [], ['tape', 'bytes', 'size'], ...sizes], 1).join('\n');
}

export function run(args: Arguments, output: Output): ExitStatus {
  const info = readRdfStore(args.operands[0], (store) => store.info());
  output.line(args.has('json') ? JSON.stringify(info) : describeStore(info));
  return ExitStatus.success;
}
