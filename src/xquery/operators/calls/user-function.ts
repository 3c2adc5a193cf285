/*
 * A function that the query declares or writes inline.
 *
 * A call in tail position does not run its function. It leaves a `TailCall` in the context and gives nothing, and
 * the loops here then run it, so that recursion uses no stack. The last item of a sequence counts as a tail position
 * too, as in `($first, local:rest())`: what the body gave is then the start of the result.
 */

import { isRangeError, XmlTapeError } from '../../../support/errors.js';
import type { Span } from '../../../support/query-error.js';
import { located } from '../../model/errors.js';
import type { Item, Sequence } from '../../model/items.js';
import type { Receiver } from '../../model/receiver.js';
import { ANY_SEQUENCE, type Signature } from '../../model/sequence-type.js';
import { Context, type Execution, type TailCall } from '../../runtime/context.js';
import type { Operator } from '../../runtime/operator.js';
import { append, collect } from '../../runtime/sequences.js';
import type { FunctionFields } from '../../syntax/ast.js';
import { coerce } from '../../values/coercion.js';

/** A compiled body, and the number of slots that it needs. The parameters have the first slots. */
export interface Frame {
  readonly body: Operator;
  readonly size: number;
}

export class UserFunction {
  /** The function's name in messages. */
  readonly label: string;
  readonly signature: Signature;
  readonly argumentNames: readonly string[];
  /** Whether the result has to be converted, and so cannot be streamed. */
  readonly isTyped: boolean;
  /** It is set after all functions have been declared, because they can call one another. */
  frame!: Frame;
  private readonly resultName: string;
  private readonly at: Span;

  constructor(label: string, { parameters, resultType = ANY_SEQUENCE, body }: FunctionFields) {
    this.label = label;
    this.signature = { parameters: parameters.map(({ type }) => type ?? ANY_SEQUENCE), result: resultType };
    this.argumentNames = parameters.map(({ name }) => `the argument $${name} of ${label}`);
    this.isTyped = resultType.item.kind !== 'item' || resultType.occurrence !== '*';
    this.resultName = `the result of ${label}`;
    this.at = body.at;
  }

  newSlots(): Sequence[] {
    return new Array(this.frame.size);
  }

  evaluate(execution: Execution, slots: Sequence[]): Sequence {
    const context = enter(execution, slots);
    const items = this.frame.body.evaluate(context);
    if (context.tailCall) return this.followTailCalls(context, items);
    return this.isTyped ? this.convert(items) : items;
  }

  private followTailCalls(first: Context, firstItems: Sequence): Sequence {
    const { execution } = first;
    const start: Item[] = [];
    // These functions have yet to convert the result, from the last to the first.
    const waiting: UserFunction[] = [];
    const convert = (items: Sequence): Sequence =>
      waiting.reduceRight((value, each) => each.convert(value), items);
    let current: UserFunction = this;
    let items = firstItems;
    for (let call = first.tailCall; call; ) {
      // A conversion that has been made twice changes nothing more, so the list stays short.
      if (
        current.isTyped &&
        waiting.at(-1) !== current &&
        waiting.indexOf(current) === waiting.lastIndexOf(current)
      )
        waiting.push(current);
      current = calleeOf(call);
      if (items.length > 0) {
        if (waiting.some(({ signature }) => signature.result.occurrence !== '*')) {
          items = collect([items, current.evaluate(execution, call.slots)], execution.guard);
          append(start, convert(items), execution.guard);
          return start;
        }
        append(start, convert(items), execution.guard);
      }
      const context = enter(execution, call.slots);
      items = current.frame.body.evaluate(context);
      call = context.tailCall;
    }
    return collect([start, convert(current.convert(items))], execution.guard);
  }

  private convert(items: Sequence): Sequence {
    try {
      return coerce(items, this.signature.result, this.resultName);
    } catch (error) {
      throw located(error, this.at);
    }
  }

  *stream(execution: Execution, slots: Sequence[]): Iterable<Sequence> {
    for (let call: TailCall | undefined = { callee: this, slots }; call; ) {
      const callee = calleeOf(call);
      if (callee.isTyped) {
        yield callee.evaluate(execution, call.slots);
        return;
      }
      const context = enter(execution, call.slots);
      yield* callee.frame.body.stream(context);
      call = context.tailCall;
    }
  }

  emit(execution: Execution, slots: Sequence[], out: Receiver): void {
    for (let call: TailCall | undefined = { callee: this, slots }; call; ) {
      const callee = calleeOf(call);
      if (callee.isTyped) {
        for (const item of callee.evaluate(execution, call.slots)) out.item(item);
        return;
      }
      const context = enter(execution, call.slots);
      callee.frame.body.emit(context, out);
      call = context.tailCall;
    }
  }

  *emitInSteps(execution: Execution, slots: Sequence[], out: Receiver): Generator<void> {
    for (let call: TailCall | undefined = { callee: this, slots }; call; ) {
      const callee = calleeOf(call);
      if (callee.isTyped) {
        for (const item of callee.evaluate(execution, call.slots)) yield out.item(item);
        return;
      }
      const context = enter(execution, call.slots);
      yield* callee.frame.body.emitInSteps(context, out);
      call = context.tailCall;
    }
  }

  /** Gives what a call of this function should throw, when `error` comes out of it. */
  explain(error: unknown): unknown {
    if (!isRangeError(error) || !(error as Error).message.includes('call stack')) return error;
    return new XmlTapeError(
      'LIMIT_EXCEEDED',
      `the calls of ${this.label} are nested too deeply\n` +
        'Check that the recursion ends. If it does, make the recursive call the last thing that the function does, or use fold-left().',
    );
  }
}

function enter(execution: Execution, slots: Sequence[]): Context {
  execution.guard.tick();
  return new Context(execution, slots);
}

function calleeOf(call: TailCall): UserFunction {
  return call.callee as UserFunction;
}
