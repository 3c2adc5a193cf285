/** The public types of the XML library. Start with `Store`, at the end of this file. */

import type { LowDisk } from '../build/disk-space.js';
import type { ExportFormat } from '../export/formats.js';
import type { Table, TableFolder } from '../export/types.js';
import type { BuildProgress } from '../input/sources/inputs.js';
import type { PassedOver } from '../input/sources/passed-over.js';
import type { ValueCount } from '../query/counting/commonest-values.js';
import type { PlanStep } from '../query/trace.js';
import type { Strategy } from '../query/twig/strategy.js';
import type { VerifyReport } from '../storage/commit/verify-pages.js';
import type { XmlTapeError } from '../support/errors.js';
import type { Shard } from '../support/shard.js';
import type { PlannerReport } from '../tune/report.js';
import type { Repair } from '../xml/recover/repair.js';
import type { ConstructedNode, ItemOf, ResultOf, SerializeOptions } from '../xquery/api/types.js';

export type {
  BuildProgress,
  ConstructedNode,
  ExportFormat,
  LowDisk,
  PassedOver,
  PlannerReport,
  PlanStep,
  Repair,
  SerializeOptions,
  Shard,
  Strategy,
  Table,
  TableFolder,
  ValueCount,
  VerifyReport,
};

/** The XML to index: the path of a file, a folder or an archive, a list of such paths, or a stream of bytes or text. */
export type BuildInput = string | readonly string[] | AsyncIterable<Uint8Array | string>;

/** The options of `removeDocuments`. Every other call that writes a store takes them too. */
export interface RemoveOptions {
  /** Aborting this signal fails the call with the code `ABORTED`, and leaves the store unchanged. */
  signal?: AbortSignal;
}

/** The options of `addDocuments`, which `buildIndex` takes too. */
export interface AddOptions extends RemoveOptions {
  /** The document's name when the input is a stream. The default is `stdin`. */
  name?: string;
  /** The most threads to work on, counting the caller's. The default is the number of cores available. */
  threads?: number;
  /** Globs that choose the files of folders and archives, whatever their endings. Each must match a file. */
  include?: string | readonly string[];
  /** Skips files that cannot be indexed, instead of failing. A stream or a pipe is never skipped. */
  skipBad?: boolean;
  /** Called for each document that `skipBad` skips, with the error that it caused. */
  onSkip?: (document: string, error: XmlTapeError) => void;
  /** The path of a DTD to use instead of the document's external DTD, or `false` to skip its DTD entirely. */
  dtd?: string | false;
  /** Overrides the encoding that the document declares. */
  encoding?: string;
  /** Repairs common faults, such as control characters and bare ampersands, instead of failing. */
  recover?: boolean;
  /** Reads each input as many documents, one after another. They are named `file.xml#1` and so on. */
  multi?: boolean;
  /** Cuts a document of over 268 million nodes between its records, into pieces that are documents of their own. */
  split?: boolean;
  /** Called once for each kind of repair that `recover` made to a document. */
  onRepair?: (repair: Repair) => void;
  /** Called when an input folder or archive holds files that are not indexed. The default emits a process warning. */
  onPassOver?: (report: PassedOver) => void;
  /** Called before reading if the disk is plainly too small. The default emits a process warning. */
  onLowDisk?: (report: LowDisk) => void;
  /** Called repeatedly with the current phase and the number of bytes read so far. */
  onProgress?: (progress: BuildProgress) => void;
}

/** The options of `buildIndex`. */
export interface BuildOptions extends AddOptions {
  /** The page size in bytes: a power of two from 512 to 65,536. The default is 4,096. */
  pageSize?: number;
  /** `false` stores the text uncompressed, which takes more space but is quicker to build and to read cold. */
  compress?: boolean;
  /** `true` also indexes the words, which speeds up `contains` and `search`. Later changes keep the index. */
  textIndex?: boolean;
  /** Indexes only one share of the files, such as `'2/8'`. `mergeStores` joins the shards. */
  shard?: string | Shard;
}

