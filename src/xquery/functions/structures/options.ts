/** Reads the map of options that some functions take, by the conventions of F&O 3.1, section 1.5. */

import { XS } from '../../model/atomic-types.js';
import { failure } from '../../model/errors.js';
import type { Item } from '../../model/items.js';
import type { ItemType } from '../../model/sequence-type.js';
import { coerce } from '../../values/coercion.js';
import type { XMap } from '../../values/maps.js';

/** Gives the one item of an option, converted to `type`, or undefined if the option is not given. */
export function readOption(options: XMap | undefined, name: string, type: ItemType): Item | undefined {
  const value = options?.get(name);
  return value && coerce(value, { item: type, occurrence: '1' }, `the option "${name}"`)[0];
}

/** An option that is not given is false. */
export function readFlag(options: XMap | undefined, name: string): boolean {
  return readOption(options, name, { kind: 'atomic', type: XS.boolean }) === true;
}

/** The first of the choices is the default. */
export function readChoice<Choice extends string>(
  options: XMap | undefined,
  name: string,
  choices: readonly Choice[],
): Choice {
  const item = readOption(options, name, { kind: 'atomic', type: XS.string }) ?? choices[0];
  const text = typeof item === 'object' && item.kind === 'string' ? item.value : item;
  const choice = choices.find((each) => each === text);
  if (choice !== undefined) return choice;
  throw failure('FOJS0005', `the option "${name}" cannot be "${text}"`, `Use one of: ${choices.join(', ')}.`);
}
