/*
 * The nodes tape has a row for every node, in document order, and a node's id is its row. An element's
 * attributes come between it and its children, and count as part of its subtree.
 *
 *   nodes.code     0 text, 1 the text of a leaf, 2 comment, 3 processing instruction;
 *                  otherwise 4 + 2 * cluster (see levels.ts), plus 1 for an attribute
 *   nodes.parent   the id less the parent's id; 0 for a document node
 *   nodes.size     the number of nodes below it
 *
 * Two more columns list ids in ascending order:
 *
 *   marks.declaring     the elements that declare a namespace
 *   marks.identifying   the attributes of type ID
 */
import type { Column } from '../storage/columns/column.js';
import type { Table } from '../storage/columns/table.js';
import { type ByteTapeWriters, TableWriter, type WriterOf } from '../storage/columns/table-writer.js';
import type { PartFiles } from '../storage/commit/part-files.js';
import type { TapeFileWriter } from '../storage/pages/tape-file-writer.js';
import type { Scratch } from '../storage/spill/scratch.js';
import { openIndexTable } from './index-table.js';

/** A text node whose value is on the document tape. */
export const TEXT = 0;
/** A text node whose value is its parent's, on the values tape. */
export const LEAF_TEXT = 1;
export const COMMENT = 2;
export const INSTRUCTION = 3;
/** The code of cluster 0, which holds the document nodes. */
export const DOCUMENT = 4;

export const NO_NODE = -1;
export const NO_CODE = -1;

const NODES = { name: 'nodes', fields: ['code', 'parent', 'size'], isRepetitive: true } as const;
const MARKS = { name: 'marks', fields: ['declaring', 'identifying'] } as const;

export function clusterCode(cluster: number, isAttribute: boolean): number {
  return DOCUMENT + cluster * 2 + (isAttribute ? 1 : 0);
}

export function clusterOfCode(code: number): number {
  return (code - DOCUMENT) >> 1;
}

export function isTextCode(code: number): boolean {
  return code <= LEAF_TEXT;
}

export function isAttributeCode(code: number): boolean {
  return code > DOCUMENT && (code & 1) === 1;
}

export function isElementCode(code: number): boolean {
  return code > DOCUMENT && (code & 1) === 0;
}

/** Only elements and document nodes can have nodes below them. */
export function isContainerCode(code: number): boolean {
  return code >= DOCUMENT && (code & 1) === 0;
}

export class NodesWriter {
  /** The id of the next node. */
  count = 0;
  private readonly table: WriterOf<typeof NODES>;
  private readonly marks: WriterOf<typeof MARKS>;

  constructor(scratch: Scratch) {
    this.table = new TableWriter(scratch, NODES);
    this.marks = new TableWriter(scratch, MARKS);
  }

  /** Adds a node with nothing below it, and returns its id. */
  add(code: number, parent: number): number {
    this.table.columns.size.push(0);
    return this.addRow(code, parent);
  }

  /** Adds a node whose subtree follows, up to its `close`. A document node is its own parent. */
  open(code: number, parent: number): number {
    this.table.columns.size.reserve();
    return this.addRow(code, parent);
  }

  /** Returns the node's size. */
  close(id: number): number {
    const size = this.count - 1 - id;
    this.table.columns.size.fill(id, size);
    return size;
  }

  mark(list: 'declaring' | 'identifying', id: number): void {
    this.marks.columns[list].push(id);
  }

  writeTo(file: TapeFileWriter, byteTapes: ByteTapeWriters): void {
    this.table.writeTo(file, byteTapes);
    this.marks.writeTo(file);
  }

  private addRow(code: number, parent: number): number {
    const { columns } = this.table;
    columns.code.push(code);
    columns.parent.push(this.count - parent);
    return this.count++;
  }
}

export class Nodes {
  readonly length: number;
  readonly columns: Table<typeof NODES> & Table<typeof MARKS>;

  constructor(files: PartFiles) {
    this.columns = { ...openIndexTable(files, NODES), ...openIndexTable(files, MARKS) };
    this.length = this.columns.code.length;
  }

  code(id: number): number {
    return this.columns.code.get(id) | 0;
  }

  parent(id: number): number {
    const distance = this.columns.parent.get(id) | 0;
    return distance === 0 ? NO_NODE : id - distance;
  }

  /** Gives the greatest id in the node's subtree. */
  last(id: number): number {
    return (id + this.columns.size.get(id)) | 0;
  }

  declaresNamespaces(id: number): boolean {
    return isListed(this.columns.declaring, id);
  }

  isIdAttribute(id: number): boolean {
    return isListed(this.columns.identifying, id);
  }
}

function isListed(list: Column, id: number): boolean {
  const index = list.search(id, 0, list.length);
  return index < list.length && list.get(index) === id;
}
