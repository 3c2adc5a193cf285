import { availableParallelism } from 'node:os';
import { type BuildProgress, type NamedInput, totalBytes } from '../input/sources/inputs.js';
import type { Manifest, PartEntry } from '../storage/commit/manifest.js';
import type { Transaction } from '../storage/commit/transaction.js';
import type { Checkpoints } from '../storage/spill/checkpoints.js';
import { Format1Content } from '../tapes/format-1.js';
import type { Part } from '../tapes/part.js';
import type { ReadOptions } from '../xml/read-document.js';
import { readInput } from '../xml/read-input.js';
import { PartBuilder } from './part-builder.js';
import { Replay } from './replay.js';
import { Splitter } from './splitting/splitter.js';

export interface WriteOptions extends ReadOptions {
  threads?: number;
  onProgress?: (progress: BuildProgress) => void;
}

/** A part of the store as it was, and the documents of it that are no longer wanted. */
export interface OldPart {
  readonly part: Part;
  readonly removed: Set<number>;
}

export interface Writing {
  readonly transaction: Transaction;
  readonly layout: Pick<Manifest, 'pageSize' | 'compress'>;
  readonly options: WriteOptions;
  readonly checkpoints: Checkpoints;
}

/** Writes one new part, with what is left of the old ones and then the inputs. */
export async function writePart(
  { transaction, layout, options, checkpoints }: Writing,
  oldParts: readonly OldPart[],
  inputs: readonly NamedInput[],
): Promise<PartEntry> {
  const threads = options.threads ?? availableParallelism();
  const builder = new PartBuilder(transaction, layout.pageSize, layout.compress !== false, threads);
  const splitter = new Splitter(builder);
  for (const old of oldParts) await copyDocuments(old, builder, splitter, checkpoints);
  const progress: BuildProgress = {
    phase: 'reading',
    bytesRead: 0,
    totalBytes: options.onProgress && totalBytes(inputs),
  };
  const onRead = (bytes: number): void => {
    progress.bytesRead += bytes;
    options.onProgress?.({ ...progress });
  };
  for (const input of inputs) {
    splitter.startDocument(input.name);
    await readInput(input, splitter, options, onRead);
    splitter.endDocument();
    await checkpoints.afterDocument();
  }
  options.onProgress?.({ ...progress, phase: 'indexing' });
  const entry = await builder.finish(checkpoints);
  await checkpoints.pause();
  return entry;
}

async function copyDocuments(
  { part, removed }: OldPart,
  builder: PartBuilder,
  splitter: Splitter,
  checkpoints: Checkpoints,
): Promise<void> {
  const { content, documents } = part;
  const kept = Array.from({ length: documents.length }, (_, document) => document).filter(
    (each) => !removed.has(each),
  );
  if (!(content instanceof Format1Content)) {
    const replay = new Replay(part, content, builder);
    for (const document of kept) await replay.document(document, checkpoints);
    return;
  }
  for (const document of kept) {
    splitter.startDocument(documents.names.get(document));
    for (const _ of content.replay(document, splitter)) await checkpoints.afterDocument();
    splitter.endDocument();
  }
}
