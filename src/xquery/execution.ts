/** One run of a compiled query: its global variables, its first focus, and what its operators remember. */

import { failure, located, XQueryError } from './model/errors.js';
import type { FunctionItem, Item, Sequence } from './model/items.js';
import type { Namespaces, QName } from './model/names.js';
import type { SequenceType } from './model/sequence-type.js';
import type { StaticContext } from './model/static-context.js';
import type { FunctionTable } from './operators/calls/function-table.js';
import type { Frame } from './operators/calls/user-function.js';
import { Context, type Documents, type Execution, type Guard } from './runtime/context.js';
import type { Variable } from './syntax/ast.js';
import { coerce } from './values/coercion.js';
import { checkType } from './values/matching.js';

/** What the caller gives to an execution. */
export interface Inputs {
  readonly guard: Guard;
  readonly documents: Documents;
  readonly focus: Item | 'store' | undefined;
  /** The values of external variables, by the `key` of their names. */
  readonly variables: ReadonlyMap<string, Sequence>;
  readonly zoneMinutes: number;
  readonly trace: (line: string) => void;
}

/** The compiled declaration of a global variable or of the context item. */
export interface Global {
  readonly isExternal: boolean;
  readonly type: SequenceType | undefined;
  readonly value: Frame | undefined;
  readonly usesFocus: boolean;
}

export interface Prolog {
  readonly statics: StaticContext;
  readonly functions: FunctionTable;
  readonly variables: ReadonlyMap<Variable, Global>;
  readonly contextItem: Global | undefined;
}

const ONE_ITEM: SequenceType = { item: { kind: 'item' }, occurrence: '1' };

export class QueryExecution implements Execution {
  readonly statics: StaticContext;
  readonly guard: Guard;
  readonly documents: Documents;
  readonly now: number = Date.now();
  readonly zoneMinutes: number;
  readonly trace: (line: string) => void;
  private readonly prolog: Prolog;
  private readonly inputs: Inputs;
  private readonly values = new Map<Variable, Sequence>();
  /** The declarations whose values are being computed. */
  private readonly started = new Set<Global>();
  private readonly remembered = new Map<object, unknown>();
  private focus: Pick<Context, 'item' | 'isWholeStore'> | undefined;

  constructor(prolog: Prolog, inputs: Inputs) {
    this.statics = prolog.statics;
    this.guard = inputs.guard;
    this.documents = inputs.documents;
    this.zoneMinutes = inputs.zoneMinutes;
    this.trace = inputs.trace;
    this.prolog = prolog;
    this.inputs = inputs;
  }

  /** Makes the context in which the query's body or a global value is evaluated. */
  contextFor(frame: Frame, needsFocus: boolean): Context {
    const context = new Context(this, new Array(frame.size));
    if (!needsFocus) return context;
    this.focus ??= this.findFocus();
    context.item = this.focus.item;
    context.isWholeStore = this.focus.isWholeStore;
    return context;
  }

  /** The store is not an item that the caller chose, so a default in the declaration comes before it. */
  private findFocus(): Pick<Context, 'item' | 'isWholeStore'> {
    const { focus } = this.inputs;
    const declared = this.prolog.contextItem;
    let items: Sequence | undefined;
    let isWholeStore = false;
    if (declared?.value && (!declared.isExternal || focus === undefined || focus === 'store')) {
      items = this.compute(declared, declared.value, 'the context item');
      checkType(items, ONE_ITEM, 'the context item');
    } else if (focus === 'store') {
      isWholeStore = true;
      items = this.documents.all();
    } else if (focus !== undefined) {
      items = [focus];
    }
    if (declared?.type) for (const item of items ?? []) checkType([item], declared.type, 'the context item');
    return { item: items?.length === 1 ? items[0] : undefined, isWholeStore };
  }

  global(variable: Variable): Sequence {
    let value = this.values.get(variable);
    if (value) return value;
    try {
      value = this.findValue(variable);
    } catch (error) {
      if (error instanceof XQueryError) error.isGlobal = true;
      throw located(error, variable.at);
    }
    this.values.set(variable, value);
    return value;
  }

  private findValue(variable: Variable): Sequence {
    const declared = this.prolog.variables.get(variable) as Global;
    const { name, type } = variable;
    const given = declared.isExternal ? this.inputs.variables.get(name.key) : undefined;
    if (given) return type ? coerce(given, type, `$${name}`) : given;
    if (!declared.value)
      throw failure(
        'XPDY0002',
        `the external variable $${name} has no value`,
        `Give it one with --var ${name}=VALUE or the option "variables", or declare a default after ":=".`,
      );
    const value = this.compute(declared, declared.value, `$${name}`);
    if (type) checkType(value, type, `$${name}`);
    return value;
  }

  private compute(declared: Global, frame: Frame, what: string): Sequence {
    if (this.started.has(declared)) throw failure('XQDY0054', `the value of ${what} depends on itself`);
    this.started.add(declared);
    try {
      return frame.body.evaluate(this.contextFor(frame, declared.usesFocus));
    } finally {
      this.started.delete(declared);
    }
  }

  findFunction(
    name: QName,
    arity: number,
    context: Context,
    namespaces: Namespaces,
  ): FunctionItem | undefined {
    return this.prolog.functions.findItem(name, arity, namespaces)?.(context);
  }

  remember<Value>(key: object, make: () => Value): Value {
    const known = this.remembered.get(key);
    if (known !== undefined || this.remembered.has(key)) return known as Value;
    const value = make();
    this.remembered.set(key, value);
    return value;
  }
}