/** The options of `mergeStores`. */
export interface MergeOptions extends RemoveOptions {}

/** The options of `rebuildStore`. */
export interface RebuildOptions extends RemoveOptions {
  /** `false` stores the text uncompressed. The default is `true`, whatever the store had before. */
  compress?: boolean;
  /** `true` adds a text index, and `false` drops it. By default, the store keeps what it has. */
  textIndex?: boolean;
  /** The most threads to work on, counting the caller's. The default is the number of cores available. */
  threads?: number;
}

/** The options of `openStore`. */
export interface OpenOptions {
  /**
   * The number of pages to keep in memory, at least 4. The default is 80 MiB of pages, which are allocated as
   * they are used.
   */
  bufferPages?: number;
  /** `false` turns off the query index, which is the cache of query results. */
  cache?: boolean;
  /**
   * The most bytes of memory that the query index may use. The default is 64 MiB. With 0, only the results
   * that `tuneStore` saved are used.
   */
  cacheBytes?: number;
}

/** The options of every call that takes an XPath query. */
export interface QueryOptions {
  /** The values of variables such as `$name`, keyed without the `$`. A value is never parsed as XPath. */
  variables?: Readonly<Record<string, string | number | boolean>>;
  /** Maps the query's prefixes to namespace URIs. Prefixes declared on a root element are already bound. */
  namespaces?: Readonly<Record<string, string>>;
  /** Matches elements and attributes by local name, whatever their namespace. */
  ignoreNamespaces?: boolean;
  /**
   * Forces an algorithm. If it cannot answer the query, the call fails with `STRATEGY_NOT_APPLICABLE`. The
   * default, `auto`, lets the planner choose.
   */
  strategy?: Strategy;
  /** The greatest number of matches to return. By default there is no limit. */
  limit?: number;
  /** The number of matches to skip at the start. The default is 0. */
  offset?: number;
  /**
   * Fails the query with `TIMEOUT` after this many milliseconds of evaluation. Time that the caller spends
   * between matches does not count.
   */
  timeoutMs?: number;
  /** `false` evaluates this query without the query index, and does not cache its result. */
  cache?: boolean;
}

/** What `Store.hint` needs to know about how a query was used. */
export interface HintContext {
  /** Whether the result was empty, zero or false. The default is `true`. With `false`, fewer checks run. */
  isEmpty?: boolean;
  /**
   * The query that selects the records, when the hint is for a field of an export.
   * @internal
   */
  records?: string;
}

/** The options of `tuneStore`. Its variables and namespaces apply to every query of the workload. */
export interface TuneOptions
  extends RemoveOptions,
    Pick<QueryOptions, 'variables' | 'namespaces' | 'ignoreNamespaces'> {
  /**
   * The queries whose results are saved, replacing any that were saved before. Blank entries and `#` comments
   * are skipped.
   */
  workload?: readonly string[];
  /** The most milliseconds to spend timing plans. The default is 10,000, and 0 skips the calibration. */
  timingMs?: number;
}

/** What `tuneStore` did. */
export interface TuneReport {
  /** The number of queries in the workload. */
  queries: number;
  /** The number of those queries whose complete result was saved. */
  saved: number;
  /** The size in bytes of the results that this call saved. */
  savedBytes: number;
  /** The outcome of calibrating the planner, or `undefined` if too few twigs could be timed. */
  planner: PlannerReport | undefined;
}

