import type { PageBuffer } from '../storage/pages/page-buffer.js';

export interface PlanStep {
  /** The step or predicate that this row describes, as XPath. */
  step: string;
  /** How the step was answered, such as `range` or `segsj`. */
  access: string;
  estimatedRows: number;
  actualRows: number;
  logicalReads: number;
  physicalReads: number;
  /** What the planner knew of each column of values that the step tests, one line for each. */
  statistics?: string[];
}

/**
 * A step or a predicate to report. `key` is its syntax tree node, so the work in all parts adds up in one
 * row.
 */
export interface TraceSubject {
  key: object;
  text: string;
  estimatedRows: number;
  statistics?: readonly string[];
}

/** Collects the rows of `explain`. Work inside a predicate counts towards that predicate's row. */
export class Trace {
  private readonly buffer: PageBuffer;
  private readonly rows: Map<object, { row: PlanStep; accesses: Set<string> }> = new Map();
  private current: Set<string> | undefined = undefined;
  private counted: { logicalReads: number; physicalReads: number };

  constructor(buffer: PageBuffer) {
    this.buffer = buffer;
    this.counted = { logicalReads: buffer.logicalReads, physicalReads: buffer.physicalReads };
  }

  get steps(): PlanStep[] {
    return [...this.rows.values()].map(({ row, accesses }) => ({
      ...row,
      access: [...accesses].join('+') || 'none',
      estimatedRows: Math.round(row.estimatedRows),
    }));
  }

  use(access: string): void {
    this.current?.add(access);
  }

  /**
   * Runs `work` and records it in a row. The row gets all page reads since the previous row, which includes
   * those of planning. Reads made by `describe` are not counted.
   */
  record<Result extends { length: number }>(work: () => Result, describe: () => TraceSubject): Result {
    if (this.current) return work();
    const { buffer } = this;
    const accesses = new Set<string>();
    this.current = accesses;
    const result = work();
    this.current = undefined;
    const row = this.add(this.uncounted(describe), result.length, accesses);
    row.logicalReads += buffer.logicalReads - this.counted.logicalReads;
    row.physicalReads += buffer.physicalReads - this.counted.physicalReads;
    this.counted = { logicalReads: buffer.logicalReads, physicalReads: buffer.physicalReads };
    return result;
  }

  add(
    { key, text, estimatedRows, statistics = [] }: TraceSubject,
    actualRows: number,
    used: Iterable<string>,
  ): PlanStep {
    const entry = this.rows.get(key) ?? {
      row: { step: text, access: '', estimatedRows: 0, actualRows: 0, logicalReads: 0, physicalReads: 0 },
      accesses: new Set<string>(),
    };
    this.rows.set(key, entry);
    entry.row.estimatedRows += estimatedRows;
    entry.row.actualRows += actualRows;
    if (statistics.length > 0)
      entry.row.statistics = [...new Set([...(entry.row.statistics ?? []), ...statistics])];
    for (const access of used) entry.accesses.add(access);
    return entry.row;
  }

  /** Runs `work` without counting its page reads, because only the report needs them. */
  private uncounted<Result>(work: () => Result): Result {
    const { logicalReads, physicalReads } = this.buffer;
    const result = work();
    Object.assign(this.buffer, { logicalReads, physicalReads });
    return result;
  }
}
