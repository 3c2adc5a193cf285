/**
 * Stored nodes come in batches. What a query asks of one node it usually asks of the next, so a value or a path is
 * found for the whole batch at once, and remembered. Loops, joins and function calls need not know of this.
 */

import type { RowSet } from '../../query/rows/clusters.js';
import { rowsOfIds } from '../../query/rows/locate.js';
import type { Texts } from '../../query/rows/values/strings.js';
import { IntList } from '../../storage/spill/int-list.js';
import { clusterOfCode, DOCUMENT, LEAF_TEXT } from '../../tapes/nodes.js';
import type { StoredPart } from './stored-part.js';

/** This stands for the code of a batch whose nodes may differ in their codes. */
export const MIXED = -1;

/** Fewer nodes than this are read sooner one by one than as rows. */
const FEWEST_ROWS = 8;
/** Values are read in runs of 2 to this power. */
const RUN_BITS = 9;
const RUN_LENGTH = 1 << RUN_BITS;
/**
 * A batch that has had to forget does the work for all its nodes again only after this many requests. The number
 * grows each time, or a query that jumps between more batches than fit in memory would do little but relearn them.
 */
const REQUESTS_TO_RELEARN = 32;
const RELEARNING_BACKOFF = 8;
const BYTES = { string: 32, link: 16, batch: 512 };

/** Where a path leads from each node of a batch: from node `i`, to those of `target` from `starts[i]` up to `ends[i]`. */
export interface Links {
  readonly target: NodeBatch;
  readonly starts: Int32Array;
  readonly ends: Int32Array;
}

/** A path that has been asked of a batch, with the index of the node that asked first. */
interface Request {
  readonly path: object;
  readonly firstAsker: number;
  links: Links | undefined;
}

/** The nodes of a mixed batch, sorted into batches of one code. Node `i` is at `indexes[i]` in `batches[i]`. */
interface Groups {
  readonly batches: readonly NodeBatch[];
  readonly indexes: Int32Array;
}

/** Some nodes of one part, in document order. If they all have one code, none of them is below another. */
export class NodeBatch {
  readonly part: StoredPart;
  /** The ids count from the part's first node. */
  readonly ids: Int32Array;
  /** The code that all the nodes have on the nodes tape, or `MIXED`. */
  code: number;
  /** This is null once the batch is known to have no rows. */
  private rowSet: RowSet | null | undefined;
  private groups: Groups | undefined = undefined;
  private nodesBelow = -1;
  private textRuns: (Texts | undefined)[] | undefined = undefined;
  private requests: Request[] | undefined = undefined;
  private rememberedBytes = 0;
  private requestsToWait = 0;
  private nextWait: number = REQUESTS_TO_RELEARN;

  /** For the text nodes of leaves, `rows` are those of the leaves. */
  constructor(part: StoredPart, ids: Int32Array, code: number = MIXED, rows?: RowSet) {
    this.part = part;
    this.ids = ids;
    this.code = code;
    this.rowSet = rows;
  }

  codeAt(index: number): number {
    return this.code === MIXED ? this.part.tree.part.nodes.code(this.ids[index]) : this.code;
  }

  /** Gives the nodes' rows, if they are d-nodes of one cluster and enough to repay it. */
  rows(): RowSet | undefined {
    if (this.rowSet === undefined) this.rowSet = this.findRows() ?? null;
    return (this.code !== LEAF_TEXT && this.rowSet) || undefined;
  }

  /** Sorts a mixed batch by code. It gives undefined, and sets `code`, if the nodes turn out to have only one. */
  grouped(): Groups | undefined {
    if (this.code === MIXED && !this.groups && !this.rows()) this.groups = this.findGroups();
    return this.groups;
  }

  /** Counts the nodes that are below those of the batch. */
  get weight(): number {
    if (this.nodesBelow < 0) {
      const { levels, nodes } = this.part.tree.part;
      const sizes = this.rows()?.rows.read(levels.size) ?? nodes.columns.size.gather(this.ids);
      let total = 0;
      for (let i = 0; i < sizes.length; i++) total += sizes[i];
      this.nodesBelow = total;
    }
    return this.nodesBelow;
  }

  textAt(index: number): string {
    const run = this.textRuns?.[index >> RUN_BITS] ?? this.readRun(index >> RUN_BITS);
    return run?.[index & (RUN_LENGTH - 1)] ?? this.part.tree.stringValue(this.ids[index]).toString();
  }