/** The options of `Store.export`. Each match of the query is a record, and becomes one row. */
export interface ExportOptions extends QueryOptions {
  /**
   * Each column's name and its XPath, which is relative to the record. By default, the columns hold
   * every attribute and all the text of the records.
   */
  fields?: Readonly<Record<string, string>> | readonly (readonly [name: string, xpath: string])[];
  /** Gives whole records, in which a child is an object and one that repeats anywhere is always a list. */
  nested?: boolean;
  /** Takes the query as XQuery. Each map that it gives is a row, and the maps' keys are the columns. */
  xquery?: boolean;
  /** With `xquery`, this is called with a line of text for each call of `trace()`. */
  onTrace?: (line: string) => void;
  /**
   * With `xquery`, this binds strings as `xs:untypedAtomic`, as the command does.
   * @internal
   */
  untypedVariables?: boolean;
  /**
   * The name of a column to order the rows by: numbers by value, then text, then empty cells. `offset` and `limit`
   * then apply to the sorted rows.
   */
  sort?: string;
  /** Reverses the order of `sort`, but empty cells stay last. */
  descending?: boolean;
  /** The output format. The default is `csv`, or `jsonl` with `nested`. */
  format?: ExportFormat;
  /** The text that joins multiple values of one field in CSV and TSV. The default is `; `. */
  separator?: string;
  /** Turns off the apostrophe that CSV and TSV put before text that a spreadsheet would run as a formula. */
  raw?: boolean;
  /** Starts a CSV with a byte order mark, by which Excel knows that it is UTF-8. */
  excel?: boolean;
  /**
   * Gives only one share of the rows, such as `'2/8'`. The first share has the header, so the shares' texts
   * in order are the whole table.
   */
  shard?: string | Shard;
}

/** The options of `Store.export` for a Parquet file. With `raw`, every value stays text. */
export interface ParquetOptions extends Omit<ExportOptions, 'format' | 'separator' | 'excel'> {
  format: 'parquet';
}

/** The options of `Store.export` for a folder of linked tables. */
export interface TableFolderOptions
  extends Omit<ExportOptions, 'fields' | 'nested' | 'sort' | 'descending' | 'format' | 'separator'> {
  /** The folder to write. If it exists, it must be empty or hold only an earlier export, which is replaced. */
  tables: string;
  /** The format of each table. The default is `csv`. */
  format?: ExportFormat | 'parquet';
  /** Stops the export, and leaves the folder as it was. */
  signal?: AbortSignal;
}

/** The work done so far for one query, including the text read through its nodes. */
export interface QueryStats {
  /** The strategy that ran, or `cache` if the query index answered. Several are joined by `+`. */
  strategy: string;
  /** The number of page requests, including those that the page buffer served. */
  logicalReads: number;
  /** The number of pages that were read from the store's files. */
  physicalReads: number;
  /**
   * The bytes that `contains` or a search scanned because there is no text index. It is absent if there were none.
   * @internal
   */
  unindexedBytes?: number;
}

/** The result of `Store.explain`: how a query ran, and what it cost. */
export interface Plan extends QueryStats {
  /** The query as it was given. */
  query: string;
  /** The number of matches, or 1 for a string, a number or a boolean. */
  rows: number;
  /** The steps that ran, each with its access path, rows and page reads. */
  steps: PlanStep[];
}

/** The counts and sizes that `Store.info` returns. docs/architecture.md defines the terms. */
export interface StoreInfo {
  /** The version of the on-disk format. If the parts differ in it, this is the oldest. */
  formatVersion: number;
  /** The page size in bytes. */
  pageSize: number;
  /** The number of parts. A part holds the immutable tapes of some documents. */
  parts: number;
  /** The number of documents. */
  documents: number;
  /** The number of elements in all documents. */
  elements: number;
  /** The number of attributes in all documents. */
  attributes: number;
  /** The number of d-nodes, which is `elements` plus `attributes`. */
  dNodes: number;
  /** The number of distinct element names and attribute names. */
  tags: number;
  /** The number of distinct paths from the root, which are the nodes of the 1-index. */
  oneIndexNodes: number;
  /** The number of nodes in the F&B index, summed over the parts. */
  fbIndexNodes: number;
  /** The size in bytes of the documents as UTF-8 text. */
  sourceBytes: number;
  /** The size in bytes of the store's data files. */
  storeBytes: number;
  /** The size in bytes of each kind of tape, keyed by its name. */
  tapes: Record<string, number>;
  /** The share of the inputs that the store was built from, if it is a shard. */
  shard?: Shard;
}

/** A distinct path from the root, which is one node of the 1-index. */
export interface PathCount {
  /** An XPath that selects exactly these nodes, such as `/site/people/person/@id`. */
  path: string;
  /** The last step of `path`. */
  name: string;
  /** The number of steps in `path`. A root element has depth 1. */
  depth: number;
  /** The number of elements or attributes that have this path. */
  count: number;
}

