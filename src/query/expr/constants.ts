/**
 * A program that evaluates `@id = //way/nd/@ref` from one node after another is running a join, and the side that
 * does not depend on the node is its build side. An open store keeps such values between the calls. They cannot
 * go stale, because an open store is a snapshot.
 */

import type { Expr } from '../../xpath/ast.js';
import { formatExpr } from '../../xpath/format.js';
import type { ConstantForm, KeepConstant } from './scope.js';
import { ValueSet } from './value-test.js';

const BUDGET_BYTES = 32 << 20;
const BYTES_PER_ENTRY = 200;

interface Entry {
  readonly value: unknown;
  readonly bytes: number;
  /** The number of the latest evaluation that used the entry. */
  readonly usedBy: number;
}

function bytesOf(value: unknown): number {
  if (value instanceof ValueSet) return value.bytes;
  if (ArrayBuffer.isView(value)) return value.buffer.byteLength;
  return typeof value === 'string' ? value.length * 2 : 0;
}

/**
 * Over budget, the least recently used entries go. Those of the latest two evaluations stay, however large, because
 * a loop would otherwise build them again for each node.
 */
export class KeptConstants {
  bytes = 0;
  private readonly budget: number;
  private readonly entries: Map<string, Entry> = new Map();
  private evaluations = 0;

  constructor(budget: number = BUDGET_BYTES) {
    this.budget = budget;
  }

  /** Serves one evaluation in the document whose root has the store-wide id `root`. */
  forDocument(root: number): KeepConstant {
    const evaluation = ++this.evaluations;
    return <Value>(form: ConstantForm, expr: Expr, make: () => Value): Value => {
      const key = `${root} ${form} ${formatExpr(expr)}`;
      const known = this.entries.get(key);
      // Nothing is changed before `make` returns, so a timeout leaves no entry.
      const value = known ? (known.value as Value) : make();
      const bytes = known?.bytes ?? BYTES_PER_ENTRY + bytesOf(key) + bytesOf(value);
      this.entries.delete(key);
      this.entries.set(key, { value, bytes, usedBy: evaluation });
      if (!known) this.bytes += bytes;
      if (this.bytes > this.budget) this.evict(evaluation);
      return value;
    };
  }

  clear(): void {
    this.entries.clear();
    this.bytes = 0;
  }

  /** Spares the previous evaluation's entries too, because this one may not have asked for them yet. */
  private evict(evaluation: number): void {
    for (const [key, { bytes, usedBy }] of this.entries) {
      if (this.bytes <= this.budget || usedBy >= evaluation - 1) return;
      this.entries.delete(key);
      this.bytes -= bytes;
    }
  }
}
