import { KeptConstants } from '../query/expr/constants.js';
import { Tree } from '../query/nodes/tree.js';
import { DEFAULT_CACHE_BYTES, QueryIndex } from '../query/query-index/query-index.js';
import { ResultTrie } from '../query/query-index/result-trie.js';
import type { CostModel } from '../query/twig/features.js';
import { isLatest, type Manifest, openLatest } from '../storage/commit/manifest.js';
import { PartFiles } from '../storage/commit/part-files.js';
import { bufferFor, type PageBuffer } from '../storage/pages/page-buffer.js';
import type { Slice } from '../storage/pages/tape.js';
import { Part } from '../tapes/part.js';
import { ParsedQueries } from './parsed-queries.js';
import { type OpenResults, openCostModel, openResults } from './saved-tuning.js';
import type { OpenOptions } from './types.js';

export interface OpenPart {
  readonly tree: Tree;
  /** The id in the store of the part's first node. */
  readonly base: number;
}

/** The options of `openStore`, plus some for internal use. */
export interface CatalogOptions extends OpenOptions {
  /** Ignores what `tune` saved. */
  withoutTuning?: boolean;
  /** Numbers the nodes as if this many came before the first, so that a test can reach large ids. */
  firstId?: number;
}

/** One open version of a store: its manifest and its parts, which share one page buffer. */
export class Catalog {
  readonly folder: string;
  readonly manifest: Manifest;
  readonly buffer: PageBuffer;
  readonly parts: OpenPart[] = [];
  readonly nodeCount: number;
  readonly documentCount: number = 0;
  /** The query index belongs to this version of the store, so its results cannot go stale. */
  readonly queryIndex: QueryIndex | undefined;
  readonly savedResults: OpenResults = {};
  readonly costModel: CostModel | undefined;
  readonly parsedQueries: ParsedQueries = new ParsedQueries();
  readonly constants: KeptConstants = new KeptConstants();
  private readonly files: PartFiles[] = [];

  static open(folder: string, options: CatalogOptions): Catalog {
    return openLatest('xml', folder, (manifest) => new Catalog(folder, manifest, options));
  }

  private constructor(folder: string, manifest: Manifest, options: CatalogOptions) {
    const { bufferPages, cache = true, cacheBytes = DEFAULT_CACHE_BYTES, withoutTuning } = options;
    this.nodeCount = options.firstId ?? 0;
    this.folder = folder;
    this.manifest = manifest;
    this.buffer = bufferFor(manifest.pageSize, bufferPages);
    try {
      for (const entry of manifest.parts) {
        const files = new PartFiles(folder, entry, this.buffer);
        this.files.push(files);
        const part = new Part(files);
        this.parts.push({ tree: new Tree(part, this.nodeCount), base: this.nodeCount });
        this.nodeCount += part.nodes.length;
        this.documentCount += part.documents.length - (entry.removed?.length ?? 0);
      }
      if (!withoutTuning) this.savedResults = openResults(folder, manifest, this.buffer);
      this.costModel = withoutTuning ? undefined : openCostModel(manifest);
    } catch (error) {
      this.close();
      throw error;
    }
    this.queryIndex = cache ? new QueryIndex(new ResultTrie(cacheBytes), this.savedResults.trie) : undefined;
  }

  isCurrent(): boolean {
    return isLatest(this.folder, this.manifest);
  }

  /** Returns the part that holds the node with this id. */
  partOf(id: number): OpenPart {
    let index = this.parts.length - 1;
    while (this.parts[index].base > id) index--;
    return this.parts[index];
  }

  /** The result is valid until the next read from the store. */
  stringValue(id: number): Slice {
    const { tree, base } = this.partOf(id);
    return tree.stringValue(id - base);
  }

  close(): void {
    this.constants.clear();
    this.buffer.isClosed = true;
    for (const files of this.files) files.close();
    this.savedResults.files?.close();
  }
}
