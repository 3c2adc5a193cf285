import { FORMAT_VERSION, type PartEntry } from '../storage/commit/manifest.js';
import type { Transaction } from '../storage/commit/transaction.js';
import { byteTapeWriters } from '../storage/compression/byte-tape-writer.js';
import type { TapeFileEntry } from '../storage/pages/page.js';
import type { TapeFileWriter } from '../storage/pages/tape-file-writer.js';
import { Buckets } from '../storage/spill/buckets.js';
import type { Checkpoints } from '../storage/spill/checkpoints.js';
import { ContentWriter } from '../tapes/content/content-writer.js';
import { DOCUMENT_TEXT } from '../tapes/content/document-text.js';
import { type DocumentRecord, DocumentsWriter } from '../tapes/document.js';
import { COMMENT, clusterCode, LEAF_TEXT, NodesWriter, TEXT } from '../tapes/nodes.js';
import { DOCUMENT_TAG, DOCUMENT_TAG_KEY, type TagKind, tagKey, writeTags } from '../tapes/tags.js';
import { MAX_VALUE_BYTES, OUTSIDE } from '../tapes/values/stripes.js';
import { ByteBuffer } from '../xml/bytes/byte-buffer.js';
import { DistinctValues } from '../xml/bytes/distinct-values.js';
import type { ByteRange } from '../xml/events.js';
import { ClusterTable } from './cluster-table.js';
import { DNodeList } from './d-node-list.js';
import { buildDiskFbIndex } from './fb-index/disk-fb-index.js';
import {
  checkDepth,
  MAX_CLUSTERS,
  MAX_DEPTH,
  MAX_NODES,
  MAX_TAG_CHARACTERS,
  MAX_TAGS,
  pastLimit,
} from './limits.js';
import { besideValuesThread } from './values/values-thread.js';
import { addValue, writeValues } from './values/write-values.js';
import { writeLevels } from './write-levels.js';

/** For fewer nodes, a second thread takes longer to start than it saves. */
const FEWEST_NODES_FOR_A_THREAD = 500_000;
/** Markup records are shared through a table of this many bytes. When it is full, sharing starts afresh. */
const SHARED_MARKUP_BYTES = 1 << 21;
const NO_RECORD = -1;

/** Turns the nodes of one or more documents, each split into markup and a value, into the tapes of a part. */
export class PartBuilder {
  private readonly transaction: Transaction;
  private readonly pageSize: number;
  private readonly compress: boolean;
  private readonly threads: number;
  private readonly textFile: TapeFileWriter;
  private readonly content: ContentWriter;
  private readonly nodes: NodesWriter;
  private readonly clusters: ClusterTable = new ClusterTable();
  private readonly dNodes: DNodeList;
  private readonly values: Buckets;
  private readonly tagIds: Map<string, number> = new Map([[DOCUMENT_TAG_KEY, DOCUMENT_TAG]]);
  private tagCharacters = 0;
  private readonly sharedMarkup: DistinctValues = new DistinctValues();
  /** The number on the markup tape of the first record in `sharedMarkup`. */
  private firstSharedRecord = 0;

  private readonly documents: DocumentsWriter;
  private document: DocumentRecord = { name: '', root: 0, elements: 0, attributes: 0, bytes: 0 };

  /** These describe the open nodes by level, the document node first. An index is one in `dNodes`. */
  private level = -1;
  private readonly openIds: Int32Array = new Int32Array(MAX_DEPTH + 1);
  private readonly openClusters: Int32Array = new Int32Array(MAX_DEPTH + 1);
  private readonly openIndexes: Int32Array = new Int32Array(MAX_DEPTH + 1);

  /** Whether the innermost open element is a leaf so far. Its text node, if it has one, is then held back. */
  private isLeaf = false;
  private readonly leafText: ByteBuffer = new ByteBuffer();
  private leafTextRecord: number = NO_RECORD;

