import { type BuildProgress, type NamedInput, totalBytes } from '../input/sources/inputs.js';
import type { Manifest, PartEntry } from '../storage/commit/manifest.js';
import type { Transaction } from '../storage/commit/transaction.js';
import type { Checkpoints } from '../storage/spill/checkpoints.js';
import type { Part } from '../tapes/part.js';
import type { ReadOptions } from '../xml/read-document.js';
import { readInput } from '../xml/read-input.js';
import { PartBuilder } from './part-builder.js';
import { Replay } from './replay.js';

export interface WriteOptions extends ReadOptions {
  onProgress?: (progress: BuildProgress) => void;
}

/** A part of the store as it was, and the documents of it that are no longer wanted. */
export interface OldPart {
  readonly part: Part;
  readonly removed: ReadonlySet<number>;
}

export interface Writing {
  readonly transaction: Transaction;
  readonly layout: Pick<Manifest, 'pageSize' | 'compress'>;
  readonly options: WriteOptions;
  readonly checkpoints: Checkpoints;
}

/** One new part, with what is left of the old ones and then the inputs. */
export async function writePart(
  { transaction, layout, options, checkpoints }: Writing,
  oldParts: readonly OldPart[],
  inputs: readonly NamedInput[],
): Promise<PartEntry> {
  const builder = new PartBuilder(transaction, layout.pageSize, layout.compress === true);
  for (const { part, removed } of oldParts) {
    const replay = new Replay(part, builder);
    for (let document = 0; document < part.documents.length; document++) {
      if (removed.has(document)) continue;
      builder.startDocument(part.documents.names.get(document));
      await replay.document(part.documents.columns.root.get(document), checkpoints);
      builder.endDocument();
    }
  }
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
    builder.startDocument(input.name);
    await readInput(input, builder, options, onRead);
    builder.endDocument();
    await checkpoints.afterDocument();
  }
  options.onProgress?.({ ...progress, phase: 'indexing' });
  const entry = await builder.finish(checkpoints);
  await checkpoints.pause();
  return entry;
}
