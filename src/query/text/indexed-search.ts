/** Answers `contains` from the candidates of the text index. */

import { IntList } from '../../storage/spill/int-list.js';
import { isAttributeCode, isContainerCode, isTextCode } from '../../tapes/nodes.js';
import type { Part } from '../../tapes/part.js';
import { between, difference, intersection, keepIf, seek, union } from '../ids.js';
import { Rows } from '../rows/rows.js';
import type { ContainsCandidates } from './candidates.js';
import type { TextScan } from './text-scan.js';

/** Reading this many rows' ids in bulk costs about as much as searching for one. */
const ROWS_PER_SEARCH = 32;
/** Counting the children of this many rows costs about as much as finding the node of one position. */
const ROWS_PER_POSITION = 8;

export class IndexedSearch {
  private readonly part: Part;
  private readonly candidates: ContainsCandidates;
  private readonly scan: TextScan;
  /** An attribute is in its element's subtree but not in its string-value, so these leave attributes out. */
  private readonly textHolders: Int32Array;
  /** These are where the latest searches of the lists ended. */
  private holder = 0;
  private textHolder = 0;
  private spanning = 0;

  constructor(part: Part, candidates: ContainsCandidates, scan: TextScan) {
    const codes = part.nodes.columns.code.gather(candidates.holders);
    this.part = part;
    this.candidates = candidates;
    this.scan = scan;
    this.textHolders = keepIf(candidates.holders, (_, index) => isTextCode(codes[index]));
  }

  /** The node must not be a comment or a processing instruction, which the index leaves out. */
  contains(id: number, code: number): boolean {
    const { textHolders, candidates } = this;
    if (!isContainerCode(code)) {
      this.holder = seek(candidates.holders, id, this.holder);
      return this.holder < candidates.holders.length && candidates.holders[this.holder] === id;
    }
    const end = this.part.nodes.last(id) + 1;
    this.textHolder = seek(textHolders, id, this.textHolder);
    return (
      (this.textHolder < textHolders.length && textHolders[this.textHolder] < end) ||
      this.hasSpanningMatch(id, end)
    );
  }

  /** Keeps those rows of one cluster whose string-value has the needle. */
  rowsContaining(rows: Rows, isAttribute: boolean): Rows {
    if (isAttribute) return Rows.of(this.rowsAround(rows, this.candidates.holders));
    const { id, size } = this.part.levels;
    const whole = this.rowsAround(rows, this.textHolders);
    const isWorthChecking = rows.count <= this.candidates.spanningPositions * ROWS_PER_POSITION;
    if (isWorthChecking && this.haveAtMostOneChild(rows)) return Rows.of(whole);
    const suspects = difference(this.rowsAround(rows, this.candidates.spanning()), whole);
    const spanning = keepIf(suspects, (row) =>
      this.hasSpanningMatch(id.get(row), id.get(row) + size.get(row) + 1),
    );
    return Rows.of(union(whole, spanning));
  }

  /** No match spans text nodes in such elements. An element's attributes come before its children. */
  private haveAtMostOneChild(rows: Rows): boolean {
    const { levels, nodes } = this.part;
    for (let i = 0; i < rows.count; i++) {
      const size = levels.size.get(rows.at(i));
      if (size < 2) continue;
      const beforeLast = levels.id.get(rows.at(i)) + size - 1;
      if (!isAttributeCode(nodes.code(beforeLast)) || nodes.parent(beforeLast) !== beforeLast + 1 - size)
        return false;
    }
    return true;
  }

  private hasSpanningMatch(id: number, end: number): boolean {
    const nodes = this.candidates.spanning();
    this.spanning = seek(nodes, id, this.spanning);
    for (let i = this.spanning; i < nodes.length && nodes[i] < end; i++)
      if (this.scan.hasMatchAcross(nodes[i], id, end)) return true;
    return false;
  }

  /** Lists the rows whose subtree has one of the nodes. The rows of a cluster never nest. */
  private rowsAround(rows: Rows, allNodes: Int32Array): Int32Array {
    const { id, size } = this.part.levels;
    const nodes = between(allNodes, id.get(rows.from), id.get(rows.to - 1) + size.get(rows.to - 1) + 1);
    const ids = rows.count <= nodes.length * ROWS_PER_SEARCH ? rows.read(id) : undefined;
    const found = new IntList();
    for (let i = 0, index = 0, row = rows.from; i < nodes.length; ) {
      if (ids) {
        index = seek(ids, nodes[i] + 1, index);
        row = rows.at(index - 1);
      } else {
        row = id.search(nodes[i] + 1, row, rows.to) - 1;
      }
      const last = (ids ? ids[index - 1] : id.get(row)) + size.get(row);
      if (nodes[i] <= last) found.push(row);
      i = nodes[i] <= last ? seek(nodes, last + 1, i) : i + 1;
    }
    return ids || !rows.list ? found.view() : intersection(found.view(), rows.list);
  }
}
