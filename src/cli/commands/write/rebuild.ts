import { type RebuildOptions, rebuildStore, type StoreInfo } from '../../../index.js';
import { formatBytes } from '../../../support/format.js';
import type { Arguments } from '../../arguments.js';
import { ExitStatus, printDiagnostic } from '../../output.js';
import { writeStore } from '../../stores/build.js';
import { readStamp, writeStamp } from '../../stores/default-stores.js';
import { isRdfStore, readStore } from '../../stores/read-store.js';

type Summary = Pick<StoreInfo, 'formatVersion' | 'storeBytes'>;

function report(path: string, seconds: string, before: Summary, after: Summary): void {
  const describe = ({ formatVersion, storeBytes }: Summary): string =>
    `format ${formatVersion} (${formatBytes(storeBytes)})`;
  printDiagnostic(`Rebuilt ${path} in ${seconds} s, from ${describe(before)} to ${describe(after)}`);
}

export async function rebuildXmlStore(path: string, options: RebuildOptions): Promise<void> {
  const info = (): StoreInfo => readStore(path, (store) => store.info());
  const before = info();
  const stamp = readStamp(path);
  const seconds = await writeStore(({ signal }) => rebuildStore(path, { ...options, signal }));
  const after = info();
  // The store still holds the stamped file, so commands that are given that file go on using it.
  if (stamp && after.documents === before.documents && after.sourceBytes === before.sourceBytes)
    writeStamp(path, stamp.source, stamp.sourceState, stamp.flags);
  report(path, seconds, before, after);
  if (before.tapes.queryIndex !== undefined)
    printDiagnostic('The saved results were dropped. To save them again, run tune with the workload.');
}

async function rebuildRdfStore(path: string): Promise<void> {
  const { rebuildRdf } = await import('../../../rdf/index.js');
  const { readRdfStore } = await import('../../rdf/open.js');
  const info = (): Summary => readRdfStore(path, (store) => store.info());
  const before = info();
  const seconds = await writeStore(({ signal }) => rebuildRdf(path, { signal }));
  report(path, seconds, before, info());
}

export async function run(args: Arguments): Promise<ExitStatus> {
  const [path] = args.operands;
  const compress = args.oneOf(['compress', 'no-compress']) === 'compress';
  const threads = args.integer('threads', 1);
  if (args.has('text-index') && args.has('no-text-index'))
    throw args.error('give --text-index or --no-text-index, not both');
  const textIndex = args.has('no-text-index') ? false : args.has('text-index') || undefined;
  if (!isRdfStore(path)) await rebuildXmlStore(path, { compress, textIndex, threads });
  else if (textIndex) throw args.error(`${path} holds RDF, and only a store of XML can have a text index`);
  else await rebuildRdfStore(path);
  return ExitStatus.success;
}