/** The seven kinds of node in XPath 1.0. */
export type NodeKind =
  'document' | 'element' | 'attribute' | 'text' | 'comment' | 'processing-instruction' | 'namespace';

/** The options for writing a node as XML. */
export interface XmlOptions {
  /** Indents the elements that hold only elements. Mixed content and `xml:space="preserve"` are left as they are. */
  pretty?: boolean;
}

/** A node of a stored document. Its content is read on demand, so the store must still be open. */
export interface XmlNode {
  /** The node's id. Ids ascend in document order, and are valid until the store is next written. */
  readonly id: number;
  /** Whether the node is an element, an attribute, text or another kind. */
  readonly kind: NodeKind;
  /** The name as XPath's `name()` gives it: with its prefix as written, or empty if the node has none. */
  readonly name: string;
  /** The name of the document that holds the node. */
  readonly document: string;
  /** Returns the node's string-value. For an element, that is all the text inside it. */
  text(): string;
  /** Returns the node as standalone XML. */
  xml(options?: XmlOptions): string;
  /** Yields `xml()` (the default) or `text()` as UTF-8 in pieces, for a node too large for a string. */
  bytes(form?: 'xml' | 'text', options?: XmlOptions): Iterable<Uint8Array>;
  /** Returns the output of `bytes()` as a readable stream. */
  stream(form?: 'xml' | 'text', options?: XmlOptions): NodeJS.ReadableStream & AsyncIterable<Uint8Array>;
  /** Like `Store.query`, with this node as the context node. */
  query(xpath: string, options?: QueryOptions): Matches;
  /** Like `Store.evaluate`, with this node as the context node. */
  evaluate(xpath: string, options?: QueryOptions): XPathValue;
}

/**
 * The nodes that a query selects, in document order. The query runs only when they are counted, listed or
 * iterated.
 */
export interface Matches extends Iterable<XmlNode> {
  /** Returns the number of matches, after `offset` and `limit` are applied. */
  count(): number;
  /**
   * Returns the ids of the matches. The array is a `Float64Array` only when the result can hold namespace
   * nodes, whose ids are fractions, or the store has over 2^31 nodes.
   */
  ids(): Int32Array | Float64Array;
  /** Returns the string-value of each match, in document order, without making an object for each node. */
  texts(): string[];
  /**
   * Gives the string-values in pieces, each value followed by `end`, and returns their number.
   * @internal
   */
  printedTexts(end: string): Generator<string | Uint8Array, number>;
  /** The work that this query has done so far. */
  readonly stats: QueryStats;
}

/** The options of `Store.search`. The variables, the namespaces and the strategy apply to `in`. */
export interface SearchOptions extends QueryOptions {
  /** An XPath that selects the nodes to rank, such as `//article`. */
  in: string;
  /** The greatest number of hits to return. The default is 10, and `Infinity` returns them all. */
  limit?: number;
}

/** A node that a search found. Its snippet is read on demand, so the store must still be open. */
export interface SearchHit {
  /** One of the nodes that `in` selects. */
  readonly node: XmlNode;
  /** The node's BM25 score, which is above 0. Scores can be compared only within one search. */
  readonly score: number;
  /** The stretch of the node's text that best shows the words, on one line. */
  readonly snippet: string;
  /** Where the words are in `snippet`, in ascending order, as arguments for `snippet.slice`. */
  readonly marks: readonly (readonly [start: number, end: number])[];
}

/** The hits of a search, best first. Hits with equal scores are in document order. */
export interface SearchHits extends Array<SearchHit> {
  /** The number of nodes that match, whatever `limit` and `offset` are. */
  readonly total: number;
  /** The number of nodes that `in` selects. */
  readonly searched: number;
}

/** The result of `Store.values`, commonest first. Values with equal counts are in the order of their code points. */
export interface ValueCounts extends Array<ValueCount> {
  /** The number of distinct values, whatever `limit` and `offset` are. */
  readonly distinct: number;
  /** The number of nodes that the query selects. */
  readonly total: number;
}

