import { Spool } from '../../storage/spill/spool.js';
import { XmlTapeError } from '../../support/errors.js';
import { BitWriter, WordWriter } from '../tapes/bits.js';
import type { TermCode } from '../tapes/term-code.js';
import { fanOut, HIGH_BITS, LEAF_ENTRIES } from '../tapes/tree.js';
import { TIME_HIGH, TIME_LOW, type TreeLayout } from '../tapes/trees.js';
import { lowBits } from '../valid-time.js';
import type { Writing } from './writing.js';

/** These limits hold because a leaf's rank is stored as a signed word and its offset as an unsigned one. */
const MAX_ENTRIES = 2 ** 31 - LEAF_ENTRIES;
const MAX_WORDS = 2 ** 32;

interface Level {
  readonly spool: Spool;
  readonly out: WordWriter;
  records: number;
}

/** Writes one tree (see tapes/tree.ts) from ascending keys. Nothing else may write to the file meanwhile. */
export class TreeWriter {
  entries = 0;

  private readonly writing: Writing;
  private readonly layout: TreeLayout;
  private readonly code: TermCode;
  private readonly fanOut: number;
  private readonly leaves: BitWriter;
  private readonly levels: Level[] = [];
  private readonly firstKey: Int32Array;
  private readonly previous: Int32Array;
  private rank = 0;

  constructor(writing: Writing, layout: TreeLayout, code: TermCode) {
    this.writing = writing;
    this.layout = layout;
    this.code = code;
    this.fanOut = fanOut(layout, writing.payloadSize);
    this.leaves = new BitWriter(writing.file);
    this.firstKey = new Int32Array(layout.fields.length);
    this.previous = new Int32Array(layout.fields.length);
  }

  add(words: Int32Array, at: number, sign: number): void {
    const { leaves, previous } = this;
    const { fields } = this.layout;
    let same = 0;
    while (same < fields.length && previous[same] === words[at + same]) same++;
    for (let i = same; i < fields.length; i++) previous[i] = words[at + i];
    if (this.entries++ % LEAF_ENTRIES === 0) {
      this.startLeaf();
      leaves.bits(Number(sign < 0), 1);
    } else {
      const changed = fields.length - same;
      leaves.bits((Number(sign < 0) << changed) | ((1 << changed) - 2), changed + 1);
      for (let i = same; i < fields.length; i++) {
        if (fields[i] === TIME_HIGH) leaves.bits(previous[i], HIGH_BITS);
        else if (fields[i] === TIME_LOW) leaves.bits(previous[i], lowBits(previous[i - 1]));
        else this.code.write(previous[i], leaves);
      }
    }
    this.rank += sign;
  }

  /** An empty tree has no tapes. */
  finish(): void {
    const { leaves, layout } = this;
    const { file } = this.writing;
    if (this.entries === 0) return;
    leaves.align();
    leaves.word(0);
    leaves.word(0);
    leaves.flush();
    file.endTape(`${layout.name}.leaves`, this.entries);
    for (const [number, { spool, out, records }] of this.levels.entries()) {
      out.flush();
      spool.drainTo(file);
      file.endTape(`${layout.name}.level${number}`, records);
    }
  }

  private startLeaf(): void {
    if (this.levels.length === 0) this.firstKey.set(this.previous);
    this.leaves.align();
    if (this.entries > MAX_ENTRIES || this.leaves.words >= MAX_WORDS)
      throw new XmlTapeError(
        'LIMIT_EXCEEDED',
        'a part holds at most 2^31 statements, and 16 GiB in one tree\nSplit the data.',
      );
    this.addRecord(0, this.previous);
    this.levels[0].out.word(this.leaves.words);
    this.levels[0].out.word(this.rank);
  }

  private addRecord(number: number, key: Int32Array): void {
    if (number === this.levels.length) {
      const spool = new Spool(this.writing.scratch);
      this.levels.push({ spool, out: new WordWriter(spool), records: 0 });
      if (number > 0) this.addRecord(number, this.firstKey);
    }
    const level = this.levels[number];
    if (level.records > 0 && level.records % this.fanOut === 0) this.addRecord(number + 1, key);
    for (const word of key) level.out.word(word);
    level.records++;
  }
}