  /** `threads` counts the caller's own. The part is the same with any number. */
  constructor(transaction: Transaction, pageSize: number, compress: boolean, threads: number) {
    const { scratch } = transaction;
    this.transaction = transaction;
    this.pageSize = pageSize;
    this.compress = compress;
    this.threads = threads;
    this.textFile = transaction.createFile(pageSize);
    const byteTapes = byteTapeWriters(pageSize, compress, scratch, threads - 1);
    this.content = new ContentWriter(byteTapes(this.textFile, DOCUMENT_TEXT), scratch);
    this.nodes = new NodesWriter(scratch);
    this.documents = new DocumentsWriter(scratch);
    this.dNodes = new DNodeList(scratch);
    this.values = new Buckets(scratch);
    // The markup of plain text gets the number 0, so that most groups of the column have the same base.
    this.markupRecord(Buffer.of(0, 0), 0, 2);
  }

  get nodeCount(): number {
    return this.nodes.count;
  }

  get documentCount(): number {
    return this.documents.length;
  }

  /** Whether the part has reached one of its limits, after which the builder may be in no state to go on. */
  get isAtLimit(): boolean {
    const hasAllNames = this.tagIds.size > MAX_TAGS || this.tagCharacters > MAX_TAG_CHARACTERS;
    return hasAllNames || this.clusters.length > MAX_CLUSTERS || this.nodeCount >= MAX_NODES;
  }

  /** Gives the number that stands for an expanded name in later calls. */
  tagId(kind: TagKind, uri: string, localName: string): number {
    const key = tagKey(kind, uri, localName);
    const known = this.tagIds.get(key);
    if (known !== undefined) return known;
    this.tagCharacters += key.length;
    if (this.tagIds.size > MAX_TAGS) throw pastLimit(MAX_TAGS, 'distinct names');
    if (this.tagCharacters > MAX_TAG_CHARACTERS)
      throw pastLimit(MAX_TAG_CHARACTERS, 'characters in distinct names');
    this.tagIds.set(key, this.tagIds.size);
    return this.tagIds.size - 1;
  }

  /** Gives the number that stands for a markup record in later calls. */
  markupRecord(bytes: Buffer, from: number, to: number): number {
    const { sharedMarkup } = this;
    if (sharedMarkup.text.length > SHARED_MARKUP_BYTES) {
      this.firstSharedRecord += sharedMarkup.size;
      sharedMarkup.clear();
    }
    const known = sharedMarkup.size;
    const shared = sharedMarkup.add(bytes, from, to);
    return shared < known ? this.firstSharedRecord + shared : this.content.addRecord(bytes, from, to);
  }

  startDocument(name: string): void {
    this.document = { name, root: this.nodes.count, elements: 0, attributes: 0, bytes: 0 };
    this.open(DOCUMENT_TAG, this.nodes.count);
  }

  /** `bytes` is the size of the document's text. */
  endDocument(record: number, bytes: number): void {
    this.endElement(record);
    this.document.bytes = bytes;
    this.documents.add(this.document);
  }

  /** Ends a document that could not be read. Its nodes are fit only to be dropped. */
  abandonDocument(): void {
    // This node owns the start of any unfinished value, which would otherwise go to the next document.
    this.leaf(COMMENT, 0, { bytes: Buffer.alloc(0), from: 0, to: 0 });
    while (this.level > 0) this.endElement(0);
    this.endDocument(0, 0);
  }

  startElement(tag: number, declaresNamespaces: boolean): void {
    checkDepth(this.level + 1);
    this.endLeaf();
    if (declaresNamespaces) this.nodes.mark('declaring', this.nodes.count);
    this.document.elements++;
    this.open(tag, this.openIds[this.level]);
    this.isLeaf = true;
  }

  attribute(tag: number, isId: boolean, record: number, value: ByteRange): void {
    const cluster = this.clusters.add(tag, this.level + 1);
    const isShort = value.to - value.from <= MAX_VALUE_BYTES;
    if (!isShort) this.content.appendText(value.bytes, value.from, value.to);
    const id = this.add(clusterCode(cluster, true), record);
    if (isId) this.nodes.mark('identifying', id);
    this.document.attributes++;
    this.dNodes.addAttribute(id, cluster);
    if (isShort) addValue(this.values, cluster, value.bytes, value.from, value.to);
    else addValue(this.values, cluster, OUTSIDE, 0, OUTSIDE.length);
  }

  /** Adds a text node, a comment or a processing instruction, by its code. */
  leaf(code: number, record: number, { bytes, from, to }: ByteRange): void {
    if (code === TEXT && this.isLeaf && this.leafTextRecord === NO_RECORD && to - from <= MAX_VALUE_BYTES) {
      this.leafText.append(bytes, from, to);
      this.leafTextRecord = record;
      return;
    }
    this.startOfValue(bytes, from, to);
    this.add(code, record);
  }

