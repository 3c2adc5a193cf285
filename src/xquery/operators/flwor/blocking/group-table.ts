import type { ComparisonRules } from '../../../atomic/compare.js';
import { ValueTable } from '../../../atomic/keys.js';
import { failure } from '../../../model/errors.js';
import type { Atomic } from '../../../model/items.js';

/** A JavaScript `Map` holds no more entries than this. */
const MOST_GROUPS = 2 ** 24;

/** Numbers the distinct values of one key from 0, in the order in which they come. Undefined is the empty key. */
class KeyNumbers {
  private readonly table: ValueTable<number>;
  private emptyNumber: number | undefined = undefined;
  private count = 0;

  constructor(rules: ComparisonRules) {
    this.table = new ValueTable(rules);
  }

  numberOf(key: Atomic | undefined): number {
    const known = key === undefined ? this.emptyNumber : this.table.get(key);
    if (known !== undefined) return known;
    checkRoom(this.count);
    if (key === undefined) this.emptyNumber = this.count;
    else this.table.set(key, this.count);
    return this.count++;
  }
}

/** Numbers the distinct combinations of several keys from 0, in the order in which they come. */
export class GroupTable {
  private readonly columns: readonly KeyNumbers[];
  /** Each key after the first has a table that numbers its pairs with the combination of the keys before it. */
  private readonly pairs: readonly Map<number, number>[];

  /** `rules` has an entry for each key. */
  constructor(rules: readonly ComparisonRules[]) {
    this.columns = rules.map((each) => new KeyNumbers(each));
    this.pairs = rules.slice(1).map(() => new Map());
  }

  groupOf(keys: readonly (Atomic | undefined)[]): number {
    let group = this.columns[0].numberOf(keys[0]);
    for (let i = 1; i < keys.length; i++) {
      const pairs = this.pairs[i - 1];
      const pair = this.columns[i].numberOf(keys[i]) * MOST_GROUPS + group;
      group = pairs.get(pair) ?? pairs.size;
      if (group < pairs.size) continue;
      checkRoom(group);
      pairs.set(pair, group);
    }
    return group;
  }
}

function checkRoom(groups: number): void {
  if (groups === MOST_GROUPS)
    throw failure('XPDY0130', `"group by" cannot make more than ${MOST_GROUPS} groups`);
}
