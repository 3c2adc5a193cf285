import type { Tree } from '../../query/nodes/tree.js';
import type { QueryRun } from '../../query/run.js';
import { check, checkSwitch, isRecord } from '../../support/checks.js';
import { XmlTapeError } from '../../support/errors.js';
import { type OptionNames, warnOfUnknownOptions } from '../../support/option-names.js';
import type { Item } from '../model/items.js';
import type { PreparedQuery } from '../query.js';
import type { Context } from '../runtime/context.js';
import type { PlanLine } from '../runtime/operator.js';
import { createSerializer } from '../serialize/serializer.js';
import { itemConverter } from './js-values.js';
import { nameHint } from './name-hint.js';
import { reporting, withLimitCode } from './report.js';
import { type MapValue, rowOf } from './rows.js';
import type { ItemOf, ResultOf, SerializeOptions } from './types.js';

const SERIALIZE_OPTIONS: OptionNames<SerializeOptions> = { format: true, pretty: true, end: true };
const FORMATS: readonly string[] = ['xml', 'text', 'json'];
/** Text is passed on once this many characters are waiting. */
const PIECE_LENGTH = 1 << 15;
const ITEMS_PER_BATCH = 256;

/** A query with its variables' values, on one store. */
export interface BoundQuery<Stored> extends PreparedQuery {
  readonly text: string;
  readonly trees: readonly Tree[];
  /** Makes the meter of one execution, which has the whole time limit to itself. */
  newRun(): QueryRun;
  start(run: QueryRun): Context;
  nodeOf(id: number): Stored;
}

export class QueryResult<Stored> implements ResultOf<Stored> {
  readonly #query: BoundQuery<Stored>;
  #latestRun: QueryRun | undefined = undefined;

  constructor(query: BoundQuery<Stored>) {
    this.#query = query;
  }

  get unindexedBytes(): number {
    return this.#latestRun?.unindexedBytes ?? 0;
  }

  [Symbol.iterator](): Generator<ItemOf<Stored>> {
    const { module, nodeOf } = this.#query;
    return this.#converted(itemConverter(module.statics, nodeOf));
  }

  rows(): Generator<MapValue> {
    return this.#converted(rowOf);
  }

  *#converted<Value>(convert: (item: Item) => Value): Generator<Value> {
    const { program } = this.#query;
    const batches = this.#execute(function* (context) {
      for (const items of program.body.stream(context))
        for (let from = 0; from < items.length; from += ITEMS_PER_BATCH)
          yield items.slice(from, from + ITEMS_PER_BATCH).map(convert);
    });
    for (const batch of batches) yield* batch;
  }

  count(): number {
    const { body } = this.#query.program;
    const [count] = this.#execute((context) => [body.count(context)].values());
    return count;
  }

  serialize(options: SerializeOptions = {}): Generator<string, number> {
    warnOfUnknownOptions(options, SERIALIZE_OPTIONS);
    check(isRecord(options), 'the options', 'an object', options);
    const { format: form = 'xml', pretty, end = '\n' } = options;
    check(FORMATS.includes(form), 'format', `one of ${FORMATS.join(', ')}`, form);
    checkSwitch('pretty', pretty);
    check(typeof end === 'string', 'end', 'a string', end);
    const { module, program } = this.#query;
    return this.#execute(function* (context) {
      const out = createSerializer(module.statics, { form, pretty, end }, context.execution.guard);
      for (const _ of program.body.emitInSteps(context, out))
        if (out.length >= PIECE_LENGTH) yield* out.takePieces();
      out.finish();
      yield* out.takePieces();
      return out.itemCount;
    });
  }

  explain(): string {
    const { text, program, newRun } = this.#query;
    return newRun().read(() => reporting(text, () => indented(program.describe(), '').join('\n')));
  }

  hint({ isEmpty = true }: { isEmpty?: boolean } = {}): string | undefined {
    const { module, trees, newRun } = this.#query;
    return newRun().read(() => nameHint(module, trees, isEmpty));
  }

  /** Runs the query once. Only the time that it takes to produce each value counts against the limit. */
  *#execute<Value, Last>(produce: (context: Context) => Iterator<Value, Last>): Generator<Value, Last> {
    const { text, newRun, start } = this.#query;
    const run = newRun();
    this.#latestRun = run;
    const step = <Result>(work: () => Result): Result => run.evaluate(() => reporting(text, work));
    try {
      const values = step(() => produce(start(run)));
      for (;;) {
        const next = step(() => values.next());
        if (next.done) return next.value;
        yield next.value;
      }
    } catch (error) {
      throw this.#withNameHint(withLimitCode(error));
    }
  }

  /** A path that matches nothing is a common cause of a failure, as in `exactly-one(//title)`. */
  #withNameHint(error: unknown): unknown {
    if (!(error instanceof XmlTapeError) || error.code !== 'XQUERY_FAILED') return error;
    const hint = this.hint({ isEmpty: false });
    if (hint === undefined) return error;
    return new XmlTapeError(error.code, `${error.message}\nNote that ${hint}`, { w3cCode: error.w3cCode });
  }
}

function indented(lines: readonly PlanLine[], indent: string): string[] {
  return lines.flatMap(({ text, inputs }) => [indent + text, ...indented(inputs, `${indent}  `)]);
}