  /** Takes some of the value of the next node, for a value that is too long for the values tape. */
  startOfValue(bytes: Uint8Array, from: number, to: number): void {
    this.endLeaf();
    this.content.appendText(bytes, from, to);
  }

  endElement(record: number): void {
    const { leafText } = this;
    if (this.leafTextRecord !== NO_RECORD) this.add(LEAF_TEXT, this.leafTextRecord);
    const level = this.level--;
    const id = this.openIds[level];
    const cluster = this.openClusters[level];
    const size = this.nodes.close(id);
    this.content.close(id, record);
    this.dNodes.close(this.openIndexes[level], cluster, size);
    if (this.isLeaf) addValue(this.values, cluster, leafText.bytes, 0, leafText.length);
    else addValue(this.values, cluster, OUTSIDE, 0, OUTSIDE.length);
    this.forgetLeaf();
  }

  async finish(checkpoints: Checkpoints): Promise<PartEntry> {
    this.content.finishText();
    const textSynced = this.textFile.finish();
    const indexed = this.writeIndex(checkpoints);
    // Neither may still be using its file when a failure of the other closes it.
    await Promise.allSettled([textSynced, indexed]);
    return { format: FORMAT_VERSION, files: [await textSynced, ...(await indexed)] };
  }

  private async writeIndex(checkpoints: Checkpoints): Promise<TapeFileEntry[]> {
    const { transaction, pageSize, compress, threads } = this;
    const values = this.values.finish();
    const { scratch } = transaction;
    const clusters = this.clusters.list(this.tagIds.size);
    const byteTapes = byteTapeWriters(pageSize, compress, scratch);
    const file = transaction.createFile(pageSize);
    const writeStructure = async (): Promise<TapeFileEntry> => {
      this.documents.writeTo(file);
      writeTags(file, scratch, [...this.tagIds.keys()]);
      this.tagIds.clear();
      this.nodes.writeTo(file, byteTapes);
      await checkpoints.pause();
      this.content.writeTo(file, byteTapes);
      await writeLevels(file, this.dNodes, clusters, scratch, checkpoints);
      await buildDiskFbIndex(file, this.dNodes, clusters, scratch, checkpoints);
      return file.finish();
    };
    const isLarge = this.nodes.count >= FEWEST_NODES_FOR_A_THREAD;
    if (isLarge && threads > 1) {
      const job = { runs: values.handOver(), rowCounts: clusters.counts, pageSize, compress };
      return besideValuesThread(transaction, { ...job, spareThreads: threads - 1 }, writeStructure);
    }
    // The values of a large part have a file of their own, whether or not a second thread writes it.
    const valuesFile = isLarge ? transaction.createFile(pageSize) : file;
    await writeValues(valuesFile, byteTapes, values, clusters.counts, scratch, checkpoints);
    const others = isLarge ? [await valuesFile.finish()] : [];
    return [await writeStructure(), ...others];
  }

  private open(tag: number, parent: number): void {
    this.checkRoom();
    const level = ++this.level;
    const cluster = this.clusters.add(tag, level);
    this.openIds[level] = this.nodes.open(clusterCode(cluster, false), parent);
    this.content.open();
    this.openClusters[level] = cluster;
    this.openIndexes[level] = this.dNodes.open(this.openIds[level]);
  }

  private add(code: number, record: number): number {
    this.checkRoom();
    this.content.add(record);
    return this.nodes.add(code, this.openIds[this.level]);
  }

  /** The innermost element turns out not to be a leaf, so the text that was held back goes to the document tape. */
  private endLeaf(): void {
    if (this.leafTextRecord !== NO_RECORD) {
      this.content.appendText(this.leafText.bytes, 0, this.leafText.length);
      this.add(TEXT, this.leafTextRecord);
    }
    this.forgetLeaf();
  }

  private forgetLeaf(): void {
    this.isLeaf = false;
    this.leafText.length = 0;
    this.leafTextRecord = NO_RECORD;
  }

  private checkRoom(): void {
    if (this.nodes.count === MAX_NODES)
      throw pastLimit(
        MAX_NODES,
        'nodes in one part',
        'Give --split to cut the document between its records.',
      );
  }
}
