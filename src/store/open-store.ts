import { QueryRun } from '../query/run.js';
import { Trace } from '../query/trace.js';
import { MIN_BUFFER_PAGES } from '../storage/pages/page-buffer.js';
import { check, checkCount, checkPath, checkSwitch, isRecord } from '../support/checks.js';
import { warnOfUnknownOptions } from '../support/option-names.js';
import { Catalog } from './catalog.js';
import { CompiledQuery } from './compiled-query.js';
import { hintFor } from './hints/hint.js';
import { EXPORT_ADVICE, withXQueryAdvice } from './hints/later-syntax.js';
import { describeStore } from './info.js';
import {
  checkQueryOptions,
  EXPORT_OPTIONS,
  OPEN_OPTIONS,
  QUERY_OPTIONS,
  SEARCH_OPTIONS,
  XQUERY_OPTIONS,
} from './options.js';
import { outline } from './outline.js';
import { findNode, matchesOf, valueOfQuery } from './results/node.js';
import { folderOf, isForFolder, tableOf } from './results/table.js';
import { valuesOf } from './results/values.js';
import { isForXQuery, xqueryTable } from './results/xquery-table.js';
import { recordsQuery, search } from './search.js';
import type {
  ExportOptions,
  HintContext,
  Matches,
  OpenOptions,
  ParquetOptions,
  PathCount,
  Plan,
  QueryOptions,
  QueryStats,
  SearchHits,
  SearchOptions,
  Store,
  StoreInfo,
  Table,
  TableFolder,
  TableFolderOptions,
  ValueCounts,
  VerifyReport,
  XmlNode,
  XPathValue,
  XQueryOptions,
  XQueryResult,
} from './types.js';
import { verifyStore } from './verify/verify.js';
import { xquery } from './xquery.js';

/** Opens a store for reading. The result is a snapshot: later writes to the store do not affect it. */
export function openStore(path: string, options: OpenOptions = {}): Store {
  warnOfUnknownOptions(options, OPEN_OPTIONS);
  checkPath('the store', path);
  check(isRecord(options), 'the options', 'an object', options);
  const { bufferPages, cache, cacheBytes } = options;
  checkCount('bufferPages', bufferPages, MIN_BUFFER_PAGES);
  checkSwitch('cache', cache);
  checkCount('cacheBytes', cacheBytes);
  return new OpenedStore(Catalog.open(path, { bufferPages, cache, cacheBytes }));
}

function* documentNames({ parts }: Catalog): Generator<string> {
  for (const { tree } of parts)
    for (const document of tree.liveDocuments()) yield tree.part.documents.names.get(document);
}

class OpenedStore implements Store {
  readonly #catalog: Catalog;
  #latest: CompiledQuery | undefined = undefined;

  constructor(catalog: Catalog) {
    this.#catalog = catalog;
  }

  get stats(): QueryStats {
    const { logicalReads, physicalReads } = this.#catalog.buffer;
    return { strategy: 'none', ...this.#latest?.stats, logicalReads, physicalReads };
  }

  query(xpath: string, options: QueryOptions = {}): Matches {
    warnOfUnknownOptions(options, QUERY_OPTIONS);
    return matchesOf(this.#compileOrAdvise(xpath, options));
  }

  evaluate(xpath: string, options: QueryOptions = {}): XPathValue {
    warnOfUnknownOptions(options, QUERY_OPTIONS);
    return valueOfQuery(this.#compileOrAdvise(xpath, options));
  }

  explain(xpath: string, options: QueryOptions = {}): Plan {
    warnOfUnknownOptions(options, QUERY_OPTIONS);
    const query = this.#compileOrAdvise(xpath, options);
    const trace = new Trace(this.#catalog.buffer);
    query.run.trace = trace;
    const value = valueOfQuery(query);
    const rows = typeof value === 'object' ? value.ids().length : 1;
    return { query: xpath, ...query.stats, rows, steps: trace.steps };
  }

  hint(xpath: string, options: QueryOptions = {}, context: HintContext = {}): string | undefined {
    warnOfUnknownOptions(options, QUERY_OPTIONS);
    checkQueryOptions(options);
    check(isRecord(context), 'the context', 'an object', context);
    checkSwitch('isEmpty', context.isEmpty);
    check(typeof (context.records ?? '') === 'string', 'records', 'a string', context.records);
    return this.#reader().read(() => hintFor(this.#catalog, xpath, options, context));
  }

  xquery(query: string, options: XQueryOptions = {}): XQueryResult {
    warnOfUnknownOptions(options, XQUERY_OPTIONS);
    return xquery(this.#catalog, query, options);
  }

  search(words: string, options: SearchOptions): SearchHits {
    warnOfUnknownOptions(options, SEARCH_OPTIONS);
    this.#latest = recordsQuery(this.#catalog, options);
    return search(words, this.#latest);
  }

  values(xpath: string, options: QueryOptions = {}): ValueCounts {
    warnOfUnknownOptions(options, QUERY_OPTIONS);
    return valuesOf(this.#compile(xpath, options));
  }

  node(id: number): XmlNode {
    return findNode(this.#catalog, id);
  }

  info(): StoreInfo {
    return this.#reader().read(() => describeStore(this.#catalog));
  }

  paths(): Iterable<PathCount> {
    return this.#reader().evaluateEach(outline(this.#catalog));
  }

  documents(): Iterable<string> {
    return this.#reader().evaluateEach(documentNames(this.#catalog));
  }

  export(xpath: string, options: TableFolderOptions): Promise<TableFolder>;
  export(xpath: string, options: ParquetOptions): Table<Uint8Array>;
  export(xpath: string, options?: ExportOptions): Table;
  export(
    xpath: string,
    options: ExportOptions | ParquetOptions | TableFolderOptions = {},
  ): Table<string | Uint8Array> | Promise<TableFolder> {
    warnOfUnknownOptions(options, EXPORT_OPTIONS);
    if (isForXQuery(options)) return xqueryTable(this.#catalog, xpath, options);
    if (isForFolder(options)) return folderOf(() => this.#compile(xpath, options), options);
    return tableOf(this.#compileOrAdvise(xpath, options, EXPORT_ADVICE), options);
  }

  isCurrent(): boolean {
    return this.#reader().read(() => this.#catalog.isCurrent());
  }

  verify(): VerifyReport {
    return this.#reader().read(() => verifyStore(this.#catalog));
  }

  close(): void {
    this.#catalog.close();
  }

  #compile(xpath: string, options: QueryOptions): CompiledQuery {
    this.#latest = new CompiledQuery(this.#catalog, xpath, options);
    return this.#latest;
  }

  #compileOrAdvise(xpath: string, options: QueryOptions, advice?: string): CompiledQuery {
    try {
      return this.#compile(xpath, options);
    } catch (error) {
      throw withXQueryAdvice(error, this.#catalog, xpath, options, advice);
    }
  }

  #reader(): QueryRun {
    return new QueryRun(this.#catalog.buffer, 'auto', undefined);
  }
}
