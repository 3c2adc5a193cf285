/** Words for values and types in messages and plans. */

import { spellAtomic } from '../atomic/spell.js';
import { type Item, isAtomic, type Sequence, typeOfAtomic, XNode } from '../model/items.js';

export { formatType } from '../syntax/format-type.js';

const LONGEST_VALUE = 40;

/** Names an item's type and shows its value, as in `the xs:integer 3`. */
export function describeItem(item: Item): string {
  if (item instanceof XNode) return item.name ? `the ${item.kind} ${item.name}` : `a ${item.kind} node`;
  if (!isAtomic(item)) {
    if (item.kind !== 'function') return item.kind === 'map' ? 'a map' : 'an array';
    const arity = item.signature.parameters.length;
    if (item.name) return `the function ${item.name}#${arity}`;
    return `a function of ${arity} argument${arity === 1 ? '' : 's'}`;
  }
  const text = spellAtomic(item);
  const shown = text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE)}...` : text;
  const isText = typeof (typeof item === 'object' ? item.value : item) === 'string';
  return `the ${typeOfAtomic(item)} ${isText ? JSON.stringify(shown) : shown}`;
}

export function describeSequence(items: Sequence): string {
  if (items.length === 0) return 'an empty sequence';
  const first = describeItem(items[0]);
  return items.length === 1 ? first : `a sequence of ${items.length} items that starts with ${first}`;
}
