import type { ItemType } from '../model/sequence-type.js';

/** A type is forgotten once this many additions have gone unchecked. */
const MOST_ADDITIONS = 16;

/**
 * A type that a map or an array is known to have, apart from what has been added to it since. Without it, a fold
 * whose function declares `map(xs:string, xs:integer)` would check every entry again at each step.
 */
export interface KnownType<Addition> {
  readonly type: ItemType;
  readonly additions: readonly Addition[];
}

export function afterAdding<Addition>(
  known: KnownType<Addition> | undefined,
  addition: Addition,
): KnownType<Addition> | undefined {
  if (!known || known.additions.length === MOST_ADDITIONS) return undefined;
  return { type: known.type, additions: [...known.additions, addition] };
}
