/*
 * A comparison casts its operands according to both their types: the untyped "1.0" equals the number 1, but not the
 * string "1". No one table can answer that. So the keys are grouped by type, and each group gets a lookup for each
 * type in which it comes to be compared. Nearly every join has one group and one lookup.
 */

import { castAtomic } from '../../atomic/cast.js';
import type { ComparisonRules } from '../../atomic/compare.js';
import { isNaNValue } from '../../atomic/numbers.js';
import { type AtomicType, XS } from '../../model/atomic-types.js';
import { XQueryError } from '../../model/errors.js';
import { type Atomic, EMPTY, typeOfAtomic } from '../../model/items.js';
import type { Execution, Guard } from '../../runtime/context.js';
import { rulesOf } from '../../runtime/rules.js';
import { HashLookup, type JoinOperator, type Lookup, SortedLookup } from './lookups.js';

/** A JavaScript `Map` holds no more entries than this. */
const MAX_KEYS = 2 ** 24;
/** From the type that wins a promotion to the one that loses. */
const NUMERIC_TYPES: readonly AtomicType[] = [XS.double, XS.float, XS.decimal];

interface KeyGroup {
  readonly type: AtomicType;
  readonly keys: Atomic[];
  readonly rows: number[];
  /** By the type of the value that is looked up. Null means that the comparison can fail. */
  readonly plans: Map<AtomicType, { readonly type: AtomicType; readonly lookup: Lookup } | null>;
  /** By the type to which the keys have been cast. */
  readonly lookups: Map<AtomicType, Lookup>;
}

/** Finds the rows that have a key for which `key operator value` is true. */
export class KeyIndex {
  private readonly operator: JoinOperator;
  private readonly isGeneral: boolean;
  private readonly rules: ComparisonRules;
  private readonly guard: Guard;
  private readonly groups: KeyGroup[] = [];
  private keyCount = 0;
  private hasRowWithManyKeys = false;

  constructor(operator: JoinOperator, isGeneral: boolean, execution: Execution) {
    this.operator = operator;
    this.isGeneral = isGeneral;
    this.rules = rulesOf(execution);
    this.guard = execution.guard;
  }

  /** Rows are added in ascending order, before the first search. */
  add(row: number, keys: readonly Atomic[]): void {
    this.guard.tick(1 + keys.length);
    this.hasRowWithManyKeys ||= keys.length > 1;
    this.keyCount += keys.length;
    for (let i = 0; i < keys.length && this.keyCount <= MAX_KEYS; i++) {
      const key = keys[i];
      const group = this.groupOf(comparedType(key));
      group.keys.push(typeof key === 'object' && key.kind === 'untyped' ? key.value : key);
      group.rows.push(row);
    }
  }

  /**
   * Gives the distinct rows that match any of the values, which ascend if `inOrder` is set. It gives undefined if
   * some comparison might fail. The caller then compares one by one, to fail exactly where a loop would.
   */
  find(
    values: readonly Atomic[],
    inOrder: boolean,
    operator: JoinOperator = this.operator,
  ): ArrayLike<number> | undefined {
    if (this.keyCount > MAX_KEYS || (!this.isGeneral && (values.length > 1 || this.hasRowWithManyKeys)))
      return undefined;
    const found: ArrayLike<number>[] = [];
    for (let i = 0; i < values.length; i++) {
      for (let g = 0; g < this.groups.length; g++) {
        const rows = this.findInGroup(this.groups[g], values[i], operator);
        if (!rows) return undefined;
        if (rows.length > 0) found.push(rows);
      }
    }
    this.guard.tick(values.length);
    if (found.length === 0) return EMPTY;
    const isReady = this.operator === 'eq' || (!inOrder && !this.hasRowWithManyKeys);
    return found.length === 1 && isReady ? found[0] : this.union(found);
  }

  /** Does what `find` does in order, but may leave out the rows for which `key operator end` is false. */
  findInBand(
    values: readonly Atomic[],
    operator: JoinOperator,
    end: readonly Atomic[],
  ): ArrayLike<number> | undefined {
    const rows = this.find(values, false);
    if (!(rows instanceof Int32Array)) return rows;
    const others = this.find(end, false, operator);
    if (others?.length === 0) return EMPTY;
    // Two runs of one sorted lookup are views of the same array.
    if (!(others instanceof Int32Array) || others.buffer !== rows.buffer) return this.union([rows]);
    const offset = (others.byteOffset - rows.byteOffset) / Int32Array.BYTES_PER_ELEMENT;
    const band = rows.subarray(Math.max(0, offset), Math.max(0, offset + others.length));
    return band.length === 0 ? EMPTY : this.union([band]);
  }