/** The options of `Store.xquery`. */
export interface XQueryOptions extends Pick<QueryOptions, 'ignoreNamespaces' | 'timeoutMs'> {
  /**
   * The values of variables, keyed without the `$`, which the query need not declare. A value is a string, number,
   * bigint, boolean, stored node, array, `Map` or plain object, or `null` for the empty sequence.
   */
  variables?: Readonly<Record<string, unknown>>;
  /**
   * Binds strings as `xs:untypedAtomic`, as the command does.
   * @internal
   */
  untypedVariables?: boolean;
  /** Maps prefixes to namespace URIs, and `''` to the default one. Prefixes declared on a root element are bound. */
  namespaces?: Readonly<Record<string, string>>;
  /** The greatest number of items to return. By default there is no limit. */
  limit?: number;
  /** Called with a line of text for each call of `trace()`. */
  onTrace?: (line: string) => void;
}

/**
 * An item of an XQuery's result. Inside a map or an array, the empty sequence is `null`, and a sequence of several
 * items is an array.
 */
export type XQueryItem = ItemOf<XmlNode>;

/** The result of `Store.xquery`. Iterating it gives each item as it is computed. */
export type XQueryResult = ResultOf<XmlNode>;

/** The value of an XPath 1.0 expression. */
export type XPathValue = Matches | string | number | boolean;

/** An open XML store, as `openStore` returns it. Its methods are synchronous, and throw `XmlTapeError`. */
export interface Store {
  /** Returns the nodes that an XPath selects. Use `evaluate` for a string, a number or a boolean. */
  query(xpath: string, options?: QueryOptions): Matches;
  /** Returns the value of any XPath expression: nodes, a string, a number or a boolean. */
  evaluate(xpath: string, options?: QueryOptions): XPathValue;
  /** Runs a query, and returns its plan instead of its result. */
  explain(xpath: string, options?: QueryOptions): Plan;
  /**
   * Explains a likely mistake in a query, such as a misspelled name, and corrects the query if it can.
   * Returns `undefined` if it finds no mistake.
   */
  hint(xpath: string, options?: QueryOptions, context?: HintContext): string | undefined;
  /** Compiles an XQuery 3.1 query, which runs when its result is read. */
  xquery(query: string, options?: XQueryOptions): XQueryResult;
  /** Returns the nodes of `options.in` that best match words, "phrases", -exclusions and prefixes*. */
  search(words: string, options: SearchOptions): SearchHits;
  /** Counts the distinct string-values of the nodes that an XPath selects. `limit` and `offset` apply to the values. */
  values(xpath: string, options?: QueryOptions): ValueCounts;
  /** Returns the node with this id, or throws `NODE_NOT_FOUND`. */
  node(id: number): XmlNode;
  /** Returns the store's node counts and sizes. */
  info(): StoreInfo;
  /** Yields every distinct path with its count. A path comes before the paths below it. */
  paths(): Iterable<PathCount>;
  /** Yields the documents' names, in the order in which queries visit the documents. */
  documents(): Iterable<string>;
  /** Writes a table of the matches, and one for each child that repeats. The folder appears whole or not at all. */
  export(xpath: string, options: TableFolderOptions): Promise<TableFolder>;
  /** Returns a Parquet file with one row for each match. */
  export(xpath: string, options: ParquetOptions): Table<Uint8Array>;
  /** Returns a CSV, TSV or JSON Lines table with one row for each match. */
  export(xpath: string, options?: ExportOptions): Table;
  /** Returns `false` if the store has been written since it was opened. Open it again to see the change. */
  isCurrent(): boolean;
  /** Reads every page from the disk, and checks the index against the text. */
  verify(): VerifyReport;
  /** The page reads since the store was opened, and the other figures of the latest query. */
  readonly stats: QueryStats;
  /** Closes the store's files. Any later read of the store or its nodes throws `STORE_CLOSED`. */
  close(): void;
}
