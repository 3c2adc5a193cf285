import { hasRoomFor } from '../../support/heap.js';
import { castAtomic } from '../atomic/cast.js';
import { XS } from '../model/atomic-types.js';
import { atomize } from '../model/conversions.js';
import { failure, type XQueryError } from '../model/errors.js';
import { type Atomic, FunctionItem, type Item, type Sequence, typeOfAtomic } from '../model/items.js';
import { ANY_SEQUENCE, type Signature } from '../model/sequence-type.js';
import { afterAdding, type KnownType } from './known-type.js';

const SIGNATURE: Signature = {
  parameters: [{ item: { kind: 'atomic', type: XS.integer }, occurrence: '1' }],
  result: ANY_SEQUENCE,
};

const STEPS_PER_CHECK = 2 ** 15;
const MOST_FLATTENED = 2 ** 26;
/** This allows for the list to grow, and for the caller to copy it. */
const BYTES_PER_FLATTENED_ITEM = 32;

/** An array is a range of a list that it may share with others, so that `append` and `slice` seldom copy. */
export class XArray extends FunctionItem {
  private readonly list: readonly Sequence[];
  private readonly start: number;
  readonly size: number;
  /** This is `list` itself, if `append` made it and may therefore add to its end. */
  private growing: Sequence[] | undefined = undefined;
  private ownMembers: readonly Sequence[] | undefined = undefined;
  known: KnownType<Sequence> | undefined = undefined;

  constructor(members: readonly Sequence[], start = 0, size = members.length) {
    super();
    this.list = members;
    this.start = start;
    this.size = size;
  }

  get kind(): 'array' {
    return 'array';
  }

  get name(): undefined {
    return undefined;
  }

  get signature(): Signature {
    return SIGNATURE;
  }

  get members(): readonly Sequence[] {
    if (!this.growing && this.size === this.list.length) return this.list;
    this.ownMembers ??= this.copyMembers();
    return this.ownMembers;
  }

  call(args: readonly Sequence[]): Sequence {
    const positions = atomize(args[0]);
    if (positions.length === 1) return this.get(toPosition(positions[0]));
    throw failure(
      'XPTY0004',
      `an array is called with one position, but was given ${positions.length}`,
      'Write $array?($positions) to look up any number of positions.',
    );
  }

  /** Members can share arrays, so a small array can stand for more items than the heap has room for. */
  override contents(): Sequence {
    const items: Item[] = [];
    const pending: Item[] = [this];
    let steps = 0;
    for (let item = pending.pop(); item !== undefined; item = pending.pop()) {
      if (!(item instanceof XArray)) {
        items.push(item);
        continue;
      }
      for (let i = item.start + item.size - 1; i >= item.start; i--)
        for (let member = item.list[i], j = member.length - 1; j >= 0; j--) {
          if (++steps % STEPS_PER_CHECK === 0) checkFlattening(steps, items.length + pending.length);
          pending.push(member[j]);
        }
    }
    return items;
  }

  /** Gives the member at a position that counts from 1. */
  get(position: bigint): Sequence {
    return this.list[this.start + this.indexOf(position)];
  }

  /** Turns a position that counts from 1 into an index, and fails unless it is from 1 to `last`. */
  indexOf(position: bigint, last = this.size): number {
    const index = Number(position) - 1;
    if (index < 0 || index >= last) throw this.outOfBounds(position);
    return index;
  }

  outOfBounds(position: bigint): XQueryError {
    const members = this.size === 1 ? '1 member' : `${this.size} members`;
    const hint = position === 0n ? 'The first member is at position 1.' : undefined;
    return failure('FOAY0001', `position ${position} is outside an array of ${members}`, hint);
  }

  append(member: Sequence): XArray {
    const { growing, start, size } = this;
    // A list whose start is mostly unused is left behind, so that a queue does not keep all that it ever held.
    const shared = growing?.length === start + size && start <= size ? growing : undefined;
    const list = shared ?? this.copyMembers();
    list.push(member);
    const array = new XArray(list, shared ? start : 0, size + 1);
    array.growing = list;
    array.known = afterAdding(this.known, member);
    return array;
  }

  /** Gives `size` members, from the index `start` on. */
  slice(start: number, size: number): XArray {
    const array = new XArray(this.list, this.start + start, size);
    array.growing = this.growing;
    if (this.known?.additions.length === 0) array.known = this.known;
    return array;
  }

  copyMembers(): Sequence[] {
    return this.list.slice(this.start, this.start + this.size);
  }
}

function checkFlattening(steps: number, length: number): void {
  if (steps >= MOST_FLATTENED || !hasRoomFor(length * BYTES_PER_FLATTENED_ITEM))
    throw failure('XPDY0130', 'the array holds too many items to be flattened in memory');
}

/** Converts a value to a position in an array, as an argument of type `xs:integer` is converted. */
export function toPosition(value: Atomic): bigint {
  if (typeof value === 'bigint') return value;
  if (typeof value === 'object' && value.kind === 'integer') return value.value;
  if (typeof value === 'object' && value.kind === 'untyped') return toPosition(castAtomic(value, XS.integer));
  throw failure(
    'XPTY0004',
    `a position in an array must be an xs:integer, but is an ${typeOfAtomic(value)}`,
    typeof value === 'string' ? 'Write ?*?name to look up a key in each member of an array.' : undefined,
  );
}
