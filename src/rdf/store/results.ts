/** The result objects of SELECT, ASK, CONSTRUCT and DESCRIBE. */

import type * as RDF from '@rdfjs/types';
import { check } from '../../support/checks.js';
import { XmlTapeError } from '../../support/errors.js';
import {
  type Row,
  serializeBoolean,
  serializeQuads,
  serializeRdfXml,
  serializeRows,
} from '../results/serialize.js';
import type { Query } from '../sparql/algebra.js';
import { construct, describe, hasSolution, selectRows, unsortedRows } from '../sparql/evaluate/forms.js';
import type { SparqlRun } from '../sparql/evaluate/run.js';
import type { Term } from '../terms.js';
import type { AskResult, Bindings, GraphResult, ResultFormat, SelectResult, SparqlResult } from '../types.js';

type RowFormat = Exclude<ResultFormat, 'ntriples' | 'rdfxml'>;

const ROW_FORMATS: readonly ResultFormat[] = ['table', 'json', 'csv', 'tsv'];

function rowFormat(format: ResultFormat): RowFormat {
  check(
    ROW_FORMATS.includes(format),
    'the format of this result',
    `one of ${ROW_FORMATS.join(', ')}`,
    format,
  );
  return format as RowFormat;
}

/** Yields pieces of a result, whose lengths add up to its size. */
type Measure = (run: SparqlRun) => Iterable<{ readonly length: number }>;

/** A result that evaluates its query again each time it is read. */
class LazyResult<Item> {
  rows = 0;
  readonly #newRun: () => SparqlRun;
  readonly #find: (run: SparqlRun) => Iterator<Item[]>;
  readonly #measure: Measure;

  constructor(newRun: () => SparqlRun, find: (run: SparqlRun) => Generator<Item[]>, measure: Measure = find) {
    this.#measure = measure;
    this.#newRun = newRun;
    this.#find = find;
  }

  count(): number {
    const run = this.#newRun();
    return run.evaluate(() => {
      let count = 0;
      for (const { length } of this.#measure(run)) count += length;
      return count;
    });
  }

  protected *items<Shown>(show: (item: Item) => Shown): Generator<Shown> {
    const run = this.#newRun();
    this.rows = 0;
    for (const items of run.evaluateEach(this.#find(run))) {
      for (let i = 0; i < items.length; i++) {
        this.rows++;
        yield show(items[i]);
      }
    }
  }
}

class LazySelectResult extends LazyResult<Row> implements SelectResult {
  readonly type = 'select';
  readonly variables: readonly string[];

  constructor(
    variables: readonly string[],
    newRun: () => SparqlRun,
    find: (run: SparqlRun) => Generator<Row[]>,
    measure: Measure,
  ) {
    super(newRun, find, measure);
    this.variables = variables;
  }

  [Symbol.iterator](): Iterator<Bindings> {
    const { variables } = this;
    // Each row is a copy of this object, so that even `__proto__` is an ordinary key.
    const unbound = Object.fromEntries(variables.map((name) => [name, undefined]));
    return this.items((row) => {
      const bindings: Record<string, Term | undefined> = { ...unbound };
      for (let i = 0; i < variables.length; i++) bindings[variables[i]] = row[i];
      return bindings;
    });
  }

  serialize(format: ResultFormat): Iterable<string> {
    return serializeRows(
      rowFormat(format),
      this.variables,
      this.items((row) => row),
    );
  }
}

class LazyGraphResult extends LazyResult<RDF.Quad> implements GraphResult {
  readonly type = 'graph';

  [Symbol.iterator](): Iterator<RDF.Quad> {
    return this.items((quad) => quad);
  }

  serialize(format: ResultFormat): Iterable<string> {
    if (format === 'ntriples') return serializeQuads(this);
    if (format === 'rdfxml') return serializeRdfXml(this);
    const rows = this.items(({ subject, predicate, object }) => [subject, predicate, object] as Row);
    return serializeRows(rowFormat(format), ['subject', 'predicate', 'object'], rows);
  }
}

function evaluateAsk(run: SparqlRun): AskResult {
  const value = run.evaluate(() => hasSolution(run));
  return {
    type: 'ask',
    value,
    rows: Number(value),
    serialize: (format) => serializeBoolean(rowFormat(format), value),
  };
}

export function resultOf({ form, names }: Query, newRun: () => SparqlRun): SparqlResult {
  switch (form.kind) {
    case 'select':
      return new LazySelectResult(
        form.slots.map((slot) => names[slot].slice(1)),
        newRun,
        (run) => selectRows(run, form),
        (run) => unsortedRows(run, form),
      );
    case 'ask':
      return evaluateAsk(newRun());
    case 'construct':
      return new LazyGraphResult(newRun, (run) => construct(run, form));
    case 'describe':
      return new LazyGraphResult(newRun, (run) => describe(run, form));
  }
}

export function ofType<Type extends SparqlResult['type']>(
  type: Type,
  result: SparqlResult,
): Extract<SparqlResult, { type: Type }> {
  const forms = { select: 'SELECT', ask: 'ASK', graph: 'CONSTRUCT or DESCRIBE' };
  if (result.type === type) return result as Extract<SparqlResult, { type: Type }>;
  throw new XmlTapeError(
    'INVALID_ARGUMENT',
    `the query is ${forms[result.type]}, not ${forms[type]}\nquery() takes every form.`,
  );
}
