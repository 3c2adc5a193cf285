import { bytesOf } from '../../storage/file-io.js';
import { ExternalSorter } from '../../storage/spill/external-sorter.js';
import { IntList } from '../../storage/spill/int-list.js';
import type { Scratch } from '../../storage/spill/scratch.js';
import { Spool } from '../../storage/spill/spool.js';
import type { Statement } from '../statement.js';
import { hashOfKey } from '../tapes/dictionary.js';
import { FAMILIES, type Family, FIELDS, GRAPH_NAMES, NAMED, TIMED, TIMELESS } from '../tapes/trees.js';
import { isLiteralKey } from '../terms.js';
import { highWord, lowWord } from '../valid-time.js';

/**
 * The operations on a statement. If it has several, the greatest wins. `wasRemoved` and `wasAdded` come from
 * the parts being merged, and `remove` and `add` from the change.
 */
export const Op = { wasRemoved: 0, wasAdded: 1, remove: 2, add: 3 } as const;
export type Op = (typeof Op)[keyof typeof Op];

/** A record holds a statement's fields, its family's number, and its op combined with LITERAL_OBJECT. */
export const RECORD_WORDS: number = FIELDS + 2;
export const LITERAL_OBJECT = 4;

const STAGED_RECORDS = 512;
/** The memory that a term takes in a `Map` beyond its characters. */
const TERM_OVERHEAD = 64;

export function isPresent(op: number): boolean {
  return op === Op.wasAdded || op === Op.add;
}

/** A run of records whose terms were numbered together, from 0. */
export interface StatementGroup {
  readonly terms: number;
  readonly records: number;
}

/**
 * Collects the statements of one change in bounded memory. Whenever its table of terms is full, it starts a
 * new group.
 */
export class Collector {
  readonly groups: StatementGroup[] = [];
  readonly records: Spool;
  /**
   * Holds one record per term and group: the term's hash, the group, its number there, its frequency and its
   * key.
   */
  readonly terms: ExternalSorter;
  total = 0;
  hasTimes = false;

  private readonly mostCharacters: number;
  private readonly staging: Int32Array = new Int32Array(STAGED_RECORDS * RECORD_WORDS);
  private staged = 0;
  private numbers: Map<string, number> = new Map();
  private readonly frequencies: IntList = new IntList();
  private readonly graphs: Set<string> = new Set();
  private characters = 0;
  private groupStart = 0;

  constructor(scratch: Scratch) {
    this.records = new Spool(scratch);
    this.terms = new ExternalSorter(scratch, 1);
    this.mostCharacters = scratch.budget.internWords * 2;
  }

  statement({ subject, predicate, object, graph, time }: Statement, op: Op): void {
    if (graph !== undefined && op === Op.add && !this.graphs.has(graph)) {
      this.graphs.add(graph);
      this.graphName(graph, op);
    }
    const { staging, staged } = this;
    staging[staged] = this.numberOf(subject, op);
    staging[staged + 1] = this.numberOf(predicate, op);
    staging[staged + 2] = this.numberOf(object, op);
    staging[staged + 3] = graph === undefined ? 0 : this.numberOf(graph, op);
    staging[staged + 4] = time ? highWord(time) : 0;
    staging[staged + 5] = time ? lowWord(time) : 0;
    this.hasTimes ||= time !== undefined && isPresent(op);
    this.endRecord(
      time ? TIMED : graph === undefined ? TIMELESS : NAMED,
      op | (isLiteralKey(object) ? LITERAL_OBJECT : 0),
    );
  }

  graphName(graph: string, op: Op): void {
    this.staging[this.staged + 3] = this.numberOf(graph, op);
    this.endRecord(GRAPH_NAMES, op);
  }

  endGroup(): void {
    const { terms } = this;
    this.flush();
    for (const [key, number] of this.numbers) {
      const at = addWithText(terms, 4, key);
      terms.words[at] = hashOfKey(key);
      terms.words[at + 1] = this.groups.length;
      terms.words[at + 2] = number;
      terms.words[at + 3] = this.frequencies.items[number];
    }
    this.groups.push({ terms: this.numbers.size, records: this.total - this.groupStart });
    this.groupStart = this.total;
    this.numbers = new Map();
    this.frequencies.length = 0;
    this.graphs.clear();
    this.characters = 0;
  }

  private numberOf(key: string, op: Op): number {
    let number = this.numbers.get(key);
    if (number === undefined) {
      number = this.numbers.size;
      this.numbers.set(key, number);
      this.frequencies.push(0);
      this.characters += key.length + TERM_OVERHEAD;
    }
    if (isPresent(op) && this.frequencies.items[number] < 2 ** 30) this.frequencies.items[number]++;
    return number;
  }

  private endRecord(family: Family, opAndFlag: number): void {
    this.staging[this.staged + FIELDS] = FAMILIES.indexOf(family);
    this.staging[this.staged + FIELDS + 1] = opAndFlag;
    this.staged += RECORD_WORDS;
    this.total++;
    if (this.staged === this.staging.length) this.flush();
    if (this.characters > this.mostCharacters) this.endGroup();
  }

  private flush(): void {
    this.records.append(bytesOf(this.staging, 0, this.staged));
    this.staged = 0;
  }
}

/**
 * Adds a sorter record that ends in a text: some words, the text's length in bytes, and its UTF-8. Returns where
 * the record starts. The caller fills in its first `headWords` words.
 */
export function addWithText(sorter: ExternalSorter, headWords: number, text: string): number {
  const bytes = Buffer.byteLength(text);
  const at = sorter.add(headWords + 1 + Math.ceil(bytes / 4));
  sorter.words[at + headWords] = bytes;
  textBytes(sorter.words, at + headWords).write(text);
  return at;
}

/** Returns the UTF-8 that `addWithText` stored. `at` is the index of the word that holds its length. */
export function textBytes(words: Int32Array, at: number): Buffer {
  return Buffer.from(words.buffer, words.byteOffset + (at + 1) * 4, words[at]);
}