  private groupOf(type: AtomicType): KeyGroup {
    const { groups } = this;
    for (let i = 0; i < groups.length; i++) if (groups[i].type === type) return groups[i];
    groups.push({ type, keys: [], rows: [], plans: new Map(), lookups: new Map() });
    return groups[groups.length - 1];
  }

  private findInGroup(group: KeyGroup, value: Atomic, operator: JoinOperator): ArrayLike<number> | undefined {
    const valueType = comparedType(value);
    try {
      let plan = group.plans.get(valueType);
      if (plan === undefined) {
        // The null stays if a key cannot be cast.
        group.plans.set(valueType, null);
        const type = commonType(group.type, valueType, this.isGeneral);
        plan = type ? { type, lookup: this.lookupOf(group, type) } : null;
        group.plans.set(valueType, plan);
      }
      if (!plan) return undefined;
      const cast = castTo(value, plan.type);
      return isNaNValue(cast) ? EMPTY : plan.lookup.find(cast, operator);
    } catch (error) {
      if (error instanceof XQueryError) return undefined;
      throw error;
    }
  }

  private lookupOf(group: KeyGroup, type: AtomicType): Lookup {
    const { operator, rules, guard } = this;
    let lookup = group.lookups.get(type);
    if (!lookup) {
      const keys = group.keys.map((key) => {
        guard.tick();
        return castTo(key, type);
      });
      lookup =
        operator === 'eq'
          ? new HashLookup(keys, group.rows, rules, guard)
          : new SortedLookup(keys, group.rows, rules, guard);
      group.lookups.set(type, lookup);
    }
    return lookup;
  }

  private union(lists: readonly ArrayLike<number>[]): Int32Array {
    const total = lists.reduce((sum, list) => sum + list.length, 0);
    this.guard.tick(total);
    if (total > this.keyCount) return this.unionByMarking(lists);
    const rows = new Int32Array(total);
    lists.reduce((offset, list) => {
      rows.set(list, offset);
      return offset + list.length;
    }, 0);
    rows.sort();
    let length = 1;
    for (let i = 1; i < total; i++) if (rows[i] !== rows[length - 1]) rows[length++] = rows[i];
    return length === total ? rows : rows.subarray(0, length);
  }

  /** Many values can each match many rows, so the lists together may be far longer than the table. */
  private unionByMarking(lists: readonly ArrayLike<number>[]): Int32Array {
    const rows = new Set<number>();
    for (const list of lists) {
      this.guard.tick(list.length);
      for (let i = 0; i < list.length; i++) rows.add(list[i]);
    }
    return Int32Array.from(rows).sort();
  }
}

/** The kinds of duration are kept apart, since an untyped value is cast to the kind that it meets. */
function comparedType(value: Atomic): AtomicType {
  const type = typeOfAtomic(value);
  return type.primitive === XS.duration ? type : type.primitive;
}

function castTo(value: Atomic, type: AtomicType): Atomic {
  if (type === XS.string) {
    if (typeof value === 'string') return value;
    if (typeof value === 'object' && value.kind === 'untyped') return value.value;
  }
  return type === XS.decimal ? value : castAtomic(value, type);
}

/** Gives the type in which values of two types are compared, or undefined if no lookup can compare them. */
function commonType(a: AtomicType, b: AtomicType, isGeneral: boolean): AtomicType | undefined {
  if (isGeneral && (a === XS.untypedAtomic) !== (b === XS.untypedAtomic)) {
    const typed = a === XS.untypedAtomic ? b : a;
    if (NUMERIC_TYPES.includes(typed)) return XS.double;
    return typed === XS.QName ? undefined : typed;
  }
  if (isText(a) && isText(b)) return XS.string;
  if (NUMERIC_TYPES.includes(a) && NUMERIC_TYPES.includes(b))
    return NUMERIC_TYPES.find((type) => type === a || type === b);
  return a === b ? a : undefined;
}

function isText(type: AtomicType): boolean {
  return type === XS.string || type === XS.untypedAtomic || type === XS.anyURI;
}
