/** What an operator is given when it runs: the focus, the variables, and the state of the whole execution. */

import { failure, type XQueryError } from '../model/errors.js';
import type { FunctionItem, Item, Sequence, XNode } from '../model/items.js';
import type { Namespaces, QName } from '../model/names.js';
import type { StaticContext } from '../model/static-context.js';
import type { Variable } from '../syntax/ast.js';

/** The documents that a query can reach. */
export interface Documents {
  /** Gives every document node, in order. */
  all(): readonly XNode[];
  /** Finds a document by its name in the store, or by a URI or path for that name. */
  named(name: string): XNode | undefined;
  /** Finds the documents of a named collection. */
  collection(name: string): readonly XNode[] | undefined;
}

/** The limits of one execution. What it throws is no `XQueryError`, so `try` cannot catch it. */
export interface Guard {
  /** Checks the deadline and the free memory every so often. Every loop and call that can run long calls it. */
  tick(weight?: number): void;
  /** Fails unless the heap has room for `bytes` more. Call it before one large allocation. */
  reserve(bytes: number): void;
  /** The time left, which is infinite if there is no limit. */
  readonly remainingMs: number;
  timedOut(): Error;
}

/** One run of a query. */
export interface Execution {
  readonly statics: StaticContext;
  readonly guard: Guard;
  readonly documents: Documents;
  /** The current time in milliseconds since 1970, which stays the same for the whole execution. */
  readonly now: number;
  /** The implicit time zone, in minutes east of UTC. */
  readonly zoneMinutes: number;
  /** Gives a global variable's value, which is computed when it is first needed. */
  global(variable: Variable): Sequence;
  /** Reports a line from `fn:trace`. */
  trace(line: string): void;
  /** Finds a function by name. One that reads the focus keeps that of `context`. */
  findFunction(
    name: QName,
    arity: number,
    context: Context,
    namespaces: Namespaces,
  ): FunctionItem | undefined;
  /** Gives the value that is kept under `key` until the execution ends, and makes it the first time. */
  remember<Value>(key: object, make: () => Value): Value;
}

/** A call that ends a function's body, and that is made after the body has returned. */
export interface TailCall {
  readonly callee: object;
  readonly slots: Sequence[];
}

export class Context {
  readonly execution: Execution;
  /** The values of the variables of the current function call, or of the query's body, by slot. */
  readonly slots: Sequence[];
  /** The context item. A loop over a focus makes one context, and changes these three fields for each item. */
  item: Item | undefined = undefined;
  position = 1;
  size = 1;
  /**
   * Whether the focus is the whole store, as it is at the top of a query. `/` and `.` then stand for every
   * document, and `item` is set only if there is exactly one.
   */
  isWholeStore = false;
  /** A function's body leaves its tail call in the context that it was given. */
  tailCall: TailCall | undefined = undefined;

  constructor(execution: Execution, slots: Sequence[]) {
    this.execution = execution;
    this.slots = slots;
  }

  /** Makes a context with the same variables, and no focus yet. */
  forNewFocus(): Context {
    return new Context(this.execution, this.slots);
  }
}

/** Makes the error for an expression that needs the focus where there is none. `what` names the expression. */
export function noFocus(what: string): XQueryError {
  return failure(
    'XPDY0002',
    `${what} needs a context item, and there is none here`,
    "A function's body has no context item. Pass a node as an argument, or start the path with collection(), as in collection()//name.",
  );
}