  /** Takes the values of all the nodes from a caller that has had to read them. */
  setTexts(texts: Texts): void {
    for (let from = 0; from < texts.length; from += RUN_LENGTH)
      this.keepRun(from >> RUN_BITS, texts.slice(from, from + RUN_LENGTH));
  }

  knownLinks(path: object): Links | undefined {
    const { requests } = this;
    if (requests === undefined) return undefined;
    for (let i = 0; i < requests.length; i++) if (requests[i].path === path) return requests[i].links;
    return undefined;
  }

  /** Notes that the node at `index` has asked for a path, and tells whether it is the only one so far. */
  isOnlyAsker(path: object, index: number): boolean {
    return this.requestFor(path, index).firstAsker === index;
  }

  keepLinks(path: object, links: Links): void {
    this.requestFor(path, 0).links = links;
    this.charge(BYTES.batch + (this.ids.length + links.target.ids.length) * BYTES.link);
  }

  /** Tells whether a request should be answered for its node alone, because the batch has lately had to forget. */
  isWaiting(): boolean {
    if (this.requestsToWait === 0) return false;
    this.requestsToWait--;
    return true;
  }

  forget(): number {
    const bytes = this.rememberedBytes;
    this.textRuns = undefined;
    this.requests = undefined;
    this.rememberedBytes = 0;
    this.requestsToWait = this.nextWait;
    if (this.nextWait > REQUESTS_TO_RELEARN) this.part.memory.widen();
    this.nextWait *= RELEARNING_BACKOFF;
    return bytes;
  }

  private requestFor(path: object, firstAsker: number): Request {
    this.requests ??= [];
    let request = this.requests.find((each) => each.path === path);
    if (!request) {
      request = { path, firstAsker, links: undefined };
      this.requests.push(request);
    }
    return request;
  }

  private readRun(run: number): Texts | undefined {
    if (this.ids.length < FEWEST_ROWS || this.isWaiting()) return undefined;
    const from = run << RUN_BITS;
    this.rows();
    const set = this.rowSet;
    const texts = set
      ? this.part.textsOfRows({ cluster: set.cluster, rows: set.rows.slice(from, from + RUN_LENGTH) })
      : this.part.textsOfNodes(this.ids.subarray(from, from + RUN_LENGTH));
    this.keepRun(run, texts);
    return texts;
  }

  private keepRun(run: number, texts: Texts): void {
    this.textRuns ??= new Array((this.ids.length >> RUN_BITS) + 1);
    this.textRuns[run] = texts;
    let bytes = texts.length * BYTES.string;
    for (let i = 0; i < texts.length; i++) bytes += texts[i]?.length ?? 0;
    this.charge(bytes);
  }

  private charge(bytes: number): void {
    const isNew = this.rememberedBytes === 0;
    this.rememberedBytes += bytes;
    this.part.memory.charge(this, bytes, isNew);
  }

  private findRows(): RowSet | undefined {
    const space = this.part.tree.rows?.space;
    if (!space || this.ids.length < FEWEST_ROWS) return undefined;
    const code = this.codeAt(0);
    if (code < DOCUMENT) return undefined;
    const cluster = space.cluster(clusterOfCode(code));
    const rows = rowsOfIds(space, cluster, this.ids);
    if (rows) this.code = code;
    return rows && { cluster, rows };
  }

  private findGroups(): Groups | undefined {
    const { ids, part } = this;
    const codes = part.tree.part.nodes.columns.code.gather(ids);
    if (codes.every((code) => code === codes[0])) {
      this.code = codes[0];
      return undefined;
    }
    const lists = new Map<number, IntList>();
    const indexes = new Int32Array(ids.length);
    for (let i = 0; i < ids.length; i++) {
      const list = lists.get(codes[i]) ?? new IntList();
      if (list.length === 0) lists.set(codes[i], list);
      indexes[i] = list.length;
      list.push(ids[i]);
    }
    const byCode = new Map<number, NodeBatch>();
    for (const [code, list] of lists) byCode.set(code, new NodeBatch(part, list.view(), code));
    return { batches: Array.from(codes, (code) => byCode.get(code) as NodeBatch), indexes };
  }
}
