import type { ExportFormat } from '../export/formats.js';
import type { BuildProgress } from '../input/sources/inputs.js';
import type { PassedOver } from '../input/sources/passed-over.js';
import type { PlanStep } from '../query/trace.js';
import type { Strategy } from '../query/twig/strategy.js';
import type { VerifyReport } from '../storage/pages/verify-pages.js';
import type { XmlTapeError } from '../support/errors.js';
import type { PlannerReport } from '../tune/report.js';
import type { Repair } from '../xml/recover/repair.js';

export type {
  BuildProgress,
  ExportFormat,
  PassedOver,
  PlannerReport,
  PlanStep,
  Repair,
  Strategy,
  VerifyReport,
};

/** The path of a file or a folder, several of them, or a stream of bytes. */
export type BuildInput = string | readonly string[] | AsyncIterable<Uint8Array | string>;

export interface RemoveOptions {
  /** Stops the change with the code `ABORTED`. The store stays as it was. */
  signal?: AbortSignal;
}

export interface AddOptions extends RemoveOptions {
  /** The document's name, when the input is a stream. The default is `stdin`. */
  name?: string;
  /** Leaves out the files that cannot be indexed, in place of failing. Every file is then read twice. */
  skipBad?: boolean;
  onSkip?: (document: string, error: XmlTapeError) => void;
  /** A DTD file to use in place of the document's external one, or `false` to skip its DTD altogether. */
  dtd?: string | false;
  /** Overrides the encoding that the document declares. */
  encoding?: string;
  /** Repairs the faults that are common in dumps, in place of failing. */
  recover?: boolean;
  /** Called for each kind of repair that was made to a document. */
  onRepair?: (repair: Repair) => void;
  /** Called when an input folder holds files that are not taken. The default emits a process warning. */
  onPassOver?: (report: PassedOver) => void;
  onProgress?: (progress: BuildProgress) => void;
}

export interface BuildOptions extends AddOptions {
  /** A power of two from 512 to 65,536. The default is 4,096. */
  pageSize?: number;
  /** Compresses the document tape in blocks. Reading a subtree that is not in the buffer becomes slower. */
  compress?: boolean;
}

export interface OpenOptions {
  /** The size of the LRU buffer, at least 4. The default is 80 MiB of pages, allocated as they are used. */
  bufferPages?: number;
  /** `false` evaluates every query afresh, without the query index. */
  cache?: boolean;
  /** The memory that the query index may take. The default is 64 MiB. With 0, only what `tune` saved is used. */
  cacheBytes?: number;
}

export interface QueryOptions {
  /** Values for `$name`. A value is never parsed as XPath. */
  variables?: Readonly<Record<string, string | number | boolean>>;
  /** Prefix to namespace URI. */
  namespaces?: Readonly<Record<string, string>>;
  /** Names match by their local part alone. */
  ignoreNamespaces?: boolean;
  /** A strategy other than `auto` is used or refused, never replaced. */
  strategy?: Strategy;
  limit?: number;
  offset?: number;
  timeoutMs?: number;
  /** `false` evaluates this query afresh, and keeps nothing of it. */
  cache?: boolean;
}

/** What `Store.hint` needs to know about how a query was used. */
export interface HintContext {
  /** Whether the result was empty, zero or false. The default is `true`. With `false`, less is checked. */
  isEmpty?: boolean;
  /** For a field of an export, the query that selects the records. */
  records?: string;
}

export interface TuneOptions
  extends RemoveOptions,
    Pick<QueryOptions, 'variables' | 'namespaces' | 'ignoreNamespaces'> {
  /** The queries whose results to save, in place of any saved before. Blank ones and `#` comments are skipped. */
  workload?: readonly string[];
  /** How long to time plans for, at most. The default is 10,000. With 0, the planner is not calibrated. */
  timingMs?: number;
}

export interface TuneReport {
  /** The queries in the workload, and how many of them had their whole result saved. */
  queries: number;
  saved: number;
  savedBytes: number;
  /** Undefined if too few twigs could be timed. */
  planner: PlannerReport | undefined;
}

