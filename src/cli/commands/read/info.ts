import type { StoreInfo } from '../../../index.js';
import { formatBytes, formatCount, formatTable, shellPath } from '../../../support/format.js';
import type { Arguments } from '../../arguments.js';
import { ExitStatus, type Output, printDiagnostic } from '../../output.js';
import { locateStore } from '../../stores/open.js';
import { isRdfStore, readStore } from '../../stores/read-store.js';

function describeStore(info: StoreInfo): string {
  const counts = Object.entries({
    documents: info.documents,
    elements: info.elements,
    attributes: info.attributes,
    'd-nodes': info.dNodes,
    tags: info.tags,
    '1-index nodes': info.oneIndexNodes,
    'i-nodes': info.fbIndexNodes,
    parts: info.parts,
    'page size': info.pageSize,
    'format version': info.formatVersion,
  }).map(([label, count]) => [label, formatCount(count)]);
  if (info.shard) counts.push(['shard', `${info.shard.index}/${info.shard.count}`]);
  const sizeRow = (label: string, bytes: number): string[] => [
    label,
    formatCount(bytes),
    formatBytes(bytes),
    info.sourceBytes > 0 ? `${((100 * bytes) / info.sourceBytes).toFixed(1)}%` : '',
  ];
  const sizes = [
    ['tape', 'bytes', 'size', 'of source'],
    ...Object.entries(info.tapes).map(([tape, bytes]) => sizeRow(tape, bytes)),
    sizeRow('whole store', info.storeBytes),
    sizeRow('source', info.sourceBytes),
  ];
  return formatTable([...counts, [], ...sizes], 1).join('\n');
}

export async function run(args: Arguments, output: Output): Promise<ExitStatus> {
  const path = await locateStore(args);
  if (isRdfStore(path)) return (await import('../../rdf/info.js')).run(args, output);
  const info = readStore(path, (store) => store.info());
  output.line(args.has('json') ? JSON.stringify(info) : describeStore(info));
  if (info.formatVersion === 1) {
    output.flush();
    printDiagnostic(
      `This store has parts in format 1. To make queries on values faster, run: xmltape rebuild ${shellPath(path)}`,
    );
  }
  return ExitStatus.success;
}
