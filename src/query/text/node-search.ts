import { SplitContent } from '../../tapes/content/split-content.js';
import { keepIf } from '../ids.js';
import type { Tree } from '../nodes/tree.js';
import type { QueryRun } from '../run.js';
import { NOT_FOUND, PieceSearch } from './byte-search.js';
import { TextScan } from './text-scan.js';

/** Answers `contains` for one needle, which is not empty, on the nodes of one part. It lasts for one query. */
export class NodeSearch {
  private readonly run: QueryRun;
  private readonly tree: Tree;
  private readonly needle: Buffer;
  /** A part of format 1 has markup between its values, and so cannot be scanned. */
  private readonly scan: TextScan | undefined;

  constructor(run: QueryRun, tree: Tree, needle: Buffer) {
    const { nodes, content } = tree.part;
    this.run = run;
    this.tree = tree;
    this.needle = needle;
    this.scan = content instanceof SplitContent ? new TextScan(run, nodes, content.text, needle) : undefined;
  }

  contains(id: number): boolean {
    const { run, scan } = this;
    run.startTextScan();
    if (!scan || !Number.isInteger(id)) return this.searchPieces(id);
    const before = scan.searchedBytes;
    const isFound = scan.contains(id);
    run.unindexedBytes += scan.searchedBytes - before;
    return isFound;
  }

  /** Keeps the nodes whose string-value has the needle. */
  filter(nodes: Int32Array): Int32Array {
    const { run, scan } = this;
    if (nodes.length === 0) return nodes;
    run.startTextScan();
    if (!scan) return keepIf(nodes, (id) => this.searchPieces(id));
    const before = scan.searchedBytes;
    const kept = keepIf(nodes, (id) => {
      run.tick();
      return scan.contains(id);
    });
    run.unindexedBytes += scan.searchedBytes - before;
    return kept;
  }

  private searchPieces(id: number): boolean {
    const search = new PieceSearch(this.needle);
    this.run.tick();
    for (const piece of this.tree.stringValuePieces(id)) {
      const bytes = Buffer.from(piece.buffer, piece.byteOffset, piece.length);
      this.run.unindexedBytes += bytes.length;
      if (search.add(bytes, 0, bytes.length) !== NOT_FOUND) return true;
    }
    return false;
  }
}
