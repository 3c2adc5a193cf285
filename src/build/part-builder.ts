import type { PartEntry } from '../storage/commit/manifest.js';
import type { Transaction } from '../storage/commit/transaction.js';
import type { TapeFileEntry } from '../storage/pages/page.js';
import type { TapeFileWriter } from '../storage/pages/tape-file-writer.js';
import {
  deflateTapeWriter,
  plainTapeWriter,
  type TextTapeWriter,
} from '../storage/pages/text-tape-writer.js';
import type { Checkpoints } from '../storage/spill/checkpoints.js';
import { ExternalSorter } from '../storage/spill/external-sorter.js';
import { DOCUMENT_TEXT, type DocumentRecord, writeDocuments } from '../tapes/document.js';
import { COMMENT, clusterCode, ESCAPED_TEXT, INSTRUCTION, NodesWriter, TEXT } from '../tapes/nodes.js';
import { DOCUMENT_TAG, DOCUMENT_TAG_KEY, type TagKind, tagKey, writeTags } from '../tapes/tags.js';
import { type ByteRange, MAX_EVENT_VALUE_BYTES, type XmlSink } from '../xml/events.js';
import { ClusterTable } from './cluster-table.js';
import { addClusterRecord, writeClusterTapes } from './cluster-tapes.js';
import { besideClusterThread } from './cluster-thread.js';
import { buildDiskFbIndex } from './fb-index/disk-fb-index.js';
import { ForwardClassifier } from './fb-index/forward-classes.js';
import { checkDepth, MAX_DEPTH, MAX_NODES, MAX_TAG_CHARACTERS, MAX_TAGS, pastLimit } from './limits.js';

const SHORT_COPY = 64;
/** For fewer nodes, a second thread takes longer to start than it saves. */
const FEWEST_NODES_FOR_A_THREAD = 500_000;

/** Turns the events of one or more documents into the tapes of a part. */
export class PartBuilder implements XmlSink {
  private readonly transaction: Transaction;
  private readonly pageSize: number;
  private readonly textFile: TapeFileWriter;
  private readonly textTape: TextTapeWriter;
  private readonly nodes: NodesWriter;
  private readonly clusters: ClusterTable = new ClusterTable();
  private readonly clusterRecords: ExternalSorter;
  private readonly classifier: ForwardClassifier;
  private readonly tagIds: Map<string, number> = new Map([[DOCUMENT_TAG_KEY, DOCUMENT_TAG]]);
  private tagCharacters = 0;

  private readonly documents: DocumentRecord[] = [];
  private document: DocumentRecord = { name: '', root: 0, elements: 0, attributes: 0 };
  /** Where the current document starts on the document tape. */
  private textStart = 0;

  /** The open nodes by level, the document node first. */
  private level = -1;
  private readonly openIds: Int32Array = new Int32Array(MAX_DEPTH + 1);
  private readonly openClusters: Int32Array = new Int32Array(MAX_DEPTH + 1);
  private readonly openChildren: Int32Array = new Int32Array(MAX_DEPTH + 1);
  private readonly openStarts: Float64Array = new Float64Array(MAX_DEPTH + 1);

  /** The innermost open element's text, while it is one short text node and there is no child element. */
  private readonly leafValue: ByteRange = { bytes: Buffer.alloc(MAX_EVENT_VALUE_BYTES), from: 0, to: 0 };
  private hasLeafValue = false;

  constructor(transaction: Transaction, pageSize: number, compress: boolean) {
    this.transaction = transaction;
    this.pageSize = pageSize;
    this.textFile = transaction.createFile(pageSize);
    this.textTape = compress
      ? deflateTapeWriter(this.textFile, DOCUMENT_TEXT, pageSize, transaction.scratch)
      : plainTapeWriter(this.textFile, DOCUMENT_TEXT);
    this.nodes = new NodesWriter(transaction.scratch);
    this.clusterRecords = new ExternalSorter(transaction.scratch, 1);
    this.classifier = new ForwardClassifier(transaction.scratch);
  }

  startDocument(name: string): void {
    this.document = { name, root: this.nodes.count, elements: 0, attributes: 0 };
    this.textStart = this.textTape.length;
    this.open(DOCUMENT_TAG, this.nodes.count, 0);
  }

  endDocument(): void {
    this.endElement(this.textTape.length - this.textStart);
    this.documents.push(this.document);
  }

  write(bytes: Uint8Array): void {
    this.textTape.append(bytes);
  }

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

