import { availableParallelism } from 'node:os';
import { type BuildProgress, type NamedInput, totalBytes } from '../input/sources/inputs.js';
import type { Manifest, PartEntry } from '../storage/commit/manifest.js';
import type { Transaction } from '../storage/commit/transaction.js';
import type { Checkpoints } from '../storage/spill/checkpoints.js';
import { Format1Content } from '../tapes/format-1.js';
import type { Part } from '../tapes/part.js';
import type { ReadOptions } from '../xml/read-document.js';
import { readInput } from '../xml/read-input.js';
import { FULL_PART_NODES } from './limits.js';
import { PartBuilder } from './part-builder.js';
import { Replay } from './replay.js';
import { Splitter } from './splitting/splitter.js';

export interface WriteOptions extends ReadOptions {
  threads?: number;
  /** Tests set this in place of `FULL_PART_NODES`. */
  partNodes?: number;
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

/** Writes consecutive parts. A part ends between documents once it is full. */
class PartSeries {
  private readonly writing: Writing;
  private readonly entries: PartEntry[] = [];
  builder: PartBuilder;
  splitter: Splitter;

  constructor(writing: Writing) {
    this.writing = writing;
    this.builder = this.newBuilder();
    this.splitter = new Splitter(this.builder);
  }

  /** This is called before each document. It replaces `builder` and `splitter` if their part is full. */
  async makeRoom(): Promise<void> {
    if (this.builder.nodeCount < (this.writing.options.partNodes ?? FULL_PART_NODES)) return;
    await this.finish();
    this.builder = this.newBuilder();
    this.splitter = new Splitter(this.builder);
  }

  /** Ends the current part, and returns all the parts so far. */
  async finish(): Promise<PartEntry[]> {
    const { checkpoints } = this.writing;
    this.entries.push(await this.builder.finish(checkpoints));
    await checkpoints.pause();
    return this.entries;
  }

  private newBuilder(): PartBuilder {
    const { transaction, layout, options } = this.writing;
    const threads = options.threads ?? availableParallelism();
    return new PartBuilder(transaction, layout.pageSize, layout.compress !== false, threads);
  }
}

/** Writes what is left of the old parts and then the inputs. They make one new part, unless they fill it. */
export async function writePart(
  writing: Writing,
  oldParts: readonly OldPart[],
  inputs: readonly NamedInput[],
): Promise<PartEntry[]> {
  const { options, checkpoints } = writing;
  const series = new PartSeries(writing);
  for (const old of oldParts) await copyDocuments(old, series, checkpoints);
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
    await series.makeRoom();
    const { splitter } = series;
    splitter.startDocument(input.name);
    await readInput(input, splitter, options, onRead);
    splitter.endDocument();
    await checkpoints.afterDocument();
  }
  options.onProgress?.({ ...progress, phase: 'indexing' });
  return series.finish();
}

async function copyDocuments(
  { part, removed }: OldPart,
  series: PartSeries,
  checkpoints: Checkpoints,
): Promise<void> {
  const { content, documents } = part;
  let replay: Replay | undefined;
  for (let document = 0; document < documents.length; document++) {
    if (removed.has(document)) continue;
    await series.makeRoom();
    const { builder, splitter } = series;
    if (content instanceof Format1Content) {
      splitter.startDocument(documents.names.get(document));
      for (const _ of content.replay(document, splitter)) await checkpoints.afterDocument();
      splitter.endDocument();
    } else {
      if (replay?.builder !== builder) replay = new Replay(part, content, builder);
      await replay.document(document, checkpoints);
    }
  }
}
