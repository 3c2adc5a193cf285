import fs from 'node:fs';
import path from 'node:path';
import type { Contents } from '../input/archives/entries.js';
import type { ReadListener } from '../input/sources/input-bytes.js';
import type { NamedInput } from '../input/sources/inputs.js';
import type { Manifest, PartEntry } from '../storage/commit/manifest.js';
import type { Transaction } from '../storage/commit/transaction.js';
import { quietly } from '../storage/file-io.js';
import type { Checkpoints } from '../storage/spill/checkpoints.js';
import { type ErrorCode, XmlTapeError } from '../support/errors.js';
import { Format1Content } from '../tapes/format-1.js';
import type { ReadOptions } from '../xml/read-document.js';
import { readInput } from '../xml/read-input.js';
import { FULL_PART_NODES, FULL_PIECE_NODES } from './limits.js';
import { hasLiveDocuments, type OldPart, withOldParts } from './old-parts.js';
import { PartBuilder } from './part-builder.js';
import { readEach } from './read-archive.js';
import { Replay } from './replay.js';
import { type PieceDestination, RecordCutter } from './splitting/record-cutter.js';
import { Splitter } from './splitting/splitter.js';
import { withTextIndex } from './text/write-text-index.js';
import { sizeOf, textBytesOf } from './threads/runs.js';
import { readOnThread } from './threads/scan-thread.js';

const SKIPPABLE_ERRORS: readonly ErrorCode[] = ['INPUT_UNREADABLE', 'XML_MALFORMED', 'LIMIT_EXCEEDED'];
/** A smaller file is scanned sooner than a thread starts and warms up. */
const LEAST_BYTES_FOR_A_THREAD = 2 ** 24;

/** The options that are plain data, and so can be sent to another thread. */
export interface PartOptions extends Omit<ReadOptions, 'signal' | 'onRepair'> {
  threads?: number;
  skipBad?: boolean;
  split?: boolean;
  /** Tests set this in place of `FULL_PART_NODES`. */
  partNodes?: number;
  /** Tests set this in place of `LEAST_BYTES_FOR_A_THREAD`. */
  leastBytesForAThread?: number;
}

export interface WriteOptions extends PartOptions, ReadOptions {
  threads: number;
  onRead: ReadListener;
  onAllRead: () => void;
  onContents: (archive: string, contents: Contents) => void;
  onSkip: (document: string, error: XmlTapeError) => void;
}

export interface Writing {
  readonly transaction: Transaction;
  readonly layout: Pick<Manifest, 'pageSize' | 'compress' | 'textIndex'>;
  readonly options: WriteOptions;
  readonly checkpoints: Checkpoints;
}

/** Writes consecutive parts. A part ends between documents once it is full, and wherever `split` cuts a document. */
class PartSeries implements PieceDestination {
  private readonly writing: Writing;
  private readonly entries: PartEntry[] = [];
  /** These parts have ended, and their indexes are not yet written. */
  private readonly fullParts: PartBuilder[] = [];
  private isWritingIndex = false;
  /** For each part so far, the numbers of its documents that were abandoned. */
  private readonly abandoned: number[][] = [[]];
  /** The documents that the current input has given to earlier parts, and its first one in the current part. */
  private earlierDocuments: { part: number; from: number; to: number }[] = [];
  private firstDocument = 0;
  private cutter: RecordCutter | undefined = undefined;
  builder: PartBuilder;
  splitter: Splitter;

  constructor(writing: Writing) {
    this.writing = writing;
    this.builder = this.newBuilder();
    this.splitter = new Splitter(this.builder);
  }

  /** Starts an input's first document, and returns what the input is read into. */
  startInput(name: string): Splitter | RecordCutter {
    const { split, multi } = this.writing.options;
    if (split || multi)
      this.cutter ??= new RecordCutter(this, split ? FULL_PIECE_NODES : Number.POSITIVE_INFINITY);
    const sink = this.cutter ?? this.splitter;
    if (multi) this.cutter?.startNumberedDocuments(name);
    else sink.startDocument(name);
    return sink;
  }

  /** After an error, tells whether it came from a whole part, and so is no one file's fault. */
  get hasFailed(): boolean {
    return this.isWritingIndex || this.builder.isAtLimit;
  }

  /** This is called before each input. It replaces `builder` and `splitter` if their part is full. */
  async makeRoom(): Promise<void> {
    this.startPartIfFull();
    this.earlierDocuments = [];
    this.firstDocument = this.builder.documentCount;
    await this.finishFullParts();
  }

  startPartIfFull(): void {
    const { split, partNodes = split ? FULL_PIECE_NODES : FULL_PART_NODES } = this.writing.options;
    if (this.builder.nodeCount >= partNodes) this.startPart();
  }

  startPart(): void {
    this.noteDocuments();
    this.abandoned.push([]);
    this.fullParts.push(this.builder);
    this.builder = this.newBuilder();
    this.splitter = new Splitter(this.builder);
  }

