import type { Span } from '../../../support/query-error.js';
import { comparedText } from '../../atomic/compare.js';
import { positionsOf } from '../../functions/sequences.js';
import { atomize } from '../../model/conversions.js';
import { located } from '../../model/errors.js';
import { type Atomic, EMPTY, type Sequence } from '../../model/items.js';
import type { Context, Guard } from '../../runtime/context.js';
import { type Operator, type PlanLine, planLine } from '../../runtime/operator.js';
import { rulesOf } from '../../runtime/rules.js';
import { AtomicOperator } from '../basics/scalar.js';
import type { Argument } from './arguments.js';

/** A table costs about as much to build as this many searches. */
const SEARCHES_BEFORE_TABLE = 8;
/** A JavaScript `Map` holds no more keys than this. */
const MOST_KEYS = 2 ** 24;

type Key = string | number | bigint;

/** The keys are all of one JavaScript type, so that no two of them are equal only after a conversion. */
interface Table {
  readonly type: string;
  readonly positions: ReadonlyMap<Key, bigint[]>;
}

class Searched {
  items: Sequence = EMPTY;
  values: readonly Atomic[] = EMPTY;
  searchCount = 0;
  table: Table | undefined = undefined;
}

function createSearched(): Searched {
  return new Searched();
}

/** `index-of`, which answers from a hash table when it is given the same sequence again and again. */
export class IndexOf extends AtomicOperator {
  private readonly operands: readonly Operator[];
  private readonly wanted: Argument<unknown>;
  private readonly at: Span;

  constructor(operands: readonly Operator[], wanted: Argument<unknown>, at: Span) {
    super();
    this.operands = operands;
    this.wanted = wanted;
    this.at = at;
  }

  atomize(context: Context): readonly Atomic[] {
    try {
      return this.search(this.operands[0].evaluate(context), this.wanted(context) as Atomic, context);
    } catch (error) {
      throw located(error, this.at);
    }
  }

  private search(items: Sequence, wanted: Atomic, { execution }: Context): readonly bigint[] {
    const rules = rulesOf(execution);
    const searched = execution.remember(this, createSearched);
    if (searched.items !== items) {
      searched.values = atomize(items);
      searched.items = items;
      searched.searchCount = 0;
      searched.table = undefined;
    }
    if (++searched.searchCount === SEARCHES_BEFORE_TABLE && rules.collation.isCodepoint)
      searched.table = tableOf(searched.values, execution.guard);
    const { table, values } = searched;
    const key = keyOf(wanted);
    if (key !== undefined && typeof key === table?.type) return table.positions.get(key) ?? EMPTY;
    return positionsOf(values, wanted, rules, execution.guard);
  }

  describe(): PlanLine {
    return planLine('index-of()', ...this.operands);
  }
}

/** NaN has no key, because it equals nothing. */
function keyOf(value: Atomic): Key | undefined {
  if (typeof value === 'number') return Number.isNaN(value) ? undefined : value;
  return typeof value === 'bigint' ? value : comparedText(value);
}

function tableOf(values: readonly Atomic[], guard: Guard): Table | undefined {
  if (values.length === 0 || values.length > MOST_KEYS) return undefined;
  const type = typeof keyOf(values[0]);
  const positions = new Map<Key, bigint[]>();
  for (let i = 0; i < values.length; i++) {
    guard.tick();
    const key = keyOf(values[i]);
    if (key === undefined || typeof key !== type) return undefined;
    if (!positions.get(key)?.push(BigInt(i + 1))) positions.set(key, [BigInt(i + 1)]);
  }
  return { type, positions };
}