  startElement(tag: number, start: number, declaresNamespaces: boolean): void {
    checkDepth(this.level + 1);
    if (declaresNamespaces) this.nodes.mark('declaring', this.nodes.count);
    this.openChildren[this.level]++;
    this.document.elements++;
    this.open(tag, this.openIds[this.level], start);
    this.hasLeafValue = true;
    this.leafValue.to = 0;
  }

  attribute(tag: number, start: number, end: number, value: ByteRange | undefined, isId: boolean): void {
    const cluster = this.clusters.add(tag, this.level + 1);
    const id = this.addLeaf(clusterCode(cluster, true), start, end);
    if (isId) this.nodes.mark('identifying', id);
    this.openChildren[this.level]++;
    this.document.attributes++;
    addClusterRecord(this.clusterRecords, cluster, id, 0, value);
    this.classifier.add(this.level + 1, id, 0, tag, 0);
  }

  endElement(end: number): void {
    const level = this.level--;
    const id = this.openIds[level];
    const cluster = this.openClusters[level];
    const size = this.nodes.close(id, end - this.openStarts[level]);
    addClusterRecord(this.clusterRecords, cluster, id, size, this.hasLeafValue ? this.leafValue : undefined);
    this.classifier.add(level, id, size, this.clusters.tags.items[cluster], this.openChildren[level]);
    this.hasLeafValue = false;
  }

  text(start: number, end: number, verbatim: boolean, value: ByteRange | undefined): void {
    this.addLeaf(verbatim ? TEXT : ESCAPED_TEXT, start, end);
    if (this.hasLeafValue && value && this.leafValue.to === 0) this.keepLeafValue(value);
    else this.hasLeafValue = false;
  }

  comment(start: number, end: number): void {
    this.addLeaf(COMMENT, start, end);
  }

  instruction(start: number, end: number): void {
    this.addLeaf(INSTRUCTION, start, end);
  }

  async finish(checkpoints: Checkpoints): Promise<PartEntry> {
    this.textTape.finish();
    const textSynced = this.textFile.finish();
    const indexed = this.writeIndex(checkpoints);
    // Neither may still be using its file when a failure of the other closes it.
    await Promise.allSettled([textSynced, indexed]);
    return { files: [await textSynced, ...(await indexed)] };
  }

  private async writeIndex(checkpoints: Checkpoints): Promise<TapeFileEntry[]> {
    const { transaction, pageSize, clusterRecords } = this;
    const { scratch } = transaction;
    const clusters = this.clusters.list(this.tagIds.size);
    const file = transaction.createFile(pageSize);
    const writeOtherTapes = async (): Promise<TapeFileEntry> => {
      writeDocuments(file, scratch, this.documents);
      writeTags(file, scratch, [...this.tagIds.keys()]);
      this.tagIds.clear();
      this.nodes.writeTo(file);
      await buildDiskFbIndex(file, this.classifier, clusters.tagCount, scratch, checkpoints);
      return file.finish();
    };
    if (this.nodes.count >= FEWEST_NODES_FOR_A_THREAD) {
      return besideClusterThread(
        transaction,
        { runs: clusterRecords.handOver(), clusters, pageSize },
        writeOtherTapes,
      );
    }
    await writeClusterTapes(file, clusterRecords, clusters, scratch, checkpoints);
    return [await writeOtherTapes()];
  }

  private open(tag: number, parent: number, start: number): void {
    this.checkRoom();
    const level = ++this.level;
    const cluster = this.clusters.add(tag, level);
    this.openIds[level] = this.nodes.open(clusterCode(cluster, false), parent, this.textStart + start);
    this.openClusters[level] = cluster;
    this.openChildren[level] = 0;
    this.openStarts[level] = start;
  }

  private addLeaf(code: number, start: number, end: number): number {
    this.checkRoom();
    return this.nodes.addLeaf(code, this.openIds[this.level], this.textStart + start, this.textStart + end);
  }

  private checkRoom(): void {
    if (this.nodes.count === MAX_NODES) throw pastLimit(MAX_NODES, 'nodes');
  }

  private keepLeafValue({ bytes, from, to }: ByteRange): void {
    const target = this.leafValue.bytes;
    const length = to - from;
    if (length > SHORT_COPY) target.set(new Uint8Array(bytes.buffer, bytes.byteOffset + from, length));
    else for (let i = 0; i < length; i++) target[i] = bytes[from + i];
    this.leafValue.to = length;
  }
}
