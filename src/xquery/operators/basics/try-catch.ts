import { placeOf, XQueryError } from '../../model/errors.js';
import { EMPTY, qName, type Sequence } from '../../model/items.js';
import type { Compiler } from '../../runtime/compiler.js';
import type { Context } from '../../runtime/context.js';
import { Operator, type PlanLine, planLine } from '../../runtime/operator.js';
import type { Catch, ExprOf } from '../../syntax/ast.js';

interface Handler {
  readonly codes: Catch['codes'];
  readonly variables: readonly { readonly local: string; readonly slot: number }[];
  readonly result: Operator;
}

/** The body is evaluated whole, because nothing of it may be streamed or written if a later part fails. */
export class TryCatch extends Operator {
  private readonly body: Operator;
  private readonly handlers: readonly Handler[];

  constructor(expr: ExprOf<'try'>, compiler: Compiler) {
    super();
    this.body = compiler.compile(expr.body);
    this.handlers = expr.catches.map(({ codes, variables, result }) => ({
      codes,
      variables: variables.map((variable) => ({
        local: variable.name.local,
        slot: compiler.slotOf(variable),
      })),
      result: compiler.compile(result),
    }));
  }

  evaluate(context: Context): Sequence {
    try {
      return this.body.evaluate(context);
    } catch (error) {
      if (!(error instanceof XQueryError) || error.isGlobal) throw error;
      const { code } = error;
      const handler = this.handlers.find(({ codes }) =>
        codes.some(({ uri = code.uri, local = code.local }) => uri === code.uri && local === code.local),
      );
      if (!handler) throw error;
      const { text } = context.execution.statics;
      for (const { local, slot } of handler.variables)
        context.slots[slot] = errorVariable(error, local, text);
      return handler.result.evaluate(context);
    }
  }

  describe(): PlanLine {
    const handlers = this.handlers.map(({ result }) => planLine('catch', result));
    return { text: 'try', inputs: [this.body.describe(), ...handlers] };
  }
}

/** The specification lets the module and the additional information be empty. */
function errorVariable(error: XQueryError, local: string, text: string): Sequence {
  if (local === 'code') return [qName(error.code)];
  if (local === 'description') return [error.description];
  if (local === 'line-number' && error.at) return [BigInt(placeOf(text, error.at).line)];
  if (local === 'column-number' && error.at) return [BigInt(placeOf(text, error.at).column)];
  return local === 'value' ? error.value : EMPTY;
}
