/*
 * A built-in function is defined by its signature, as text, and an implementation:
 *
 *   pure('fn:substring(xs:string?, xs:double, [xs:double]) as xs:string',
 *     (text: string | undefined, start: number, length?: number): string => …)
 *
 * Parameters in brackets may be left out, from the last one back, and are then undefined. A last parameter with
 * `...` after it may be repeated. The caller has converted each argument to its parameter's type. One that allows
 * several items is a `Sequence`, and any other is an item or undefined. A value for `xs:string`, `xs:integer`,
 * `xs:double` or `xs:boolean` is never boxed.
 */

import type { Item, Sequence } from '../model/items.js';
import type { Namespaces } from '../model/names.js';
import type { Context } from '../runtime/context.js';

/** Undefined stands for the empty sequence. */
export type Returned = Item | Sequence | undefined;

/** Where a function is called. */
export interface Call {
  readonly context: Context;
  readonly namespaces: Namespaces;
}

export interface Traits {
  /** The function reads the context item, position or size. */
  readonly usesFocus?: boolean;
  /** With one argument fewer than it requires, the function takes the context item as its last. */
  readonly defaultsToContextItem?: boolean;
  /** The function makes new nodes or has an effect, so a call must not be shared, moved or dropped. */
  readonly isImpure?: boolean;
  /** The first argument is an `Iterable<Sequence>`, whose pieces are computed as they are read. */
  readonly streamsInput?: boolean;
}

export interface Definition extends Traits {
  readonly signature: string;
  /** Whether the implementation takes a `Call` before the arguments. */
  readonly takesCall: boolean;
  readonly implementation: (...args: never[]) => Returned;
}

/** Defines a function that needs only its arguments. */
export function pure(
  signature: string,
  implementation: (...args: never[]) => Returned,
  traits: Traits = {},
): Definition {
  return { signature, implementation, takesCall: false, ...traits };
}

/** Defines a function that needs the context too, if only to call `guard.tick`. */
export function contextual(
  signature: string,
  implementation: (call: Call, ...args: never[]) => Returned,
  traits: Traits = {},
): Definition {
  return { signature, implementation, takesCall: true, ...traits };
}