  async finishFullParts(): Promise<void> {
    const { checkpoints } = this.writing;
    this.isWritingIndex = true;
    for (const builder of this.fullParts.splice(0)) {
      this.entries.push(await builder.finish(checkpoints));
      await checkpoints.pause();
    }
    this.isWritingIndex = false;
  }

  /** Ends the current document wherever its reading stopped, and marks all that its input gave as removed. */
  abandonDocument(): void {
    this.builder.abandonDocument();
    this.noteDocuments();
    for (const { part, from, to } of this.earlierDocuments)
      for (let document = from; document < to; document++) this.abandoned[part].push(document);
    this.splitter = new Splitter(this.builder);
    this.cutter = undefined;
  }

  /** Ends the current part, and returns all the parts. */
  async finish(): Promise<PartEntry[]> {
    // A tar archive may turn out to hold no document. A part with only an abandoned one is dropped.
    if (this.builder.documentCount === 0) {
      this.splitter.startDocument('');
      this.abandonDocument();
    }
    this.fullParts.push(this.builder);
    await this.finishFullParts();
    return this.abandoned.map((removed, part) =>
      removed.length > 0 ? { ...this.entries[part], removed } : this.entries[part],
    );
  }

  private noteDocuments(): void {
    const part = this.abandoned.length - 1;
    this.earlierDocuments.push({ part, from: this.firstDocument, to: this.builder.documentCount });
    this.firstDocument = 0;
  }

  private newBuilder(): PartBuilder {
    const { transaction, layout, options } = this.writing;
    return new PartBuilder(transaction, layout.pageSize, layout.compress !== false, options.threads);
  }
}

/**
 * Writes what is left of the old parts and then the inputs. They make one new part, unless they fill it or are
 * all skipped.
 */
export async function writeRun(
  writing: Writing,
  oldParts: readonly PartEntry[],
  inputs: readonly NamedInput[],
): Promise<PartEntry[]> {
  const series = new PartSeries(writing);
  await copyParts(writing, oldParts, series);
  const read = async (input: NamedInput, options: WriteOptions): Promise<void> => {
    await series.makeRoom();
    await readInto(series, input, options);
    await writing.checkpoints.afterDocument();
  };
  for (const input of inputs) await readEach(input, writing.options, read);
  writing.options.onAllRead();
  const parts: PartEntry[] = [];
  for (const part of await series.finish())
    parts.push(...(part.removed ? await withoutAbandoned(writing, part) : [part]));
  const { transaction, layout, checkpoints } = writing;
  if (layout.textIndex)
    for (const [i, part] of parts.entries())
      parts[i] = await withTextIndex(part, transaction, layout, checkpoints);
  return parts;
}

/** A stream belongs to the caller's thread, and `split` needs the scanner's text at the very event where it cuts. */
function readerFor(input: NamedInput, options: WriteOptions): typeof readOnThread {
  const { threads, split, leastBytesForAThread = LEAST_BYTES_FOR_A_THREAD } = options;
  // The scanner's thread would get a copy of the record of missed DTD files, and its entries would be lost.
  const isFromStream = input.isOnce || options.member?.archive.missedDtdFiles !== undefined;
  const isMovable = threads > 1 && !isFromStream && !split;
  return isMovable && textBytesOf(input) >= leastBytesForAThread ? readOnThread : readInput;
}

async function readInto(series: PartSeries, input: NamedInput, options: WriteOptions): Promise<void> {
  const sink = series.startInput(input.name);
  let bytesRead = 0;
  let isSkipped = false;
  try {
    await readerFor(input, options)(input, sink, options, (bytes) => {
      bytesRead += bytes;
      if (!isSkipped) options.onRead(bytes);
    });
  } catch (error) {
    const isBadInput = error instanceof XmlTapeError && SKIPPABLE_ERRORS.includes(error.code);
    // A stream is never skipped, since what it sent would be lost.
    if (!options.skipBad || !isBadInput || input.isOnce || series.hasFailed) throw error;
    isSkipped = true;
    series.abandonDocument();
    options.onRead(Math.max(0, sizeOf(input) - bytesRead));
    options.onSkip(input.name, error);
    return;
  }
  sink.endDocument();
}

/** Writes a new part again from its own tapes, so that no id, name or byte of a skipped file stays in the store. */
async function withoutAbandoned(writing: Writing, draft: PartEntry): Promise<PartEntry[]> {
  const { folder } = writing.transaction;
  const parts = await withOldParts(folder, writing.layout.pageSize, [draft], async ([old]) => {
    if (!hasLiveDocuments(old)) return [];
    const series = new PartSeries(writing);
    await copyDocuments(old, series, writing.checkpoints);
    return series.finish();
  });
  for (const { name } of draft.files) quietly(() => fs.unlinkSync(path.join(folder, name)));
  return parts;
}

async function copyParts(writing: Writing, entries: readonly PartEntry[], series: PartSeries): Promise<void> {
  const { transaction, layout, checkpoints } = writing;
  for (const entry of entries) {
    await withOldParts(transaction.folder, layout.pageSize, [entry], ([old]) =>
      copyDocuments(old, series, checkpoints),
    );
  }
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
