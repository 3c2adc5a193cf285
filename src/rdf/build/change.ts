/** A change to an RDF store is one transaction, which writes one part in place of the newest few. */

import { FORMAT_VERSION, type Manifest, readManifestOf } from '../../storage/commit/manifest.js';
import { changeStore, type Transaction } from '../../storage/commit/transaction.js';
import { CHECKSUM_BYTES } from '../../storage/pages/page.js';
import { Checkpoints } from '../../storage/spill/checkpoints.js';
import type { MemoryBudget } from '../../storage/spill/scratch.js';
import { DeclaredPrefixes } from '../prefixes.js';
import { RdfCatalog } from '../tapes/catalog.js';
import type { RdfPart } from '../tapes/part.js';
import { FAMILIES, GRAPH_NAMES } from '../tapes/trees.js';
import { TripleIndex } from '../tapes/triple-index.js';
import type { ChangeReport } from '../types.js';
import { Collector, Op } from './collector.js';
import { replay } from './replay.js';
import { writePart } from './write-part.js';

/** A change looks keys up in sorted order, so filling a larger buffer would cost more than it saves. */
const BUFFER_BYTES = 2 ** 22;
/**
 * A part is merged with the newer ones if it has at most TINY_ENTRIES entries, or at most MERGE_RATIO times
 * as many as they have together.
 */
const TINY_ENTRIES = 256;
const MERGE_RATIO = 4;

export interface Change {
  /** Tells the collector what to add and remove. `before` is the store before the change. */
  collect(
    collector: Collector,
    before: TripleIndex,
    checkpoints: Checkpoints,
    prefixes: DeclaredPrefixes,
  ): Promise<void>;
  /** Rewrites every part, and not only the newest few. */
  readonly mergesAllParts?: boolean;
  readonly signal?: AbortSignal;
  readonly budget?: MemoryBudget;
}

/** Replaces the whole content of the store with the statements of the change. */
export function replaceStore(folder: string, pageSize: number, change: Change): Promise<ChangeReport> {
  return commit(folder, change, (transaction) =>
    revise(transaction, { kind: 'rdf', pageSize, parts: [] }, new TripleIndex([]), change),
  );
}

export function reviseStore(folder: string, change: Change): Promise<ChangeReport> {
  // The manifest is read first, because the transaction would create the folder of a missing store.
  const { pageSize } = readManifestOf('rdf', folder);
  return commit(folder, change, async (transaction) => {
    const catalog = RdfCatalog.open(folder, BUFFER_BYTES / pageSize);
    try {
      return await revise(transaction, catalog.manifest, catalog.index, change);
    } finally {
      catalog.close();
    }
  });
}

interface Revised {
  readonly manifest: Manifest;
  readonly report: ChangeReport;
}

async function commit(
  folder: string,
  { budget }: Change,
  write: (transaction: Transaction) => Promise<Revised>,
): Promise<ChangeReport> {
  let revised: Revised | undefined;
  const change = async (transaction: Transaction): Promise<Manifest> => {
    revised = await write(transaction);
    return revised.manifest;
  };
  await changeStore(folder, change, budget);
  return (revised as Revised).report;
}

/**
 * Returns how many of the oldest parts stay unmerged. Parts shrink from oldest to newest, so a statement is
 * rewritten a logarithmic number of times.
 */
function partsToKeep(parts: readonly RdfPart[], newEntries: number): number {
  let kept = parts.length;
  for (let after = newEntries; kept > 0; after += parts[--kept].entries) {
    if (parts[kept - 1].entries > Math.max(TINY_ENTRIES, after * MERGE_RATIO)) break;
  }
  return kept;
}

async function revise(
  transaction: Transaction,
  manifest: Manifest,
  before: TripleIndex,
  change: Change,
): Promise<Revised> {
  const { scratch } = transaction;
  const checkpoints = new Checkpoints(change.signal);
  const collector = new Collector(scratch);
  const prefixes = new DeclaredPrefixes(manifest.prefixes);
  await change.collect(collector, before, checkpoints, prefixes);
  const keptParts = change.mergesAllParts ? 0 : partsToKeep(before.parts, collector.total);
  const merged = { parts: new TripleIndex(before.parts.slice(keptParts)), terms: before, checkpoints };
  for (const family of FAMILIES) {
    await replay(merged, family[0], [], (statement, sign) => {
      const op = sign > 0 ? Op.wasAdded : Op.wasRemoved;
      if (family === GRAPH_NAMES) collector.graphName(statement.graph as string, op);
      else collector.statement(statement, op);
    });
  }
  const file = transaction.createFile(manifest.pageSize);
  const kept = new TripleIndex(before.parts.slice(0, keptParts));
  const payloadSize = manifest.pageSize - CHECKSUM_BYTES;
  const report = await writePart({ kept, file, payloadSize, scratch, checkpoints }, collector);
  const parts = [
    ...manifest.parts.slice(0, keptParts),
    { format: FORMAT_VERSION, files: [await file.finish()] },
  ];
  await checkpoints.pause();
  return { manifest: { ...manifest, parts, prefixes: prefixes.toRecord() }, report };
}