export interface ExportOptions extends QueryOptions {
  /** Each column's name and its XPath, relative to the record. The default is the attributes and leaf children. */
  fields?: Readonly<Record<string, string>> | readonly (readonly [name: string, xpath: string])[];
  /** The default is `csv`. */
  format?: ExportFormat;
  /** Joins a field's several values in CSV and TSV. The default is `; `. */
  separator?: string;
  /** Leaves text that a spreadsheet would run as a formula as it is. */
  raw?: boolean;
}

/** The text of a table, in pieces that each end with a line. Records are read only as it is iterated. */
export interface Table extends Iterable<string> {
  readonly columns: readonly string[];
  /** The records given so far. */
  readonly rows: number;
}

/** The work done so far for one query, including the text read through its nodes. */
export interface QueryStats {
  /** The strategy that ran, or `cache` for the query index. Several are joined by `+`. */
  strategy: string;
  logicalReads: number;
  physicalReads: number;
}

/** A query's plan, after running it. */
export interface Plan extends QueryStats {
  query: string;
  rows: number;
  steps: PlanStep[];
}

export interface StoreInfo {
  formatVersion: number;
  pageSize: number;
  parts: number;
  documents: number;
  elements: number;
  attributes: number;
  /** Elements plus attributes. */
  dNodes: number;
  tags: number;
  oneIndexNodes: number;
  /** Summed over the parts. */
  fbIndexNodes: number;
  /** The size of the documents as UTF-8 text. */
  sourceBytes: number;
  storeBytes: number;
  /** Bytes by tape. */
  tapes: Record<string, number>;
}

/** One node of the 1-index. */
export interface PathCount {
  /** An XPath that selects exactly these nodes, such as `/site/people/person/@id`. */
  path: string;
  /** The last step of `path`. */
  name: string;
  /** 1 for a root element. */
  depth: number;
  count: number;
}

export type NodeKind =
  'document' | 'element' | 'attribute' | 'text' | 'comment' | 'processing-instruction' | 'namespace';

export interface XmlNode {
  /** Ids ascend in document order, and hold until the store is next written. */
  readonly id: number;
  readonly kind: NodeKind;
  /** As XPath's `name()`: with the prefix as written, and empty for a node without a name. */
  readonly name: string;
  /** The name of the document that holds the node. */
  readonly document: string;
  /** The string-value. */
  text(): string;
  /** The node as XML that stands alone. */
  xml(): string;
  /** The UTF-8 bytes of `xml()` or `text()` piece by piece, for a node too large for a string. */
  bytes(form?: 'xml' | 'text'): Iterable<Uint8Array>;
  /** `bytes()` as a readable stream. */
  stream(form?: 'xml' | 'text'): NodeJS.ReadableStream & AsyncIterable<Uint8Array>;
  /** Runs a query with this node as the context. */
  query(xpath: string, options?: QueryOptions): Matches;
  evaluate(xpath: string, options?: QueryOptions): XPathValue;
}

/** A node-set in document order. Nothing is read until it is counted, listed or iterated. */
export interface Matches extends Iterable<XmlNode> {
  count(): number;
  /** A `Float64Array` only when the result can hold namespace nodes, whose ids are fractions. */
  ids(): Int32Array | Float64Array;
  readonly stats: QueryStats;
}

export type XPathValue = Matches | string | number | boolean;

export interface Store {
  /** For expressions that give a node-set. */
  query(xpath: string, options?: QueryOptions): Matches;
  /** For any expression. */
  evaluate(xpath: string, options?: QueryOptions): XPathValue;
  explain(xpath: string, options?: QueryOptions): Plan;
  /** Why a query's result may not be what was meant, and the query corrected. */
  hint(xpath: string, options?: QueryOptions, context?: HintContext): string | undefined;
  node(id: number): XmlNode;
  info(): StoreInfo;
  /** Every distinct path, each before the paths below it. */
  paths(): Iterable<PathCount>;
  /** The documents' names, in the order in which queries take them. */
  documents(): Iterable<string>;
  /** A table with a row for each match. */
  export(xpath: string, options?: ExportOptions): Table;
  /** False once the store has been written since it was opened. Open it again to see the change. */
  isCurrent(): boolean;
  /** Reads every page from the disk, and checks the index against the text. */
  verify(): VerifyReport;
  /** The reads since the store was opened, and the strategy of the latest query. */
  readonly stats: QueryStats;
  close(): void;
}
