import type { Span } from '../../../support/query-error.js';
import type { Call, Returned } from '../../functions/definition.js';
import type { BuiltIn } from '../../functions/signatures.js';
import { effectiveBoolean } from '../../model/conversions.js';
import { located } from '../../model/errors.js';
import { type Atomic, EMPTY, type Item, type Sequence } from '../../model/items.js';
import type { Namespaces } from '../../model/names.js';
import type { SequenceType } from '../../model/sequence-type.js';
import type { Context } from '../../runtime/context.js';
import { Operator, type PlanLine, planLine } from '../../runtime/operator.js';
import { reserveItems } from '../../runtime/sequences.js';
import { coerce } from '../../values/coercion.js';
import { matchesCount, typeMismatch } from '../../values/matching.js';
import { ContextItem } from '../basics/primaries.js';
import { type Argument, argumentName, builtInArgument } from './arguments.js';

/** A result of this many characters or items is reported to the guard. */
const LARGE_RESULT = 4096;
/** Joined strings are copied only when they are read, so room for that is reserved when they are joined. */
const BYTES_PER_CHARACTER = 2;

export class BuiltInCall extends Operator {
  private readonly name: string;
  private readonly operands: readonly Operator[];
  private readonly invoke: Argument<Returned>;
  private readonly isAtomic: boolean;
  private readonly at: Span | undefined;

  /** `at` is undefined for a call through a function item, which has the place of its dynamic call. */
  constructor(builtIn: BuiltIn, operands: readonly Operator[], namespaces: Namespaces, at: Span | undefined) {
    super();
    this.name = builtIn.name.replace(/^fn:/, '');
    this.operands = operands;
    this.isAtomic = builtIn.signature.result.item.kind === 'atomic';
    this.at = at;
    const { definition, signature, contextParameter } = builtIn;
    const args = operands.map((operand, i): Argument<unknown> => {
      const what = argumentName(i, `${this.name}()`);
      return i === 0 && definition.streamsInput
        ? (context) => convertEach(operand.stream(context), signature.parameters[0], what)
        : builtInArgument(operand, signature.parameters[i], what);
    });
    if (contextParameter) {
      const item = new ContextItem(`${this.name}()`, undefined);
      args.push(builtInArgument(item, contextParameter, `the context item of ${this.name}()`));
    }
    if (definition.takesCall) args.unshift((context): Call => ({ context, namespaces }));
    this.invoke = bind(definition.implementation as (...args: unknown[]) => Returned, args);
  }

  evaluate(context: Context): Sequence {
    try {
      const result = this.invoke(context);
      if (result === undefined) return EMPTY;
      if (typeof result === 'string') {
        if (result.length > LARGE_RESULT)
          context.execution.guard.reserve(result.length * BYTES_PER_CHARACTER);
      } else if (Array.isArray(result)) {
        if (result.length > LARGE_RESULT) reserveItems(context.execution.guard, result.length);
        return result;
      }
      return [result as Item];
    } catch (error) {
      throw this.at ? located(error, this.at) : error;
    }
  }

  override atomize(context: Context): readonly Atomic[] {
    return this.isAtomic ? (this.evaluate(context) as readonly Atomic[]) : super.atomize(context);
  }

  override test(context: Context): boolean {
    try {
      const result = this.invoke(context);
      if (typeof result !== 'object') return Boolean(result);
      return effectiveBoolean(Array.isArray(result) ? result : [result as Item]);
    } catch (error) {
      throw this.at ? located(error, this.at) : error;
    }
  }

  describe(): PlanLine {
    return planLine(`${this.name}()`, ...this.operands);
  }
}

/** The common numbers of arguments have their own code, so that a call builds no array. */
function bind(run: (...args: unknown[]) => Returned, args: readonly Argument<unknown>[]): Argument<Returned> {
  const [a, b, c, d] = args;
  switch (args.length) {
    case 0:
      return () => run();
    case 1:
      return (context) => run(a(context));
    case 2:
      return (context) => run(a(context), b(context));
    case 3:
      return (context) => run(a(context), b(context), c(context));
    case 4:
      return (context) => run(a(context), b(context), c(context), d(context));
    default:
      return (context) => run(...args.map((argument) => argument(context)));
  }
}

function* convertEach(pieces: Iterable<Sequence>, type: SequenceType, what: string): Iterable<Sequence> {
  const pieceType: SequenceType = { item: type.item, occurrence: '*' };
  let isEmpty = true;
  for (const piece of pieces) {
    const items = coerce(piece, pieceType, what);
    isEmpty &&= items.length === 0;
    yield items;
  }
  if (isEmpty && !matchesCount(0, type.occurrence)) throw typeMismatch(EMPTY, type, what);
}
