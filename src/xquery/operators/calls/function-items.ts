/** The kinds of function item, apart from maps and arrays. */

import type { BuiltIn } from '../../functions/signatures.js';
import { XS } from '../../model/atomic-types.js';
import { atomize } from '../../model/conversions.js';
import { FunctionItem, type Sequence } from '../../model/items.js';
import type { Namespaces, QName } from '../../model/names.js';
import type { Signature } from '../../model/sequence-type.js';
import { Context, type Execution } from '../../runtime/context.js';
import type { Operator } from '../../runtime/operator.js';
import { coerce } from '../../values/coercion.js';
import { LocalVariable } from '../basics/primaries.js';
import { type CastTarget, castValues } from '../basics/type-operators.js';
import { argumentName } from './arguments.js';
import { BuiltInCall } from './built-in-call.js';
import type { UserFunction } from './user-function.js';

/** A function of the query, with the values of the outer variables that it uses. */
export class Closure extends FunctionItem {
  readonly kind = 'function';
  readonly name: QName | undefined;
  readonly signature: Signature;
  readonly callee: UserFunction;
  private readonly execution: Execution;
  /** The values go in the slots after the parameters. */
  private readonly captured: readonly Sequence[];

  constructor(
    name: QName | undefined,
    callee: UserFunction,
    execution: Execution,
    captured: readonly Sequence[],
  ) {
    super();
    this.name = name;
    this.signature = callee.signature;
    this.callee = callee;
    this.execution = execution;
    this.captured = captured;
  }

  /** Makes the slots for a call. */
  bind(args: readonly Sequence[]): Sequence[] {
    const { callee, captured } = this;
    const slots = callee.newSlots();
    for (let i = 0; i < args.length; i++)
      slots[i] = coerce(args[i], this.signature.parameters[i], callee.argumentNames[i]);
    for (let i = 0; i < captured.length; i++) slots[args.length + i] = captured[i];
    return slots;
  }

  call(args: readonly Sequence[]): Sequence {
    try {
      return this.callee.evaluate(this.execution, this.bind(args));
    } catch (error) {
      throw this.callee.explain(error);
    }
  }
}

/** Compiles a call of a built-in function whose arguments are in the first slots. */
export function callOnSlots(builtIn: BuiltIn, namespaces: Namespaces): Operator {
  const operands = builtIn.signature.parameters.map((_, i) => new LocalVariable(i, `argument${i + 1}`));
  return new BuiltInCall(builtIn, operands, namespaces, undefined);
}

/** A built-in function, with the focus that it had where it was named. */
export class BuiltInItem extends FunctionItem {
  readonly kind = 'function';
  readonly name: QName;
  readonly signature: Signature;
  private readonly body: Operator;
  private readonly focus: Context;

  constructor(name: QName, signature: Signature, body: Operator, context: Context) {
    super();
    this.name = name;
    this.signature = signature;
    this.body = body;
    this.focus = withFocusOf(context, []);
  }

  call(args: readonly Sequence[]): Sequence {
    this.focus.execution.guard.tick();
    return this.body.evaluate(withFocusOf(this.focus, args as Sequence[]));
  }
}

function withFocusOf(source: Context, slots: Sequence[]): Context {
  const context = new Context(source.execution, slots);
  context.item = source.item;
  context.position = source.position;
  context.size = source.size;
  context.isWholeStore = source.isWholeStore;
  return context;
}

/** The constructor function of a type, such as `xs:date#1`. */
export class ConstructorItem extends FunctionItem {
  readonly kind = 'function';
  readonly name: QName;
  readonly signature: Signature;
  private readonly target: CastTarget;

  constructor(name: QName, target: CastTarget) {
    super();
    this.name = name;
    this.signature = {
      parameters: [{ item: { kind: 'atomic', type: XS.anyAtomicType }, occurrence: '?' }],
      result: { item: { kind: 'atomic', type: target.type }, occurrence: target.isList ? '*' : '?' },
    };
    this.target = target;
  }

  call(args: readonly Sequence[]): Sequence {
    return castValues(atomize(args[0]), this.target);
  }
}

/** A function with some of its arguments fixed. */
export class PartialApplication extends FunctionItem {
  readonly kind = 'function';
  readonly name: undefined = undefined;
  readonly signature: Signature;
  private readonly target: FunctionItem;
  /** An argument that is still to come is undefined. */
  private readonly fixed: readonly (Sequence | undefined)[];

  constructor(target: FunctionItem, args: readonly (Sequence | undefined)[]) {
    super();
    const { parameters, result } = target.signature;
    const label = target.name ? `${target.name}()` : 'the function';
    this.signature = { parameters: parameters.filter((_, i) => args[i] === undefined), result };
    this.target = target;
    this.fixed = args.map((value, i) => value && coerce(value, parameters[i], argumentName(i, label)));
  }

  call(args: readonly Sequence[]): Sequence {
    let next = 0;
    return this.target.call(this.fixed.map((value) => value ?? args[next++]));
  }
}
